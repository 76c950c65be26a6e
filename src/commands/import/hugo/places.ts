import { isHtml } from "../../../base/addresses.ts";
import { childPath, withoutEnding } from "../../../base/paths.ts";
import { asBoolean } from "../../../site/pages/keys.ts";
import { parseDate } from "../../../template/dates.ts";
import type { Conversion } from "../conversion.ts";
import { toTable, toText } from "../data.ts";
import { claim } from "../names.ts";
import { stepsTo } from "../places.ts";
import { asFolder, oldAddressOf, outputOf } from "./addresses.ts";
import { hasKind, type Language } from "./config.ts";
import type { Page } from "./content.ts";

export interface Placed extends Page {
  /** Its file in the new project. */
  path: string;
  address: string;
  /** A draft, or a page that is not yet or no longer due. */
  isHeld: boolean;
  /** Published, but in no list or feed. */
  isUnlisted: boolean;
  /** Hugo made no page of it, but published its bundle's files. */
  isHeadless: boolean;
}

/** A folder target passes over names that start with `_`. */
export const visible = (name: string): string => name.replace(/(?<=^|\/)_+(?=[^/])/g, "");

export const unlistedFolderOf = ({ to }: Language): string => to.replace("content", "unlisted");

function isDue({ data, language: { config } }: Page): boolean {
  if (config.buildfuture) delete data.publishdate;
  if (config.buildexpired) delete data.expirydate;
  const isAhead = (date: unknown) => Boolean(date) && parseDate(String(date)).time > Date.now();
  if (!config.buildfuture && (isAhead(data.publishdate) || isAhead(data.date))) return false;
  return !data.expirydate || isAhead(data.expirydate);
}

/** Gives each page its address and its new file. Their outputs are added to `taken`. */
export function place(pages: readonly Page[], taken: Set<string>, conversion: Conversion): Placed[] {
  const lists = new Set(
    pages.filter(({ kind }) => kind !== "page").map(({ name, language }) => `${language.code}/${name}`),
  );
  const paths = new Set<string>();
  const placed = pages.map((page): Placed => {
    const { data, name, kind, language, source } = page;
    const depth = stepsTo(name).findLastIndex((step) => lists.has(`${language.code}/${step}`));
    const build = toTable(data.build ?? data._build);
    const isShown = !data.draft && isDue(page);
    const isHeadless =
      asBoolean(data.headless) ||
      /^(?:never|link|false)$/.test(toText(build.render)) ||
      !hasKind(language.config, kind);
    if (data.password)
      conversion.leave("These have a password, which webby cannot ask for, so they are now drafts", source.path);
    if (isHeadless || data.password) data.draft = true;
    const isUnlisted = kind === "page" && /^(?:never|false)$/.test(toText(build.list));
    const folder = isUnlisted ? unlistedFolderOf(language) : language.to;
    const stem = claim(childPath(folder, visible(page.isBundle ? childPath(name, "index") : name)), paths);
    return {
      ...page,
      path: stem + (source.path !== withoutEnding(source.path) && isHtml(source.path) ? ".html" : ".md"),
      address: oldAddressOf(page, name.split("/").slice(0, depth + 1)),
      isHeld: !isShown || data.draft === true,
      isUnlisted,
      isHeadless: isShown && isHeadless && build.publishresources !== false,
    };
  });
  // Of those that share an address, the home page keeps it, or else a published page, or else a list.
  const rank = ({ kind, isHeld }: Placed) => (kind === "home" ? 0 : isHeld ? 3 : kind === "page" ? 1 : 2);
  for (const page of placed.filter(({ kind }) => kind !== "term").sort((a, b) => rank(a) - rank(b))) {
    const stem = page.address.replace(/\/$|\.html$/, "") || "index";
    if (taken.has(outputOf(page.address)) && !page.isHeld)
      conversion.leave("Another page has the address of these, so theirs now ends in a number", page.source.path);
    for (let number = 2; taken.has(outputOf(page.address)); number++) page.address = asFolder(`${stem}-${number}`);
    taken.add(outputOf(page.address));
  }
  return placed;
}
