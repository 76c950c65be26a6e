import { existsSync, lstatSync, readdirSync, readFileSync } from "node:fs";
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

/** The node_modules folders in which Node looks for webby's libraries, nearest first. */
function libraryFolders(folder: string): string[] {
  const own = `${folder}/node_modules`;
  const above = dirname(folder) === folder ? [] : libraryFolders(dirname(folder));
  return existsSync(own) ? [own, ...above] : above;
}

/** The version of a package, and those of the packages inside it. Parsing each manifest would take twice as long. */
function versionsIn(folder: string): string {
  const manifest = `${folder}/package.json`;
  if (!existsSync(manifest)) return "";
  const text = readFileSync(manifest, "utf8");
  const own = /"version"\s*:\s*"(\d[^"]*)/.exec(text)?.[1] ?? "";
  const nested = `${folder}/node_modules`;
  if (!text.includes('"dependencies"') || !existsSync(nested)) return own;
  const names = readdirSync(nested).flatMap((name) =>
    name[0] === "@" ? readdirSync(`${nested}/${name}`).map((each) => `${name}/${each}`) : name,
  );
  // A link is a package manager's way to share a package, and may lead back here.
  const copies = names.map((name) => `${nested}/${name}`).filter((path) => !lstatSync(path).isSymbolicLink());
  return [own, ...copies.map(versionsIn)].join();
}

/** Changes with any change to webby's code, released or not, and with the version of Node or of any library. */
export const edition = lazy(() => {
  // The bundler lists the libraries that a build may load from node_modules, and all that they depend on.
  const [code, ...libraries] = readFileSync(installed("dist/edition"), "utf8").split("\n");
  const folders = libraryFolders(home());
  const versions = libraries.map((name) => folders.reduce((found, each) => found || versionsIn(`${each}/${name}`), ""));
  return `${version()} ${code} ${process.version} ${versions.join(" ")}`;
});
