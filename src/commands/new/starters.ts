import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { installed } from "../../base/installation.ts";
import { childPath } from "../../base/paths.ts";

export const starters = ["minimal", "blog", "manual", "portfolio"];

/** What building a starter where it stands leaves behind. */
const LEFTOVER = /^(?:webby|\.webby)$/;

/** Whether a file of the blog starter is a sample. The `_` files that keep its folders in git are not. */
export const isSample = (path: string): boolean => /^(?:posts|pages)\/[^_]/.test(path);

/** Hands each of a starter's files that `keeps` accepts to `write`. Paths have forward slashes. */
export function copyStarter(
  name: string,
  write: (path: string, content: Buffer) => void,
  keeps: (path: string) => boolean = () => true,
): void {
  const root = installed(`starters/${name}`);
  function copyFolder(folder: string): void {
    for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
      const path = childPath(folder, entry.name);
      if (LEFTOVER.test(path)) continue;
      if (entry.isDirectory()) copyFolder(path);
      else if (keeps(path)) write(path, readFileSync(join(root, path)));
    }
  }
  copyFolder(".");
}
