import { languageOf } from "../formats/index.ts";
import type { Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import { type Parsed, parse } from "../macros/parse.ts";
import { firstTranslator, translatorsOf } from "../pages/document.ts";
import { layoutsOf } from "../pages/layouts.ts";
import { movedByParts, movedTo, type Page, textOfKey } from "../pages/page.ts";
import { isHtml } from "../source/addresses.ts";
import { isError, Mistake } from "../source/diagnostic.ts";
import { perOwner, TextCache } from "../source/memo.ts";
import { contextOf } from "./macro-context.ts";
import { ownTitle } from "./title.ts";

/** The page with its title and location. No other page is asked about, and the body is not rendered. */
export async function describe(page: Page, site: Site, trace: Trace): Promise<Page> {
  const titled = await withTitle(page, site, trace);
  const output = textOfKey(page.block, "output");
  if (output !== undefined) return movedTo(titled, await expandKey(output, "output", titled, site, trace), "output");
  const moved = movedByParts(titled);
  return moved === titled ? atPermalink(titled, site, trace) : moved;
}

/** The page where the config's `permalink` puts it. Its author's relative URLs still start from where it was. */
async function atPermalink(page: Page, site: Site, trace: Trace): Promise<Page> {
  const { job, location } = page;
  const { permalink } = job.settings;
  const keepsPlace = job.isExact || job.isHome || location.isStatusPage;
  if (!permalink || keepsPlace || languageOf(job.type) !== "html" || !isHtml(job.output)) return page;
  try {
    const path = await expandKey(permalink, "output", page, site, trace);
    if (!/\/$|\.[a-z]+$/i.test(path))
      throw new Mistake(`${JSON.stringify(path)} has no ending`, { hint: "end the permalink with / or .html" });
    return { ...page, location: { ...movedTo(page, path, "output").location, natural: location.natural } };
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const { at } = error.details;
    if (typeof at === "object" && at.source.path !== job.source) throw error;
    throw new Mistake(`in the config's permalink, ${error.message}`, { hint: error.details.hint, at: job.source });
  }
}

async function withTitle(page: Page, site: Site, trace: Trace): Promise<Page> {
  const { job, block, document } = page;
  if (languageOf(job.type) !== "html" || block.data.title !== undefined) return page;
  const type = firstTranslator(translatorsOf(document, block)) ?? "html";
  // Its mistakes are met again, in their place, when the body is rendered. Only its reads count here.
  const own = trace.branch();
  const title = await own.attempt(job.source, () =>
    ownTitle(document.parsed().nodes, type, () => contextOf(page, own, { site })),
  );
  trace.reader.add(own.reader.dependencies);
  return title === undefined ? page : { ...page, fields: { ...page.fields, title } };
}

/** All the items of an `each` have the same template. */
const templates = perOwner((_: Site) => new TextCache<Parsed>(100_000));

/** Expands the calls in a front-matter value, and reports a mistake in them at its key. */
async function expandKey(text: string, key: string, page: Page, site: Site, trace: Trace): Promise<string> {
  if (!text.includes("#!")) return text;
  const path = page.job.source;
  const { nodes, errors } = templates(site).get(`${path}\0${text}`, () => parse({ path, text }));
  const own = trace.branch();
  try {
    const context = contextOf(page, own, { site });
    const result = await own.attempt(path, async () => context.text(await context.expand(nodes), "shown"));
    const failure = errors[0] ? { ...errors[0].details, message: errors[0].message } : own.diagnostics.find(isError);
    if (!failure) return result ?? "";
    // A variable may have been looked for in a broken layout, whose mistake has a place of its own.
    layoutsOf(page, site, own.reader);
    throw new Mistake(failure.message, { hint: failure.hint, at: page.block.spanOf(key) });
  } finally {
    trace.reader.add(own.reader.dependencies);
  }
}
