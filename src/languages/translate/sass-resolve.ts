import { posix } from "node:path";
import { exports as exported } from "resolve.exports";
import { quietly } from "../../base/quietly.ts";
import { TextError } from "../../base/text-error.ts";

export interface Files {
  exists(path: string): boolean;
  read(path: string): string;
}

const ENDING = /\.(?:sass|scss|css)$/i;

/** The file that a load means. It never gives up quietly, as Sass would go on to search `SASS_PATH` on the disk. */
export function resolve(url: string, from: string, isImport: boolean, files: Files): string {
  if (/^(?!pkg:)[a-z][a-z\d+.-]*:|^\/\//i.test(url)) {
    throw new TextError(`cannot load "${url}"`, 0, "write a path from this file, or from the project's root with /");
  }
  const written = decodeURIComponent(url);
  const find = (path: string): string | undefined => {
    for (const names of candidates(path, isImport)) {
      const found = names.flatMap((name) => [name, partial(name)]).filter((name) => files.exists(name));
      if (found.length > 1) throw new TextError(`"${written}" could be ${found.join(" or ")}`, 0, "rename one of them");
      if (found[0]) return found[0];
    }
    return undefined;
  };
  const path = posix.join(written.startsWith("/") ? "." : posix.dirname(from), written);
  const near = written.startsWith("pkg:") ? undefined : find(path);
  if (near) return near;

  const [, prefix, name, rest = ""] = /^(pkg:|~)?((?:@[^/]+\/)?[^./][^/]*)(\/.*)?$/.exec(written) ?? [];
  let hint = prefix
    ? `install ${name} in the project's node_modules`
    : `it would be at ${path}, as a file or a partial`;
  for (const folder of name ? moduleFolders(from).map((each) => `${each}/${name}`) : []) {
    const manifest = `${folder}/package.json`;
    const isInstalled = files.exists(manifest);
    for (const entry of [...(isInstalled ? entriesOf(manifest, rest, files) : []), rest]) {
      const found = find(posix.join(folder, entry));
      if (found) return found;
    }
    if (!isInstalled) continue;
    hint = rest ? `${folder} has no such file` : `${folder} names no main stylesheet: write the path of one in it`;
    break;
  }
  throw new TextError(`cannot find the stylesheet "${written}"`, 0, hint);
}

/** Where a file's packages may be, nearest first. The search ends at the project's root. */
export function moduleFolders(from: string): string[] {
  const folders: string[] = [];
  for (let folder = posix.dirname(from); !/^\.(?:\.|$)/.test(folder); folder = posix.dirname(folder)) {
    if (posix.basename(folder) !== "node_modules") folders.push(`${folder}/node_modules`);
  }
  // pnpm keeps a package's own dependencies out of the project's sight.
  return [...folders, "node_modules", ...(from.includes("node_modules/") ? ["node_modules/.pnpm/node_modules"] : [])];
}

/** The stylesheets that a package offers for a path within it, such as `/theme`, or for itself. */
function entriesOf(manifest: string, rest: string, files: Files): string[] {
  const text = files.read(manifest);
  const fields = quietly(() => JSON.parse(text)) ?? {};
  // As in Sass's own importer, `exports` may name the file with its ending, as a partial, or as an index.
  const names = candidates(rest || "/index", false).flat();
  const subpaths = [rest, ...names, ...names.map(partial)];
  // Many packages ship stylesheets that their `exports` leave out, for which the library throws.
  const entries = subpaths.flatMap(
    (subpath): unknown[] =>
      quietly(() => exported(fields, `.${subpath}`, { conditions: ["sass", "style"], unsafe: true })) ?? [],
  );
  if (!rest) entries.push(fields.sass, /\.s[ac]ss$/.test(fields.main) && fields.main, fields.style, fields.main);
  return entries.filter((entry): entry is string => typeof entry === "string" && ENDING.test(entry));
}

const partial = (path: string) => posix.join(posix.dirname(path), `_${posix.basename(path)}`);

/** Groups of names, in the order Sass tries them. Two files in one group are a clash. */
function candidates(path: string, isImport: boolean): string[][] {
  const marks = isImport ? [".import", ""] : [""];
  const [ending] = ENDING.exec(path) ?? [];
  if (ending) return marks.map((mark) => [path.slice(0, -ending.length) + mark + ending]);
  return [path, posix.join(path, "index")]
    .flatMap((stem) => marks.map((mark) => stem + mark))
    .flatMap((stem) => [[`${stem}.sass`, `${stem}.scss`], [`${stem}.css`]]);
}
