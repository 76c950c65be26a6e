import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { lazy } from "./memo.ts";

/** webby's own folder, which is one step up from the bundle and two from this source. */
const home = lazy(() => {
  const above = dirname(dirname(fileURLToPath(import.meta.url)));
  return existsSync(join(above, "package.json")) ? above : dirname(above);
});

export const installed = (path: string): string => join(home(), path);

export const version = lazy((): string => JSON.parse(readFileSync(installed("package.json"), "utf8")).version);

/** Changes with any change to webby's code, released or not. */
export const edition = lazy(() => `${version()} ${readFileSync(installed("dist/edition"), "utf8")} ${process.version}`);
