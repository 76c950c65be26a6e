import { isHtml } from "../../../base/addresses.ts";
import { diagnose } from "../../../base/diagnostic.ts";
import { nameOf } from "../../../base/paths.ts";
import type { Context } from "../../../engine/query.ts";
import { originalText } from "../../../engine/rewrite.ts";
import { decodeEscapes, tokenize } from "../../../markup/css-tokens.ts";
import type { Overview } from "../overview.ts";
import { finalPathQuery } from "../rewrite.ts";
import { reachOf, type Surveyed, survey } from "../survey.ts";
import { purge } from "./purge.ts";
import type { Purged } from "./stylesheets.ts";
import { usage } from "./usage.ts";
import { mergeWords, type Words } from "./words.ts";

const MOST_SHOWN = 20;

/**
 * Warns of the classes that only a plugin's pages and scripts use. They cannot be kept unasked:
 * `outputs` gets the finished pages, which hold the fingerprints of the finished stylesheets.
 */
export async function checkPluginOutputs({ files, stylesheets }: Overview, work: Context): Promise<void> {
  const { site, reader } = work;
  if (!site.project.plugins?.length) return;
  const outputs = site.outputs.all(reader).flatMap((made): Surveyed[] => {
    const { path, job } = made;
    // Not data, as the prose of a search index would match many classes by chance.
    const isCode = job.step === "pluginOutputs" && (isHtml(path) || /\.[mc]?js$/i.test(path));
    const found = isCode && survey({ path, content: String(site.outputs.read(path, reader)) }, work);
    return found ? [{ ...made, ...found }] : [];
  });
  if (outputs.length === 0) return;

  const paths = new Map<Surveyed, string>();
  for (const file of stylesheets.keys())
    paths.set(file, file.isShared ? await work.ask(finalPathQuery, file.path) : file.path);
  const usersOf = usersAmong(outputs, files, paths);
  for (const plugin of new Set(outputs.map(({ job }) => job.source))) {
    for (const [file, { how }] of stylesheets) {
      const words = usersOf(file).flatMap(({ job, words = {} }) => (job.source === plugin ? words : []));
      if (!how || words.length === 0) continue;
      const names = droppedNames(await originalText(file, work), how, words);
      if (names.length === 0) continue;
      const message = `purge dropped rules from ${paths.get(file)} that this plugin's outputs use: ${shorten(names).join(", ")}`;
      const hint = `outputs runs after purge, so list them, as in purge = { keep = [${JSON.stringify(names[0])}] }`;
      work.report(diagnose("warning", message, { at: plugin, hint }));
    }
  }
}

const shorten = (list: readonly string[]) =>
  list.length > MOST_SHOWN ? [...list.slice(0, MOST_SHOWN), `and ${list.length - MOST_SHOWN} more`] : list;

/** Gives the outputs that a browser may load with a stylesheet: pages, and the scripts that pages load. */
function usersAmong(outputs: readonly Surveyed[], files: readonly Surveyed[], paths: ReadonlyMap<Surveyed, string>) {
  const firstNames = new Map([...paths].map(([file, path]) => [nameOf(path), nameOf(file.path)]));
  // A fingerprinted stylesheet is known by the name that it had before it was purged.
  const added = new Set<Surveyed>(
    outputs.map((file) => ({ ...file, names: file.names.map((name) => firstNames.get(name) ?? name) })),
  );
  const all = [...files, ...added];
  const pages = all.filter(({ kind }) => kind === "page");
  const loads = pages.map(reachOf(all)).filter((loaded) => [...loaded].some((file) => added.has(file)));
  const usersIn = (loaded: Set<Surveyed>, stylesheet: Surveyed) =>
    [...loaded].filter((file) => added.has(file) && (file.isFragment || loaded.has(stylesheet)));
  return (stylesheet: Surveyed) => [...new Set(loads.flatMap((loaded) => usersIn(loaded, stylesheet)))];
}

/** The classes and ids that `more` would have kept in a stylesheet. */
function droppedNames(css: string, { words, keep = [] }: NonNullable<Purged["how"]>, more: Partial<Words>[]): string[] {
  const both = mergeWords([words, ...more]);
  const [wasUsed, isUsed] = [usage(words, keep), usage(both, keep)];
  const names = tokenize(purge(css, both, keep)).flatMap(({ type, text }, index, tokens) => {
    if (type === "hash") return decodeEscapes(text.slice(1));
    return type === "word" && tokens[index - 1]?.text === "." ? decodeEscapes(text) : [];
  });
  return [...new Set(names)].filter((name) => isUsed(name) && !wasUsed(name));
}
