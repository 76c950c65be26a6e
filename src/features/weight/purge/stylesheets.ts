import { isHtml } from "../../../base/addresses.ts";
import { diagnose } from "../../../base/diagnostic.ts";
import { remember } from "../../../base/memo.ts";
import { siteUrlsOf } from "../../../base/site-urls.ts";
import { type Context, query } from "../../../engine/query.ts";
import { originalText } from "../../../engine/rewrite.ts";
import { findReferences } from "../../../markup/references.ts";
import { charactersOfStylesheet } from "../fonts/characters.ts";
import { fontUrls } from "../fonts/font-faces.ts";
import { usesKey } from "../names.ts";
import { pathsOf, type Surveyed, urlsOf } from "../survey.ts";
import { purge, wordsOfStylesheet } from "./purge.ts";
import { mergeWords, type Words } from "./words.ts";

/** A stylesheet as `purge` leaves it. */
export interface Purged {
  /** What is left of it. Nothing if it was left whole. */
  css?: string;
  size: number;
  images: string[];
  /** The paths of its fonts. Like `characters`, this is empty if no page loads it. */
  fonts: string[];
  characters: string;
  /** What it was purged for. Nothing if it was left whole. */
  how?: { words: Words; keep?: string[] };
}

/** The classes that Pagefind's scripts add. They are made after the stylesheets are. */
const SEARCH_PREFIXES = ["pagefind", "pf-"];

/** For each stylesheet that some page may load: the words of all that could use it. */
function wordsByStylesheet(files: readonly Surveyed[], reach: (file: Surveyed) => Set<Surveyed>, more: Partial<Words>) {
  const pages = files.filter(({ kind }) => kind === "page").map((page) => [page, reach(page)] as const);
  const loaded = new Set(pages.flatMap(([, its]) => [...its]));
  // Any page may fetch data or a fragment, or load a script in a way that cannot be seen.
  const loose = files.filter((file) => file.isFragment || (file.words && !loaded.has(file)));
  const anywhere = new Set(loose.flatMap((file) => [...reach(file)]));
  // Of those, only a fragment that the server includes is known to run its scripts.
  const common = [...anywhere].map(({ words, kind, path }) =>
    kind === "page" && !isHtml(path) ? { ...words } : { ...words, foreignScripts: [] },
  );
  // A script that fetches markup may compute its address.
  const fetched = files.some(({ fetches }) => fetches)
    ? pages.map(([{ words }]) => ({ ...words, foreignScripts: [] }))
    : [];
  const shared = mergeWords([...common, ...fetched, more]);

  const users = new Map<Surveyed, number[]>();
  for (const [index, [, its]] of pages.entries()) {
    for (const file of new Set([...its, ...[...anywhere].filter(({ kind }) => kind === "stylesheet")])) {
      if (file.kind === "stylesheet") remember(users, file, (): number[] => []).push(index);
    }
  }
  const merged = new Map<string, Words>();
  const wordsOf = (indexes: number[]) =>
    remember(merged, String(indexes), () => {
      const all = new Set(indexes.flatMap((index) => [...(pages[index]?.[1] ?? [])]));
      return mergeWords([shared, ...[...all].map(({ words = {} }) => words)]);
    });
  return new Map([...users].map(([file, indexes]) => [file, wordsOf(indexes)]));
}

/** A stylesheet, with the words that it is purged for if it is. */
interface Stylesheet {
  file: Surveyed;
  how?: Purged["how"];
}

/** The font names and the like in the rules that a stylesheet keeps. */
const valuesQuery = query<Stylesheet, Partial<Words>>({
  name: "values of a stylesheet",
  keep: "store",
  id: ({ file, how }) => file.hash + JSON.stringify(how),
  run: async ({ file, how }, work) => wordsOfStylesheet(await originalText(file, work), how?.words, how?.keep),
});

/** `words` are those of a stylesheet that is not purged, if its fonts are to be cut down all the same. */
type UsedStylesheet = Stylesheet & { values: Words; isUsed: boolean; words?: Words };

const purgedQuery = query<UsedStylesheet, Omit<Purged, "how">>({
  name: "purged stylesheet",
  keep: "store",
  id: ({ file, how, values, isUsed, words }, { project }) =>
    JSON.stringify([file.path, file.hash, how, how && values, isUsed, words, project.url, project.base]),
  async run({ file, how, values, isUsed, words }, work) {
    const whole = await originalText(file, work);
    const css = how ? purge(whole, mergeWords([how.words, values]), how.keep) : whole;
    const urls = siteUrlsOf(work.site.project).inOutput(file.path);
    return {
      css: how && css,
      size: Buffer.byteLength(css),
      images: pathsOf(urlsOf(findReferences(css, "css"), "image"), urls),
      fonts: isUsed ? pathsOf(fontUrls(css), urls) : [],
      characters: isUsed ? charactersOfStylesheet(words ? purge(css, words) : css) : "",
    };
  },
});

/** Every stylesheet, purged if it may be. */
export async function purgeStylesheets(
  files: readonly Surveyed[],
  reach: (file: Surveyed) => Set<Surveyed>,
  mayChange: (file: Surveyed) => boolean,
  work: Context,
): Promise<Map<Surveyed, Purged>> {
  const { project } = work.site;
  const used = wordsByStylesheet(files, reach, { prefixes: project.search ? SEARCH_PREFIXES : [] });
  const toPurge = new Map<Surveyed, Purged["how"]>();
  for (const [file, words] of used) {
    const options = mayChange(file) && file.job.settings.purge;
    const [foreign] = words.foreignScripts;
    if (!options) continue;
    if (!foreign || options.keep) toPurge.set(file, { words, keep: options.keep });
    else {
      const message = `${file.path} is not purged, because a page that uses it loads ${foreign}`;
      const hint = 'list the classes that this script adds, as in purge = { keep = ["show"] }, or give keep = []';
      work.report(diagnose("note", message, { at: file.job.source, hint }));
    }
  }

  // One stylesheet may name the font or the animation that another defines.
  const named: Partial<Words>[] = [];
  for (const file of toPurge.size > 0 ? used.keys() : [])
    named.push(await work.ask(valuesQuery, { file, how: toPurge.get(file) }));

  const values = mergeWords(named);
  const stylesheets = new Map<Surveyed, Purged>();
  for (const file of files.filter(({ kind }) => kind === "stylesheet")) {
    const [how, isUsed] = [toPurge.get(file), used.has(file)];
    // Even where no rule may be dropped, the icons that no page names are left to the original font.
    const words = !how && usesKey(project, "fonts") ? used.get(file) : undefined;
    stylesheets.set(file, { ...(await work.ask(purgedQuery, { file, how, values, isUsed, words })), how });
  }
  return stylesheets;
}
