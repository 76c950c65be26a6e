import { isHtml, percentDecoded } from "../../base/addresses.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { type Context, query } from "../../engine/query.ts";
import { languageOf } from "../../languages/formats.ts";
import { type Parsed, parse } from "../../template/parse.ts";
import { contextOf } from "../render/context.ts";
import { keyTextOf } from "../render/key-text.ts";
import { bodyAlone } from "../render/page-body.ts";
import type { Document } from "./document.ts";
import { firstTranslator, hasCalls, translatorsOf } from "./document.ts";
import type { Block } from "./front-matter.ts";
import { layoutsOf } from "./layouts.ts";
import { movedByParts, movedBySlug, movedTo, type Page, textOfKey } from "./page.ts";
import { ownTitle } from "./title.ts";

/** The page with its title and location. No other page is asked about. */
export async function describe(page: Page, document: Document, work: Context): Promise<Page> {
  refuseClashes(page.block);
  const titled = await withTitle(page, document, work);
  const key = page.block.data.output === undefined && page.block.data.permalink ? "permalink" : "output";
  const output = textOfKey(page.block, key);
  if (key === "permalink" && /(?:^|[/-]):[a-z]|\{[{%]/.test(output ?? "")) {
    const hint = "write the address out, or use a macro such as #!VAR(title | slug)";
    throw new Mistake("this permalink has another generator's placeholder", { at: page.block.spanOf(key), hint });
  }
  if (output !== undefined) {
    const written = await expandKey(output, key, titled, work);
    // A permalink is an address, and a server decodes that before it looks for the file.
    return movedTo(titled, key === "permalink" ? percentDecoded(written) : written, key);
  }
  const moved = movedByParts(titled);
  const placed = moved === titled ? await atPermalink(titled, work) : moved;
  const usesSlug = moved === titled && /(?<!\|\s*)\bslug\b/.test(page.job.settings.permalink || "");
  return usesSlug || page.block.data.filename !== undefined ? placed : movedBySlug(placed, work.site.project);
}

function refuseClashes({ data, spanOf }: Block): void {
  const key = ["page", "vars"].find((each) => Object.hasOwn(data, each));
  if (!key) return;
  const what = key === "page" ? "the page itself" : "the config's variables for a page";
  throw new Mistake(`${key} is webby's name for ${what}`, { at: spanOf(key), hint: "give this key another name" });
}

/** The page where the config's `permalink` puts it. Its author's relative URLs still start from where it was. */
async function atPermalink(page: Page, work: Context): Promise<Page> {
  const { job, location } = page;
  const { permalink } = job.settings;
  const keepsPlace = job.isExact || job.isHome || location.isStatusPage;
  if (!permalink || keepsPlace || languageOf(job.type) !== "html" || !isHtml(job.output)) return page;
  try {
    const path = await expandKey(permalink, "output", page, work);
    if (!/\/$|\.[a-z]+$/i.test(path))
      throw new Mistake(`${JSON.stringify(path)} has no ending`, { hint: "end the permalink with / or .html" });
    return { ...page, location: { ...movedTo(page, path, "output").location, natural: location.natural } };
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    // A mistake in choosing the layout is not the permalink's.
    layoutsOf(page, work);
    const { at } = error.details;
    if (typeof at === "object" && at.source.path !== job.source) throw error;
    throw new Mistake(`in the config's permalink, ${error.message}`, { hint: error.details.hint, at: job.source });
  }
}

async function withTitle(page: Page, document: Document, work: Context): Promise<Page> {
  const { job, block, index } = page;
  if (languageOf(job.type) !== "html" || block.data.title !== undefined) return page;
  const type = firstTranslator(translatorsOf(document.type, block)) ?? "html";
  // Its mistakes are met again, in their place, when the page is rendered. Only its reads count here.
  const own = work.branch();
  const title = await own.attempt(job.source, async () =>
    // A call may read the title, or list other pages that do. So a body that has one cannot be waited for.
    hasCalls(document)
      ? ownTitle(document.parsed().nodes, type, () => contextOf(page, own, { isDescribing: true }))
      : (await bodyAlone(job, index, own))?.title,
  );
  return title === undefined ? page : { ...page, fields: { ...page.fields, title } };
}

/** All the pages of a permalink, and all the items of an `each`, have the same template. */
const templateQuery = query<string, Parsed>({
  name: "template",
  keep: "build",
  run: (text) => parse({ path: "", text }),
});

/** Expands the calls in a front-matter value, and reports a mistake in them at its key. */
async function expandKey(text: string, key: string, page: Page, work: Context): Promise<string> {
  if (!text.includes("#!")) return text;
  const parsed = work.askNow(templateQuery, text);
  const own = work.branch();
  const { text: result, failure } = await keyTextOf(parsed, contextOf(page, own, { isDescribing: true }));
  if (!failure) return result;
  // A variable may have been looked for in a broken layout, whose mistake has a place of its own.
  layoutsOf(page, own);
  throw new Mistake(failure.message, { hint: failure.hint, at: page.block.spanOf(key) });
}
