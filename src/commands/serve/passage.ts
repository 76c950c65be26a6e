import { accessSync, chmodSync, constants, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decode, decodeAs, encodingNamed, encodingOf, isBinary, withLineFeeds } from "../../base/decode.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { digest } from "../../base/hash.ts";
import { limits } from "../../base/limits.ts";
import { replaceFile } from "../../base/waiting.ts";
import type { Project } from "../../config/project.ts";
import { diskOf } from "../../engine/site.ts";
import { TEMPORARY } from "../../engine/state.ts";
import { typeOfPath } from "../../languages/formats.ts";
import { divide } from "../../site/pages/front-matter.ts";
import type { Stretch } from "../../template/text/editable.ts";
import { encoderFor } from "./encode.ts";

export const changedOnDisk = (path: string): Mistake =>
  new Mistake(`${path} has changed on disk since this page was built, and is left as it is`);

/** A text's lines, each with its own end. The last has none, and may be empty. */
function linesOf(text: string): string[] {
  const lines = text.match(/[^\r\n]*(?:\r\n?|\n)/g) ?? [];
  return [...lines, text.slice(lines.join("").length)];
}

/** Finds the settings under which the compiler read these bytes as the version that it marked. */
function readAsCompiled(bytes: Buffer, { path, version }: Stretch, { targets }: Project) {
  for (const { type: given, settings } of targets) {
    for (const type of new Set([typeOfPath(path), given])) {
      try {
        const options = { type, encoding: settings.encoding };
        const { source, start } = divide(decode(bytes, path, options));
        const encoding = encodingNamed(encodingOf(bytes, options) ?? "utf-8") as string;
        if (digest(source.text) === version) return { seen: source.text, bodyStart: start, encoding, options };
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
      }
    }
  }
  throw changedOnDisk(path);
}

/**
 * Where an offset into the text that the compiler saw falls in the file. The two have the same lines, but for their
 * ends, the indentation of a `--- |` body, and the name of a declared encoding.
 */
function offsetIn(lines: readonly string[], seen: string, offset: number, path: string): number {
  const above = seen.slice(0, offset).split("\n");
  const [before = "", after = ""] = [above.pop(), seen.slice(offset).split("\n", 1)[0]];
  const start = lines.slice(0, above.length).join("").length;
  const line = lines[above.length]?.replace(/[\r\n]+$/, "") ?? "";
  if (before === "" || line === before + after) return start + before.length;
  if (line.endsWith(before + after) || !line.startsWith(before)) {
    if (line.endsWith(after)) return start + line.length - after.length;
    throw new Mistake(`this Markdown cannot be told apart from the rest of its line in ${path}`);
  }
  return start + before.length;
}

/** Lines that stay at the top and the bottom keep their own ends, which may be mixed. The others get the usual one. */
function withEndsOf(old: string, text: string, usual: string): string {
  const [before, after] = [linesOf(old), linesOf(text)];
  const most = Math.min(before.length, after.length);
  const isSame = (index: number) => withLineFeeds(before.at(index) ?? "") === after.at(index);
  let [top, bottom] = [0, 0];
  while (top < most && isSame(top)) top++;
  while (top + bottom < most && isSame(-1 - bottom)) bottom++;
  const middle = after.slice(top, after.length - bottom).map((line) => line.replace("\n", usual));
  return [...before.slice(0, top), ...middle, ...before.slice(before.length - bottom)].join("");
}

/** Swaps the whole file in at once, unless that would part it from its other names or its owner. */
function overwrite(file: string, old: Buffer, bytes: Buffer, path: string): void {
  accessSync(file, constants.W_OK);
  const stats = statSync(file);
  const temporary = join(dirname(file), `${process.pid}-edit${TEMPORARY}`);
  try {
    writeFileSync(temporary, bytes, { flag: "wx", mode: 0o600, flush: true });
    chmodSync(temporary, stats.mode);
    const { uid, gid } = statSync(temporary);
    if (!readFileSync(file).equals(old)) throw changedOnDisk(path);
    if (stats.nlink === 1 && stats.uid === uid && stats.gid === gid) replaceFile(temporary, file);
    else {
      // The room that the copy took is the room that this needs.
      rmSync(temporary);
      writeFileSync(file, bytes);
    }
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** A marked stretch of Markdown, as it stands in its file. */
export class Passage {
  /** The Markdown, with line feeds only. */
  readonly text: string;
  /** The hash of the file's bytes. */
  readonly version: string;
  /** Whether it is all of its file but the front matter, rather than a block. */
  readonly isBody: boolean;
  /** Gives the stretch that the new text takes. */
  readonly replace: (text: string) => Stretch;

  constructor(
    project: Project,
    readonly stretch: Stretch,
  ) {
    const { path } = stretch;
    const disk = diskOf(project);
    const { bytes, hash } = disk.read(path, limits.source);
    const { seen, bodyStart, encoding, options } = readAsCompiled(bytes, stretch, project);
    const whole = decodeAs(bytes, encoding);
    const encode = encoderFor(encoding, path);
    const mark = ["", "\ufeff"].find((each) => (!each || /^utf/.test(encoding)) && encode(each + whole).equals(bytes));
    if (mark === undefined) throw new Mistake(`${path} is in ${encoding}, and saving would change other parts of it`);

    const lines = linesOf(whole);
    const isBody = stretch.start === bodyStart && stretch.end === seen.length;
    const start = offsetIn(lines, seen, stretch.start, path);
    const end = isBody ? whole.length : offsetIn(lines, seen, stretch.end, path);
    const old = whole.slice(start, end);
    this.text = withLineFeeds(old);
    this.version = hash;
    this.isBody = isBody;
    // A file may end on the last line of its front matter, which the body must not join.
    const lead = isBody && start > 0 && !/[\r\n]/.test(whole.charAt(start - 1)) ? "\n" : "";
    this.replace = (given) => {
      // What follows a block must stay on its own line.
      const text = lead + withLineFeeds(given) + (!isBody && /[\r\n]$/.test(old) && /[^\r\n]$/.test(given) ? "\n" : "");
      const usual = /\r\n?|\n/.exec(old + whole)?.[0] ?? "\n";
      const saved = encode(mark + whole.slice(0, start) + withEndsOf(old, text, usual) + whole.slice(end));
      if (isBinary(saved)) throw new Mistake(`this text holds control characters that would make ${path} binary`);
      const after = divide(decode(saved, path, options)).source.text;
      if (!saved.equals(bytes)) overwrite(disk.require(path).real, bytes, saved, path);
      return {
        path,
        start: stretch.start + lead.length,
        end: stretch.end + after.length - seen.length,
        version: digest(after),
      };
    };
  }
}
