import { posix } from "node:path";
import { Mistake } from "../../../../base/diagnostic.ts";
import { childPath, folderOf, nameOf } from "../../../../base/paths.ts";
import type { TargetConfig } from "../../../../config/schema.ts";
import { isCompiled, typeOfPath } from "../../../../languages/formats.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { vacant } from "../../places.ts";
import { copyStatic, mergeTargets, reportUnused, targetsFor, wouldTranslate } from "../../publishing.ts";
import { LIKELY_DIRECTIVE } from "./parse.ts";
import { Survey } from "./survey.ts";
import { Writer } from "./write.ts";

const isPartial = (file: string) => nameOf(file).startsWith("_");

/** Where each evaluated file goes under `pages/`: at its old path, unless webby would treat it otherwise there. */
function placesOf(survey: Survey, pages: ReadonlySet<string>): Map<string, string> {
  const taken = new Set([...survey.files.keys(), ...survey.named()]);
  return new Map(
    Array.from(survey.files.keys(), (file) => {
      let name = `${pages.has(file) || isPartial(file) ? "" : "_"}${nameOf(file)}`;
      // webby would translate the first, and publish the others.
      if (wouldTranslate(file) || /^_(?:redirects|headers)$/.test(name)) name += ".txt";
      const place = vacant(childPath(folderOf(file), name), (each) => each !== file && taken.has(each));
      taken.add(place);
      return [file, place];
    }),
  );
}

function evaluatedTargets(pages: string[], places: ReadonlyMap<string, string>, survey: Survey): TargetConfig[] {
  const pathOf = (page: string) => `pages/${places.get(page)}`;
  const inPlace = pages.filter((page) => places.get(page) === page);
  const renamed = pages.filter((page) => places.get(page) !== page);
  // Plain text has no minifier, but an `.html` file included in it would be minified as HTML.
  const unminified = Array.from(survey.withHtml, pathOf).filter((path) => !typeOfPath(path));
  return mergeTargets([
    ...targetsFor("pages", inPlace, pages.map(pathOf).every(isCompiled) ? undefined : "compile"),
    ...renamed.map((page) => ({ path: pathOf(page), output: page, mode: "compile" as const })),
    ...unminified.map((path) => ({ path, minify: false })),
  ]);
}

/** No file records csi's `--ext`, so it is easily forgotten. Each ending gets one warning. */
function reportUnevaluated(conversion: Conversion, copied: readonly string[]): void {
  const reported = new Set<string>();
  for (const file of copied) {
    const ending = posix.extname(file) || nameOf(file);
    if (reported.has(ending)) continue;
    const source = conversion.readIfText(file);
    const offset = source?.text.search(LIKELY_DIRECTIVE) ?? -1;
    if (!source || offset < 0) continue;
    reported.add(ending);
    const hint = `to evaluate such files, import again with --ext ${ending}`;
    conversion.warn("this looks like a directive, but the file is only copied", { source, offset }, hint);
  }
}

export const importer: Importer = {
  flags: { ext: "optional" },
  convert(conversion) {
    const files = conversion.files();
    const published = files.filter((file) => !isPartial(file));
    const pages = new Set(published.filter((file) => conversion.options.ext.some((end) => nameOf(file).endsWith(end))));
    const survey = new Survey(conversion, [...pages]);
    const places = placesOf(survey, pages);
    const writer = new Writer(conversion, survey, places);
    for (const [from, file] of survey.files) {
      const noun = pages.has(from) ? "page" : writer.layouts.has(from) ? "layout" : "include";
      conversion.write(`pages/${places.get(from)}`, writer.source(from, file), noun);
    }
    const copied = published.filter((file) => !pages.has(file));
    reportUnevaluated(conversion, copied);
    const unused = files.filter((file) => isPartial(file) && !survey.files.has(file));
    reportUnused(conversion, unused);
    for (const file of copied.filter((each) => nameOf(each).startsWith(".env")))
      conversion.warn("this is published, as csi did, but may hold secrets", file);
    const target = [...evaluatedTargets([...pages], places, survey), ...copyStatic(conversion, copied)];
    if (target.length === 0) throw new Mistake(`${conversion.options.source} holds no file that csi would publish`);
    conversion.configure({ target });
  },
};
