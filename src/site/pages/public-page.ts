import { isHtml } from "../../base/addresses.ts";
import { isProof } from "../../base/host-files.ts";
import type { Job, Output } from "../../engine/job.ts";
import { scanTags, valueOfAttribute } from "../../markup/tags.ts";
import { locationOf } from "./location.ts";

/** Whether visitors are meant to find this output: it is HTML, and no draft, redirect, status page or proof of ownership. */
export const isPublicPage = ({ path, page, isShared, isRedirect }: Output, job: Job): boolean =>
  isHtml(path) &&
  !isProof(path) &&
  !isShared &&
  !isRedirect &&
  !page?.isDraft &&
  !(page ?? locationOf(job)).isStatusPage;

/** Whether the page has a `<meta>` with this name, in the attribute `key`, whose content matches. */
export function hasMeta(html: string, key: "name" | "http-equiv", name: string, content: RegExp): boolean {
  const last = [...html.matchAll(new RegExp(`${key}\\s*=\\s*["']?${name}`, "gi"))].at(-1);
  // Most pages have no such text, and the others have it near their start.
  for (const tag of last ? scanTags(html) : []) {
    if (tag.start > (last?.index ?? 0)) break;
    const isNamed = tag.name === "meta" && valueOfAttribute(tag, key)?.toLowerCase() === name;
    if (isNamed && content.test(valueOfAttribute(tag, "content") ?? "")) return true;
  }
  return false;
}
