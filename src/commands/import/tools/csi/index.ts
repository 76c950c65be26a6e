import { posix } from "node:path";
import { Mistake } from "../../../../base/diagnostic.ts";
import { childPath, folderOf, nameOf } from "../../../../base/paths.ts";
import type { TargetConfig } from "../../../../config/schema.ts";
import { isCompiled, isTranslated, typeOfPath } from "../../../../languages/formats.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { vacant } from "../../places.ts";
import { copyStatic, reportUnused, targetsFor } from "../../publishing.ts";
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
      if (isTranslated(typeOfPath(file) ?? "text") || /^_(?:redirects|headers)$/.test(name)) name += ".txt";
      const place = vacant(childPath(folderOf(file), name), (each) => each !== file && taken.has(each));
      taken.add(place);
      return [file, place];
    }),
  );
}

function evaluatedTargets(
  pages: readonly string[],
  places: ReadonlyMap<string, string>,
  survey: Survey,
): TargetConfig[] {
  const inPlace = pages.filter((page) => places.get(page) === page);
  const mode = pages.every((page) => isCompiled(places.get(page) as string)) ? undefined : "compile";
  const renamed = pages.filter((page) => places.get(page) !== page);
  const targets = new Map(
    [
      ...targetsFor("pages", inPlace, mode),
      ...renamed.map((page) => ({ path: `pages/${places.get(page)}`, output: page, mode: "compile" as const })),
    ].map((target): [string, TargetConfig] => [target.path, target]),
  );
  for (const page of survey.withHtml) {
    // Plain text has no minifier, but an `.html` file included in it would be minified as HTML.
    const path = `pages/${places.get(page)}`;
    if (!typeOfPath(path)) targets.set(path, { path, ...targets.get(path), minify: false });
  }
  return [...targets.values()];
}

/** No file records csi's `--ext`, so it is easily forgotten. Each ending gets one warning. */
function reportUnevaluated(conversion: Conversion, copied: readonly string[]): void {
  const reported = new Set<string>();
  for (const file of copied) {
    const ending = posix.extname(file) || nameOf(file);
    if (reported.has(ending)) continue;
    try {
      const source = conversion.read(file);
      const offset = source.text.search(LIKELY_DIRECTIVE);
      if (offset < 0) continue;
      reported.add(ending);
      const hint = `to evaluate such files, import again with --ext ${ending}`;
      conversion.warn("this looks like a directive, but the file is only copied", { source, offset }, hint);
    } catch (error) {
      // A file that is not text holds no directives.
      if (!(error instanceof Mistake)) throw error;
    }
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
      conversion.write(`pages/${places.get(from)}`, writer.source(from, file));
      conversion.count(pages.has(from) ? "page" : writer.layouts.has(from) ? "layout" : "include");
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
