import { posix } from "node:path";
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { isTable } from "../../../base/data/data.ts";
import { Mistake } from "../../../base/diagnostic.ts";
import { childPath, climbs, folderOf } from "../../../base/paths.ts";
import { FileError } from "../../../base/text-error.ts";
import type { ProjectFiles, Resolver } from "./resolve.ts";

export interface Tsconfig {
  /** The options that change what esbuild writes. */
  compilerOptions: Record<string, unknown>;
  baseUrl?: string;
  /** A target starts from `baseUrl` or else `folder`, or with `/` in front from the project root. */
  paths?: { patterns: Record<string, string[]>; folder: string };
}

const within = (folder: string, path: string) => posix.join(path.startsWith("/") ? "." : folder, `./${path}`);

/** The tsconfig.json or jsconfig.json that is nearest above a file, within the project. */
export function tsconfigFor(file: string, files: ProjectFiles, resolver: Resolver): Tsconfig {
  for (let folder = climbs(file) ? "." : folderOf(file); ; folder = folderOf(folder)) {
    const paths = ["tsconfig.json", "jsconfig.json"].map((name) => childPath(folder, name));
    const path = paths.find((each) => files.kindOf(each) === "file");
    if (path) return load([path], files, resolver);
    if (folder === ".") return { compilerOptions: {} };
  }
}

/** The first of `chain`, which the others extend. */
function load(chain: [string, ...string[]], files: ProjectFiles, resolver: Resolver): Tsconfig {
  const [path] = chain;
  const [text, errors] = [files.read(path), [] as ParseError[]];
  const data = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
  if (errors[0]) throw new FileError(`invalid JSON: ${printParseErrorCode(errors[0].error)}`, path, errors[0].offset);

  const bases = [data.extends ?? []].flat().map((name): Tsconfig => {
    try {
      const base = resolver.resolve(String(name), path, "tsconfig").path ?? path;
      if (chain.includes(base)) throw new Mistake(`${base} extends itself`);
      return load([base, ...chain], files, resolver);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      throw new FileError(error.message, path, text.indexOf('"extends"'), [], error.details.hint);
    }
  });
  const { baseUrl, paths, ...compilerOptions } = data.compilerOptions ?? {};
  const own: Tsconfig = { compilerOptions };
  // `${configDir}` is the folder of the config that extends all the others.
  const expand = (each: unknown) =>
    String(each).replace(/^\$\{configDir\}/, () => `/${folderOf(chain.at(-1) ?? path)}`);
  if (typeof baseUrl === "string") own.baseUrl = within(folderOf(path), expand(baseUrl));
  if (isTable(paths)) {
    const patterns = Object.entries(paths).map(([pattern, targets]) => [pattern, [targets].flat().map(expand)]);
    own.paths = { patterns: Object.fromEntries(patterns), folder: folderOf(path) };
  }
  const options = Object.assign({}, ...[...bases, own].map((each) => each.compilerOptions));
  return Object.assign({}, ...bases, own, { compilerOptions: options });
}

/** The paths that `paths` and `baseUrl` offer for a bare specifier, best first. */
export function aliasesOf(specifier: string, { baseUrl, paths }: Tsconfig): string[] {
  const matches = Object.entries(paths?.patterns ?? {}).flatMap(([pattern, targets]) => {
    const [start = "", end] = pattern.split("*");
    const rest = specifier.slice(start.length);
    if (!specifier.startsWith(start) || (end === undefined ? rest !== "" : !rest.endsWith(end))) return [];
    const star = rest.slice(0, rest.length - (end?.length ?? 0));
    const rank = end === undefined ? specifier.length + 1 : start.length;
    return { rank, targets: targets.map((target) => target.replace("*", () => star)) };
  });
  const targets = matches.sort((a, b) => b.rank - a.rank)[0]?.targets.filter((each) => !each.endsWith(".d.ts")) ?? [];
  const all = baseUrl === undefined ? targets : [...targets, specifier];
  return all.map((target) => within(baseUrl ?? paths?.folder ?? ".", target));
}
