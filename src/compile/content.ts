import type { Settings } from "../config/settings.ts";
import { type Part, partOf } from "../macros/pieces.ts";
import { firstHeading, firstParagraph, headingText } from "../markup/text.ts";
import { resolveAddress } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { perOwner, TextCache } from "../source/memo.ts";
import { type Document, documentOf, readDocument } from "./document.ts";
import type { Frame, Services } from "./frame.ts";
import { type Head, headsOf } from "./heads.ts";
import { Page } from "./page.ts";
import { referenceTo, relink, rework } from "./rework.ts";
import type { Flat } from "./shrink.ts";
import type { Question, Site } from "./site.ts";
import { Trace } from "./trace.ts";

/** As a task's hosts, says that only an excerpt is wanted. Other pages then read as empty, so posts may list each other. */
const EXCERPT: readonly string[] = [];

interface Shown {
  part: Part;
  title?: string;
  trace: Trace;
}

/** Headings and a first paragraph that nothing further down can change. */
const PLAIN_START = /(?:\n|#{1,6} .*\n)*\p{L}.*\n(?:\p{L}.*\n)*(?=\n)/uy;

/** As much of a page as its excerpt needs. A listing would otherwise compile every post twice. */
function openingOf(document: Document, site: Site): Document {
  const { source, start, type, blocks } = document;
  PLAIN_START.lastIndex = start;
  const [opening = ""] = (type === "markdown" && PLAIN_START.exec(source.text)) || [];
  const isEnough = opening.includes("# ") || blocks.every(({ data }) => data.title !== undefined);
  if (!opening || !isEnough || /#!|[<$]/.test(opening) || source.text.includes("]:")) return document;
  if (blocks.some(({ data }) => data.filter !== undefined)) return document;
  return documentOf(site, { ...source, text: source.text.slice(0, start + opening.length) }, type);
}

/** A page's body, with its relative URLs made to work from anywhere. */
async function show(head: Head, site: Site, services: Services, hosts: readonly string[]): Promise<Shown> {
  const { job, place } = head;
  const trace = new Trace(site.disk);
  let title: string | undefined;
  const part = await trace.attempt(job.source, async () => {
    const whole = readDocument(site, trace.reader, job.source, job.type, job.settings);
    const document = hosts === EXCERPT ? openingOf(whole, site) : whole;
    const page = new Page(site, job, document, head.index, trace, services);
    await page.describe();
    const frame = page.frame(page.summary(), { hosts });
    const { language, pieces } = await frame.body(document, page.block, true);
    let flat: Flat[] = await frame.settle(pieces, language);
    if (hosts === EXCERPT) {
      // Copies, since a slice would keep all of the page in memory.
      flat = await rework(flat, (html) => {
        title = structuredClone(headingText(firstHeading(html) ?? "")) || undefined;
        return structuredClone(firstParagraph(html) ?? "");
      });
    }
    const moved = await relink(flat, language, async (path, suffix, text) => {
      const isOwnAnchor = path === "" && ['id="', "id="].some((start) => text.includes(start + suffix.slice(1)));
      if (path.startsWith("/") || isOwnAnchor) return undefined;
      const address = path === "" ? place.address : (resolveAddress(path, place.natural, "/") as string);
      return referenceTo((await services.moved(address, frame)) ?? address);
    });
    return partOf(language, moved, { path: job.source, isWhole: true });
  });
  return { part: part ?? partOf("html", []), title, trace };
}

/** By id, so this holds the last hundred or so. */
const contents = perOwner((_: Site) => perOwner((_: Settings) => new TextCache<{ shown?: Shown }>(3000)));

export async function contentOf(head: Head, host: Frame): Promise<Part> {
  const { site, services, hosts } = host.personal;
  if (hosts === EXCERPT) return partOf("html", []);
  if (hosts?.includes(head.id)) {
    const circle = [...hosts.slice(hosts.indexOf(head.id)), head.id].map((id) => id.split("\0")[0]);
    throw new Mistake(`these pages show each other's content: ${circle.join(" → ")}`, {
      hint: "show an excerpt instead",
    });
  }
  const slot = contents(site)(head.job.settings).get(head.id, () => ({}));
  const shown = slot.shown ?? (await show(head, site, services, [...(hosts ?? []), head.id]));
  if (!shown.trace.hasFailed) slot.shown = shown;
  host.trace.absorb(shown.trace);
  return shown.part;
}

/** An edit further down a post then rebuilds no page that lists it. The subject is a block's number and a source. */
export const excerptQuestion = perOwner(
  (services: Services): Question<Shown | undefined> => ({
    kind: "excerpt",
    async answer(subject, site, reader) {
      const head = (await site.ask(headsOf, subject.slice(subject.indexOf(" ") + 1), reader))[
        Number.parseInt(subject, 10)
      ];
      const shown = head && (await show(head, site, services, EXCERPT));
      for (const fact of shown?.trace.reader.facts ?? []) reader.facts.add(fact);
      shown?.trace.reader.facts.clear();
      return shown;
    },
    print(shown) {
      if (!shown) return "";
      const { part, title, trace } = shown;
      const pieces = part.pieces.map((piece) => ("text" in piece ? piece.text : piece));
      const uses = [...trace.uses].map(([path, { source, offset }]) => [path, source.path, offset]);
      return digest(JSON.stringify([pieces, title, uses, [...trace.assets.keys()], trace.diagnostics]));
    },
  }),
);

/** The first paragraph, and the first heading, of a page's compiled body. */
export async function excerptOf(head: Head, host: Frame): Promise<Omit<Shown, "trace">> {
  const { site, services, hosts } = host.personal;
  if (hosts === EXCERPT) return { part: partOf("html", []) };
  const published = head.fields.url === undefined ? undefined : `${head.index} ${head.job.source}`;
  const asked = published && (await site.ask(excerptQuestion(services), published, host.reader));
  const shown = asked || (await show(head, site, services, EXCERPT));
  host.trace.absorb(shown.trace);
  return shown;
}
