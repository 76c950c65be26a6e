import { statSync } from "node:fs";
import { fail, Mistake } from "../../../base/diagnostic.ts";
import { Disk } from "../../../base/disk.ts";
import { folderOf, isWithin, nameOf } from "../../../base/paths.ts";
import { realPlace } from "../../../config/project.ts";
import { Conversion } from "../conversion.ts";
import type { Report } from "../report.ts";
import { heedSignals } from "../temporary.ts";

export const UPLOADS = { path: "uploads", output: "wp-content/uploads", mode: "copy" } as const;

/** A server would run these, or they were never meant for readers. */
const NOT_MEDIA = /(?:^|\/)\.|\.(?:php\d?|phtml|phar|cgi|sql|log)(?:\.|$)/i;

export function checkUploads(folder: string): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw fail(`${folder} is not a folder`);
}

/** Copies the media, and gives their paths in the folder. */
export async function copyUploads(folder: string, conversion: Conversion, report: Report): Promise<Set<string>> {
  const old = new Conversion(conversion.options, new Disk(realPlace(folder)), conversion.folder);
  const files = old.files();
  // Shops and backup plugins keep private files here, behind a rule that a static site would lose.
  const closed = files.filter((path) => {
    if (nameOf(path) !== ".htaccess" || folderOf(path) === ".") return false;
    const rules = old.bytes(path).toString();
    return /deny from all|require all denied/i.test(rules) && !/<Files/i.test(rules);
  });
  const copied = new Set<string>();
  const leave = (path: string) =>
    report.add("these uploads are private, unreadable or not media, and are left out", path);
  for (const { path = "" } of old.diagnostics) leave(path);
  for (const path of files) {
    await heedSignals();
    try {
      if (NOT_MEDIA.test(path) || closed.some((rules) => isWithin(path, folderOf(rules)))) leave(path);
      else {
        old.copy(path, `${UPLOADS.path}/${path.normalize()}`);
        copied.add(path.normalize());
      }
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      leave(path);
    }
  }
  conversion.count("media file", copied.size);
  return copied;
}
