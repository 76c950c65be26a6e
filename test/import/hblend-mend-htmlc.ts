import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { folderWith, readTree, webby } from "../support/sites.ts";

function run(tool, files, args) {
  const old = folderWith(files);
  return { project: join(old, "../new"), ...webby(old, ["import", tool, ".", "--to", "../new", ...args]) };
}

/** Imports a project, which must then build without a word, minified or not. `out` is the unminified site. */
export function imported(tool, files, args = []) {
  const { project, status, stdout, stderr } = run(tool, files, args);
  expect(status, stderr).toBe(0);
  const sources = readTree(project);
  const [minified, out] = [[], ["--no-minify"]].map((flags) => {
    const built = webby(project, flags);
    expect(built.stderr).not.toMatch(/error|warning/);
    expect(built.status).toBe(0);
    return readTree(join(project, "webby"));
  });
  return { sources, out, minified, said: stdout + stderr };
}

/** The message for a project that cannot be imported. */
export function refusal(tool, files, args = []) {
  const { project, status, stderr } = run(tool, files, args);
  expect(status).toBe(1);
  expect(existsSync(project)).toBe(false);
  return stderr;
}
