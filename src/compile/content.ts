import { markup, type Part, partOf } from "../macros/pieces.ts";
import { firstHeading, firstParagraph, plainText } from "../markup/text.ts";
import { resolveAddress } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { perOwner, remember, TextCache } from "../source/memo.ts";
import { readDocument } from "./document.ts";
import type { Frame } from "./frame.ts";
import type { Head } from "./heads.ts";
import { Page } from "./page.ts";
import { referenceTo, relink, rework } from "./rework.ts";
import type { Flat } from "./shrink.ts";
import type { Site } from "./site.ts";
import { Trace } from "./trace.ts";

/** Among a task's hosts, says that only an excerpt is wanted. Other pages then read as empty, so posts may list each other. */
const EXCERPT = "";

interface Shown {
  part: Part;
  title?: string;
  trace: Trace;
}

const memos = perOwner((_: Site) => ({
  excerpts: new Map<string, Shown>(),
  // By id, so this holds the last hundred or so.
  contents: new TextCache<{ shown?: Shown }>(3000),
}));

/** A page's body, with its relative URLs made to work from anywhere. */
async function show(head: Head, host: Frame, isExcerpt: boolean): Promise<Shown> {
  const { site, services, hosts = [] } = host.task;
  const { job, place } = head;
  const trace = new Trace(site.disk);
  let title: string | undefined;
  const part = await trace.attempt(job.source, async () => {
    const document = readDocument(site, trace.reader, job.source, job.type, job.settings);
    const page = new Page(site, job, document, head.index, trace, services);
    await page.describe();
    const frame = page.frame(page.summary(), { hosts: isExcerpt ? [EXCERPT] : [...hosts, head.id] });
    const { language, pieces } = await frame.body(document, page.block, true);
    let flat: Flat[] = await frame.settle(pieces, language);
    if (isExcerpt) {
      flat = await rework(flat, (html) => {
        title = structuredClone(plainText(firstHeading(html) ?? "")) || undefined;
        return structuredClone(firstParagraph(html) ?? "");
      });
    }
    const moved = await relink(flat, language, async (path, suffix, text) => {
      if (path.startsWith("/") || (path === "" && text.includes(`id="${suffix.slice(1)}"`))) return undefined;
      if (path === "" && text.includes(`id=${suffix.slice(1)}`)) return undefined;
      return path === ""
        ? referenceTo(place.address)
        : arrivalAt(resolveAddress(path, place.natural, "/") as string, frame);
    });
    return partOf(language, moved, { path: job.source });
  });
  return { part: part ?? partOf("html", [markup("")]), title, trace };
}

async function arrivalAt(address: string, frame: Frame) {
  return referenceTo((await frame.task.services.moved(address, frame)) ?? address);
}

const isInExcerpt = (host: Frame): boolean => host.personal.hosts?.[0] === EXCERPT;

export async function contentOf(head: Head, host: Frame): Promise<Part> {
  if (isInExcerpt(host)) return partOf("html", []);
  const { site, hosts = [] } = host.task;
  if (hosts.includes(head.id)) {
    const circle = [...hosts.slice(hosts.indexOf(head.id)), head.id].map((id) => id.split("\0")[0]);
    throw new Mistake(`these pages show each other's content: ${circle.join(" → ")}`, {
      hint: "show an excerpt instead",
    });
  }
  const slot = memos(site).contents.get(head.id, () => ({}));
  const shown = slot.shown ?? (await show(head, host, false));
  if (!shown.trace.hasFailed) slot.shown = shown;
  host.trace.absorb(shown.trace);
  return shown.part;
}

/** The first paragraph, and the first heading, of a page's compiled body. */
export async function excerptOf(head: Head, host: Frame): Promise<Omit<Shown, "trace">> {
  if (isInExcerpt(host)) return { part: partOf("html", []) };
  const { excerpts } = memos(host.task.site);
  const shown = excerpts.get(head.id) ?? (await show(head, host, true));
  host.trace.absorb(remember(excerpts, head.id, () => shown).trace);
  return shown;
}
