import { posix, relative, sep } from "node:path";

const UNTIDY = /\\|\/\/|(?:^|\/)\.{0,2}$|(?:^|\/)\.\.?\//;

/** A path as people type it, in the one form that webby uses: forward slashes, no `./`, no final slash. */
export const tidyPath = (path: string): string =>
  UNTIDY.test(path) ? posix.normalize(path.replaceAll("\\", "/")).replace(/(?<=.)\/$/, "") : path;

/** The project path that `path` names when the file `from` holds it. */
export const resolvePath = (path: string, from: string): string =>
  tidyPath(/^[/\\]/.test(path) ? path.replace(/^[/\\]+/, "") : childPath(folderOf(from), path));

export const relativePath = (root: string, absolute: string): string => tidyPath(relative(root, absolute));

export const folderOf = (path: string): string => (path.includes("/") ? path.slice(0, path.lastIndexOf("/")) : ".");

export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export const childPath = (folder: string, name: string): string => (folder === "." ? name : `${folder}/${name}`);

/** A file's ending in lower case, without the dot. */
export const endingOf = (path: string): string => posix.extname(path).slice(1).toLowerCase();

export const withoutEnding = (path: string): string => path.slice(0, path.length - posix.extname(path).length);

export const isIndex = (path: string): boolean => withoutEnding(nameOf(path)) === "index";

export const climbs = (path: string): boolean => path === ".." || path.startsWith("../");

/** Whether a project path is that folder or lies under it. */
export function isWithin(path: string, folder: string): boolean {
  if (folder === ".") return !climbs(path);
  return path === folder || (path.startsWith(`${folder}/`) && !climbs(path.slice(folder.length + 1)));
}

/** `isWithin` for absolute paths. */
export const isUnder = (path: string, folder: string): boolean =>
  path.startsWith(folder) && (path[folder.length] === sep || path === folder || folder.endsWith(sep));

/** Compares by code unit and never by locale, so that every machine sorts alike. */
export const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Sorts runs of digits by size, so that `2` comes before `10`, and ignores letter case. */
export function sortedNaturally<T>(items: readonly T[], textOf: (item: T) => string): T[] {
  const keyOf = (text: string) => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(30, "0"));
  return items
    .map((item) => ({ item, key: keyOf(textOf(item)) }))
    .sort((a, b) => byText(a.key, b.key) || byText(textOf(a.item), textOf(b.item)))
    .map(({ item }) => item);
}

export const isGlob = (path: string): boolean => /[*?[{]/.test(path);

/** An editor's backup, or a file manager's notes. */
export const isClutter = (name: string): boolean =>
  /~$|^#.*#$|\.(?:bak|orig|swp|swo)$|^(?:Thumbs\.db|desktop\.ini)$/i.test(name);

export const isInPackage = (path: string): boolean => /(?:^|\/)node_modules\//.test(path);
