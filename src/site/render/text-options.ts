import { isHostRules } from "../../base/host-files.ts";
import type { Maybe } from "../../base/promises.ts";
import { query } from "../../engine/query.ts";
import { formatOf, typeOfPath } from "../../languages/formats.ts";
import type { Language } from "../../markup/escape-context.ts";
import { hashesIn, policiesInHeaders } from "../../markup/policy.ts";
import type { Piece } from "../../template/pieces.ts";
import type { TextOptions } from "../../template/text/minify.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { loadBundler } from "../feature.ts";
import type { RenderContext } from "./context.ts";
import { spacedSelectors } from "./spacing.ts";

/** With `bundle`, and in TypeScript, a script gets what it imports. */
export const bundleImports = (flat: Flat[], language: Language, context: RenderContext): Maybe<Flat[]> =>
  context.options.settings.bundle || formatOf(context.file.type).isTranspiled
    ? loadBundler().then((bundler) => bundler.bundleOutput(flat, language, context))
    : flat;

/** How an output in that language is laid flat and minified. */
export const textOptionsOf = (context: RenderContext, language: Language, pieces: readonly Piece[] = []): TextOptions =>
  context.textOptions({
    isXml: language === "xml" || typeOfPath(context.options.location.output) === "xml",
    isRules: isHostRules(context.options.location.output),
    isAllXml: language === "xml" && !pieces.some(({ kind }) => kind === "part" || kind === "raw"),
    headerHashes: language === "html" ? context.work.askNow(headerHashesQuery, null) : undefined,
    spacedSelectors: (urls) => spacedSelectors(urls, context),
  });

/** The hashes in the security policies of the site's header files. Code that has one must keep its bytes. */
const headerHashesQuery = query<null, string[]>({
  name: "header hashes",
  keep: "build",
  run: (_, { site, reader }) =>
    ["_headers", ".htaccess"]
      .flatMap((name) => site.find("jobs to", name, reader))
      .flatMap(({ source }) => policiesInHeaders(String(reader.bytes(source))).flatMap(hashesIn)),
});
