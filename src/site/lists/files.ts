import { statSync } from "node:fs";
import { attempt, type Found } from "../../base/disk.ts";
import { childPath, endingOf, isClutter, isGlob, isUnder, nameOf, sortedNaturally } from "../../base/paths.ts";
import type { Maybe } from "../../base/promises.ts";
import type { Reader } from "../../base/reader.ts";
import { query } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import type { RenderContext } from "../render/context.ts";

type File = { path: string; name: string; size: number };

/** The folder to search, and a glob from there. A folder that exists is taken as spelled, even `Rome [2024]`. */
function splitGlob(pattern: string, reader: Reader): [folder: string, glob: string] {
  const segments = pattern.split("/");
  let folder = ".";
  for (const [index, segment] of segments.entries()) {
    if (!reader.exists(childPath(folder, segment), "folder")) return [folder, segments.slice(index).join("/")];
    folder = childPath(folder, segment);
  }
  return [folder, "**"];
}

/** The paths of the files under a folder, down to that depth. What a build writes is never among them. */
function filesUnder(top: string, depth: number, { project, disk }: Site, reader: Reader): string[] {
  const outputs = [project.out, project.usualOut ?? project.out];
  function visit(folder: string, around: readonly Found[]): string[] {
    return reader.names(folder).flatMap((name) => {
      const path = childPath(folder, name);
      const found = name[0] === "." || name === "node_modules" || isClutter(name) ? undefined : disk.find(path);
      if (!found || outputs.some((out) => isUnder(found.real, out) && !isUnder(disk.root, out))) return [];
      if (!found.isFolder) return path;
      const isCircle = around.some(({ real }) => isUnder(real, found.real));
      return isCircle || around.length >= depth ? [] : visit(path, [...around, found]);
    });
  }
  return visit(top, [disk.require(top)]);
}

/** Cameras write `.JPG`. */
const withLowerEnding = (path: string) => path.slice(0, path.length - endingOf(path).length) + endingOf(path);

/** The files that match a glob. */
const filesQuery = query<string, File[]>({
  name: "files",
  keep: "cache",
  async run(pattern, { site, reader }) {
    const [folder, glob] = splitGlob(pattern, reader);
    const matches = (await import("picomatch")).default(glob);
    const depth = glob.includes("**") ? Number.POSITIVE_INFINITY : glob.split("/").length;
    const paths = filesUnder(folder, depth, site, reader).filter((path) => {
      const rest = folder === "." ? path : path.slice(folder.length + 1);
      return matches(rest) || matches(withLowerEnding(rest));
    });
    return sortedNaturally(paths, (path) => path).map((path) => {
      const stats = attempt(path, () => statSync(site.disk.require(path).real));
      reader.stamp(path, stats);
      return { path: `/${path}`, name: nameOf(path), size: stats.size };
    });
  },
});

export function listFiles(pattern: string, context: RenderContext): Maybe<File[]> {
  context.requireSite();
  if (!isGlob(pattern) && !context.reader.exists(pattern)) context.site.disk.require(pattern);
  return context.ask(filesQuery, pattern.normalize());
}
