import { pathOfAddress, splitUrl } from "../../base/addresses.ts";
import { isInPackage, resolvePath } from "../../base/paths.ts";
import { quietly } from "../../base/quietly.ts";
import { rewriteUrls } from "../../markup/references.ts";
import { moduleFolders } from "./sass-resolve.ts";
import type { CodeOptions } from "./types.ts";

/**
 * Sass leaves URLs as they are, though one in a package or a partial may start from that file's folder, and one in a plain
 * `@import` may name a package. Each of those becomes its file's URL. `sourceAt` tells which file wrote a place in the CSS.
 */
export function withFileUrls(
  css: string,
  loaded: string[],
  sourceAt: (line: number, column: number) => string | undefined,
  { file, exists, urlOf }: CodeOptions,
): string {
  const isFile = (path: string) => quietly(() => exists(path)) === true;

  function fileFor(path: string, offset: number): string | undefined {
    const near = resolvePath(path, file);
    if (isFile(near)) return isInPackage(near) ? near : undefined;
    const found = [...new Set(loaded.map((from) => resolvePath(path, from)))].filter(isFile);
    if (found.length > 1) {
      const lines = css.slice(0, offset).split("\n");
      const from = sourceAt(lines.length - 1, lines.at(-1)?.length ?? 0);
      if (from && found.includes(resolvePath(path, from))) return resolvePath(path, from);
    }
    if (found[0] || path.startsWith(".")) return found[0];
    return moduleFolders(file)
      .map((folder) => `${folder}/${path.replace(/^~/, "")}`)
      .find(isFile);
  }

  return rewriteUrls(css, "css", (url, { offset }) => {
    const [path, suffix = ""] = splitUrl(url.replace(/^pkg:/, "~")) ?? [];
    const found = path && !path.startsWith("/") && fileFor(pathOfAddress(path), offset);
    return found ? urlOf(found) + suffix : url;
  });
}
