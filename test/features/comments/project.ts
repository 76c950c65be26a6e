import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { Disk } from "../../../src/base/disk.ts";
import { Reader } from "../../../src/base/reader.ts";
import { readComments } from "../../../src/features/comments/store.ts";

/** A folder that lasts for one test. */
export function makeProject(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "webby-comments-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  function write(path, text) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  for (const [path, text] of Object.entries(files)) write(path, text);
  return {
    root,
    write,
    read: (path) => readFileSync(join(root, path), "utf8"),
    comments: (page) => readComments(new Reader(new Disk(root)), undefined, page),
  };
}

export const stored = (id, more = {}) => ({
  id,
  name: "Reader",
  date: "2025-01-15T12:00:00Z",
  text: "Hello.",
  ...more,
});
