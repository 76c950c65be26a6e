import { existsSync } from "node:fs";
import { fail, isSystemError, reasonOf } from "../../../base/diagnostic.ts";
import type { Conversion, Importer } from "../conversion.ts";
import { Report } from "../report.ts";
import type { Origin } from "./blog.ts";
import { Links } from "./links.ts";
import { checkPattern } from "./permalinks.ts";
import { placeAll } from "./places.ts";
import { Posts } from "./posts.ts";
import { writeProject } from "./project.ts";
import { survey } from "./survey.ts";
import { checkUploads, copyUploads } from "./uploads.ts";

async function open(conversion: Conversion): Promise<Origin> {
  const { source, prefix } = conversion.options;
  // A mistyped URL may still hold a password, so it must not be reported as a missing file.
  const isUrl = /^[a-z]{2,}:|:.*@/is.test(source) && !existsSync(source);
  if (isUrl) return (await import("./database.ts")).openDatabase(source, prefix);
  if (prefix !== undefined) throw fail("--prefix is for a database, not an export file", undefined, 2);
  return (await import("./export-file.ts")).openExport(conversion);
}

async function convertFrom(origin: Origin, conversion: Conversion): Promise<void> {
  const { permalink, uploads } = conversion.options;
  const report = new Report();
  const whole = await survey(origin, conversion, report);
  const placed = placeAll(whole, permalink, report);
  const media = uploads === undefined ? undefined : await copyUploads(uploads, conversion, report);
  const posts = new Posts(conversion, whole, new Links(whole, placed, media, report), report);
  await origin.read((item) => {
    const place = placed.places.get(item.key);
    try {
      if (place) posts.write(item, place);
    } catch (error) {
      // A full disk is not one post's fault.
      if (isSystemError(error) && error.code !== "ENAMETOOLONG") throw error;
      const post = `${item.type} ${item.id} at /${place?.address}`;
      report.add("these could not be converted, and are left out", `${post} (${reasonOf(error)})`);
    }
  });
  writeProject(conversion, whole, placed, posts.hasLongExcerpt);
  for (const [message, places] of report.finish(conversion)) conversion.warn(`${message}: ${places}`);
}

export const importer: Importer = {
  readsItself: true,
  flags: { prefix: "optional", permalink: "optional", uploads: "optional" },
  async convert(conversion) {
    const { permalink, uploads } = conversion.options;
    if (permalink !== undefined) checkPattern(permalink, "--permalink");
    if (uploads !== undefined) checkUploads(uploads);
    const origin = await open(conversion);
    try {
      await convertFrom(origin, conversion);
    } finally {
      origin.close?.();
    }
  },
};
