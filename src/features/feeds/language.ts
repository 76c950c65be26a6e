import { childPath } from "../../base/paths.ts";
import type { Job } from "../../engine/job.ts";
import type { Entry } from "../../site/lists/entry.ts";
import { pagesOf } from "../../site/pages/metadata.ts";
import type { RenderContext } from "../../site/render/context.ts";
import type { Value } from "../../template/values.ts";

/** A page's `lang`, or else its target's, if that is a language's code. */
function codeOf(own: Value, { settings }: Job): string | undefined {
  const lang = own ?? settings.vars.lang;
  return typeof lang === "string" && /^[a-z]{2,3}(?:[-_][a-z\d]{1,8})*$/i.test(lang)
    ? lang.replaceAll("_", "-")
    : undefined;
}

/** The language that all of a feed's pages have. */
export async function languageOfFeed(entries: Entry[], context: RenderContext): Promise<string | undefined> {
  const languages = new Set<string | undefined>();
  for (const entry of entries) languages.add(codeOf(await entry.get("lang", context), entry.job));
  return languages.size === 1 ? [...languages][0] : undefined;
}

/** The topmost folder above a page whose index is in this language, or else the site's root. */
export async function homeOf(language: string, { job }: Entry, context: RenderContext): Promise<string> {
  const { site } = context;
  const names = job.output.split("/");
  for (const folder of names.map((_, depth) => names.slice(0, depth).join("/"))) {
    for (const index of site.find("jobs to", childPath(folder || ".", "index.html"), context.reader)) {
      const [page] = index.mode === "compile" ? (await pagesOf(index, context.work)).pages : [];
      if (codeOf(page?.fields.lang, index) === language) return folder && `${folder}/`;
    }
  }
  return "";
}
