import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { folderWith, readTree, webby } from "./sites.ts";

function run(tool, files, args, folders = []) {
  const old = folderWith(files);
  for (const folder of folders) mkdirSync(join(old, folder), { recursive: true });
  return { project: join(old, "../new"), ...webby(old, ["import", tool, ".", "--to", "../new", ...args]) };
}

/**
 * Imports a project, which must then build without a word, minified or not. `out` is the unminified site.
 * `folders` are empty ones in the old project, and `env` is for the builds.
 */
export function imported(tool, files, args = [], { folders = [], env = {} } = {}) {
  const { project, status, stderr } = run(tool, files, args, folders);
  expect(status, stderr).toBe(0);
  const sources = readTree(project);
  const [minified, out] = [[], ["--no-minify"]].map((flags) => {
    expect(webby(project, ["--quiet", ...flags], { env })).toMatchObject({ status: 0, stderr: "" });
    return readTree(join(project, "webby"));
  });
  return { project, sources, out, minified, said: stderr };
}

/** The message for a project that cannot be imported. */
export function refusal(tool, files, args = []) {
  const { project, status, stderr } = run(tool, files, args);
  expect(status).toBe(1);
  expect(existsSync(project)).toBe(false);
  return stderr;
}

/** A site without what an importer adds that no reader sees: line breaks and empty comments, unless told otherwise. */
export const stripped = (out, unseen = /\n *|<!---->/g) =>
  Object.fromEntries(Object.entries<string>(out).map(([path, text]) => [path, text.replace(unseen, "")]));
