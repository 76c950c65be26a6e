import { decodeEscapes, tokenize } from "../../markup/css-tokens.ts";
import { isHtml } from "../../source/addresses.ts";
import { type Diagnostic, diagnose } from "../../source/diagnostic.ts";
import { nameOf } from "../../source/paths.ts";
import { purge } from "../../weight/purge.ts";
import { usage } from "../../weight/usage.ts";
import { mergeWords, type Words } from "../../weight/words.ts";
import { type Build, derive, filesOf } from "./files.ts";
import type { Purged } from "./stylesheets.ts";
import { reachOf, type Surveyed, survey, textOf } from "./survey.ts";

/** What `purge` did before the plugins' `outputs` ran. */
export interface Optimized {
  files: readonly Surveyed[];
  /** The path that each held file ended up with. */
  paths: ReadonlyMap<Surveyed, string>;
  stylesheets: ReadonlyMap<Surveyed, Purged>;
}

const MOST_SHOWN = 20;

/**
 * Warns of the classes that only a plugin's pages and scripts use. They cannot be kept unasked:
 * `outputs` gets the finished pages, which hold the fingerprints of the finished stylesheets.
 */
export async function checkPluginOutputs(build: Build, optimized: Optimized): Promise<Diagnostic[]> {
  const done = build.done.filter(([{ mode, subject }]) => mode === "step" && subject === "pluginOutputs");
  const outputs: Surveyed[] = [];
  for (const file of filesOf({ ...build, done }).all) {
    // Not data, as the prose of a search index would match many classes by chance.
    const surveyed = (isHtml(file.path) || /\.[mc]?js$/i.test(file.path)) && (await survey(build, file));
    if (surveyed) outputs.push(surveyed);
  }
  if (outputs.length === 0) return [];

  const warnings: Diagnostic[] = [];
  const usedWith = filesUsedWith(outputs, optimized);
  for (const plugin of new Set(outputs.map(({ job }) => job.source))) {
    const own = [...usedWith].filter(([{ job }]) => job.source === plugin);
    const warn = (message: string, hint: string) => warnings.push(diagnose("warning", message, { at: plugin, hint }));

    for (const [file, { how }] of optimized.stylesheets) {
      const users = own.filter(([, others]) => others.has(file));
      if (!how || users.length === 0) continue;
      const more = mergeWords(users.map(([{ words = {} }]) => words));
      const find = async () => droppedNames(await textOf(build, file), how, more);
      const names = (await derive(build, "dropped", file, [how, more], find)) ?? [];
      if (names.length === 0) continue;
      const path = optimized.paths.get(file) ?? file.path;
      warn(
        `purge dropped rules from ${path} that this plugin's outputs use: ${shorten(names).join(", ")}`,
        `outputs runs after purge, so list them, as in purge = { keep = [${JSON.stringify(names[0])}] }`,
      );
    }
  }
  return warnings;
}

const shorten = (list: readonly string[]) =>
  list.length > MOST_SHOWN ? [...list.slice(0, MOST_SHOWN), `and ${list.length - MOST_SHOWN} more`] : list;

/** For each output that is a page, or a script that a page loads: the files that a browser may load with it. */
function filesUsedWith(outputs: readonly Surveyed[], { files, paths }: Optimized): Map<Surveyed, Set<Surveyed>> {
  const firstNames = new Map([...paths].map(([file, path]) => [nameOf(path), nameOf(file.path)]));
  // A fingerprinted stylesheet is known by the name that it had before it was purged.
  const added = new Set<Surveyed>(
    outputs.map((file) => ({ ...file, names: file.names.map((name) => firstNames.get(name) ?? name) })),
  );
  const all = [...files, ...added];
  const reach = reachOf(all);
  const usedWith = new Map<Surveyed, Set<Surveyed>>();
  for (const page of all.filter(({ kind }) => kind === "page")) {
    const loaded = reach(page);
    for (const file of loaded) {
      if (!added.has(file)) continue;
      const others = usedWith.get(file) ?? new Set();
      for (const other of file.isFragment ? all : loaded) others.add(other);
      usedWith.set(file, others);
    }
  }
  return usedWith;
}

/** The classes and ids that `more` would have kept in a stylesheet. */
function droppedNames(css: string, { words, keep = [] }: NonNullable<Purged["how"]>, more: Words): string[] {
  const both = mergeWords([words, more]);
  const [wasUsed, isUsed] = [usage(words, keep), usage(both, keep)];
  const names = tokenize(purge(css, both, keep)).flatMap(({ type, text }, index, tokens) => {
    if (type === "hash") return decodeEscapes(text.slice(1));
    return type === "word" && tokens[index - 1]?.text === "." ? decodeEscapes(text) : [];
  });
  return [...new Set(names)].filter((name) => isUsed(name) && !wasUsed(name));
}
