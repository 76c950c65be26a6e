import type { Settings } from "../config/settings.ts";
import type { Job } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import { type Part, partOf } from "../macros/pieces.ts";
import { textOf } from "../macros/values.ts";
import { titleIn } from "../markup/text.ts";
import { type Document, documentOf, readDocument } from "../pages/document.ts";
import { excerptOf, fragmentsOf, MORE, withoutComments } from "../pages/excerpt.ts";
import { pageAt } from "../pages/page.ts";
import { renderBody } from "../render/body.ts";
import type { RenderContext, RenderOptions, Services } from "../render/context.ts";
import { describe } from "../render/describe.ts";
import { type Link, relink, urlTo } from "../render/links.ts";
import { contextOf } from "../render/macro-context.ts";
import { transform } from "../render/placeholders.ts";
import { meantAddress, syntaxOf } from "../render/urls.ts";
import { Mistake } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { perOwner, TextCache } from "../source/memo.ts";
import type { Metadata } from "./metadata.ts";
import { pairOf } from "./routes.ts";

/** A page's body, or its excerpt, for another page to show. */
interface Content {
  part: Part;
  title?: string;
  trace: Trace;
}

type Listed = { job: Job; metadata: Metadata };

/** Headings and a first paragraph that nothing further down can change. */
const PLAIN_START = /(?:\n|#{1,6} .*\n)*\p{L}.*\n(?:\p{L}.*\n)*(?=\n)/uy;

/** As much of a document as its excerpt needs. A listing would otherwise translate every post twice. */
function startOf(document: Document, site: Site): Document {
  const { source, start, type, blocks } = document;
  PLAIN_START.lastIndex = start;
  const [opening = ""] = (type === "markdown" && PLAIN_START.exec(source.text)) || [];
  const isEnough = opening.includes("# ") || blocks.every(({ data }) => data.title !== undefined);
  if (!opening || !isEnough || /#!|[<$]/.test(opening) || source.text.includes("]:")) return document;
  if (blocks.some(({ data }) => data.filter !== undefined) || MORE.test(source.text)) return document;
  return documentOf(site, { ...source, text: source.text.slice(0, start + opening.length) }, type);
}

/** The body, with its relative URLs made to work from anywhere. */
async function render(job: Job, index: number, options: Partial<RenderOptions> & { site: Site }): Promise<Content> {
  const { site, isExcerpt } = options;
  const trace = new Trace(site.disk);
  let title: string | undefined;
  const part = await trace.attempt(job.source, async () => {
    const whole = readDocument(site, trace.reader, job);
    const page = await describe(pageAt(job, isExcerpt ? startOf(whole, site) : whole, index), site, trace);
    const context = contextOf(page, trace, options);
    const { language, pieces } = await renderBody(page.document, page.block, context);
    let flat = await context.flatten(pieces, language);
    if (isExcerpt) {
      const set = await textOf(context.scope.get("title"), context);
      // Copies, since a slice would keep all of the page in memory.
      flat = await transform(flat, (html) => {
        title = structuredClone(set || titleIn(html));
        return structuredClone(excerptOf(html));
      });
    }
    if (language === "html") flat = await transform(flat, withoutComments);
    const syntax = syntaxOf("", language);
    if (syntax && syntax !== "js") {
      let isOwn: ((fragment: string) => boolean) | undefined;
      const redirect = async ({ path, suffix, kind, text }: Link) => {
        if (path === "") isOwn ??= fragmentsOf(text);
        // A bare fragment that is no link, as in `<use href="#icon">`, names something in the page that shows it.
        const isLocal = path === "" && (kind !== "link" || isOwn?.(suffix));
        if (path.startsWith("/") || isLocal) return undefined;
        const address = path === "" ? page.location.address : await meantAddress({ path, kind }, page, context);
        if (address === undefined) return undefined;
        return urlTo((await context.requireServices().moved(address, context)) ?? address);
      };
      flat = await relink(flat, syntax, redirect, { withData: true });
    }
    return partOf(language, flat, { path: job.source, isWhole: true });
  });
  return { part: part ?? partOf("html", []), title, trace };
}

/** Its capacity counts the characters of ids, so it holds the last hundred pages or so. */
const contents = perOwner((_: Site) => perOwner((_: Settings) => new TextCache<{ content?: Content }>(3000)));

export async function contentOf({ job, metadata: { id, index } }: Listed, context: RenderContext): Promise<Part> {
  const { site, services, isExcerpt, shownPages = [] } = context.dependOnPage();
  if (isExcerpt) return partOf("html", []);
  if (shownPages.includes(id)) {
    const circle = [...shownPages.slice(shownPages.indexOf(id)), id].map((each) => each.split("\0")[0]);
    const hint = "show an excerpt instead";
    throw new Mistake(`these pages show each other's content: ${circle.join(" → ")}`, { hint });
  }
  const slot = contents(site)(job.settings).get(id, () => ({}));
  const content = slot.content ?? (await render(job, index, { site, services, shownPages: [...shownPages, id] }));
  if (!content.trace.hasFailed) slot.content = content;
  context.trace.merge(content.trace);
  return content.part;
}

/** As a query, an edit further down a post rebuilds no page that lists it. Its subject is a block's number and a job. */
export const excerptQuery = perOwner(
  (services: Services): Query<Content | undefined> => ({
    kind: "excerpt",
    async run(subject, site, reader) {
      const [index, id] = pairOf(subject);
      const job = site.job(id);
      const content = job && (await render(job, Number(index), { site, services, isExcerpt: true }));
      reader.add(content?.trace.reader.dependencies ?? []);
      content?.trace.reader.dependencies.clear();
      return content;
    },
    hash(content) {
      if (!content) return "";
      const { part, title, trace } = content;
      const pieces = part.pieces.map((piece) => ("text" in piece ? piece.text : piece));
      const uses = [...trace.uses].map(([path, { source, offset }]) => [path, source.path, offset]);
      return digest(JSON.stringify([pieces, title, uses, [...trace.assets.keys()], trace.diagnostics]));
    },
  }),
);

/** The excerpt of a page's rendered body, and the title that it sets or else its first heading. */
export async function openingOf({ job, metadata }: Listed, context: RenderContext): Promise<Omit<Content, "trace">> {
  const { site, isExcerpt } = context.dependOnPage();
  if (isExcerpt) return { part: partOf("html", []) };
  const services = context.requireServices();
  const asked = job.id && (await site.ask(excerptQuery(services), `${metadata.index}\n${job.id}`, context.reader));
  const content = asked || (await render(job, metadata.index, { site, services, isExcerpt: true }));
  context.trace.merge(content.trace);
  return content;
}
