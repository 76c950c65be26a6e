import { findReferences } from "../../markup/references.ts";
import { isHtml } from "../../source/addresses.ts";
import { type Diagnostic, diagnose } from "../../source/diagnostic.ts";
import { digest } from "../../source/hash.ts";
import { lazy, remember } from "../../source/memo.ts";
import { charactersOfStylesheet } from "../../weight/characters.ts";
import { fontUrls } from "../../weight/font-faces.ts";
import { purge, wordsOfStylesheet } from "../../weight/purge.ts";
import { mergeWords, type Words } from "../../weight/words.ts";
import { type Build, derive } from "./files.ts";
import { pathsOf, type Surveyed, textOf, urlsOf } from "./survey.ts";
import { Urls } from "./urls.ts";

/** A stylesheet as `purge` leaves it. */
export interface Purged {
  text(): Promise<string>;
  hash: string;
  size: number;
  images: string[];
  /** Empty, like `characters`, if no page loads it. */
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

/** Every stylesheet, purged if it may be. */
export async function purgeStylesheets(
  build: Build,
  files: readonly Surveyed[],
  reach: (file: Surveyed) => Set<Surveyed>,
  mayChange: (file: Surveyed) => boolean,
): Promise<{ stylesheets: Map<Surveyed, Purged>; notes: Diagnostic[] }> {
  const { project, store } = build.site;
  const used = wordsByStylesheet(files, reach, { prefixes: project.search ? SEARCH_PREFIXES : [] });
  const notes: Diagnostic[] = [];
  const toPurge = new Map<Surveyed, Purged["how"]>();
  for (const [file, words] of used) {
    const options = mayChange(file) && file.job.settings.purge;
    const [foreign] = words.foreignScripts;
    if (!options) continue;
    if (!foreign || options.keep) toPurge.set(file, { words, keep: options.keep });
    else {
      const message = `${file.path} is not purged, because a page that uses it loads ${foreign}`;
      const hint = 'list the classes that this script adds, as in purge = { keep = ["show"] }, or give keep = []';
      notes.push(diagnose("note", message, { at: file.job.source, hint }));
    }
  }

  // One stylesheet may name the font or the animation that another defines.
  const named: Partial<Words>[] = [];
  for (const file of toPurge.size > 0 ? used.keys() : []) {
    const how = toPurge.get(file);
    const find = async () => wordsOfStylesheet(await textOf(build, file), how?.words, how?.keep);
    named.push((await derive(build, "values", file, [how], find)) ?? {});
  }

  const values = mergeWords(named);
  const hasFonts = project.targets.some(({ settings }) => settings.fonts);
  const stylesheets = new Map<Surveyed, Purged>();
  for (const file of files.filter(({ kind }) => kind === "stylesheet")) {
    const [how, isUsed] = [toPurge.get(file), used.has(file)];
    const inputs = [how && digest(JSON.stringify([how, values])), isUsed];
    const text = lazy(async () => {
      if (!how) return textOf(build, file);
      const make = async () => purge(await textOf(build, file), mergeWords([how.words, values]), how.keep);
      return store.derive("purge", [file.hash, ...inputs], make);
    });
    // Even where no rule may be dropped, the icons that no page names are left to the original font.
    const words = !how && hasFonts ? used.get(file) : undefined;
    const usage = await derive(build, "purge", file, [...inputs, words], async () => {
      const [css, urls] = [await text(), new Urls(project, file.path)];
      return {
        hash: digest(css),
        size: Buffer.byteLength(css),
        images: pathsOf(urlsOf(findReferences(css, "css"), "image"), urls),
        fonts: isUsed ? pathsOf(fontUrls(css), urls) : [],
        characters: isUsed ? charactersOfStylesheet(words ? purge(css, words) : css) : "",
      };
    });
    if (usage) stylesheets.set(file, { ...usage, text, how });
  }
  return { stylesheets, notes };
}
