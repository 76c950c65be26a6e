import { pathOfAddress } from "../../base/addresses.ts";
import { diagnose, Mistake, type Source, type Span } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { climbs, isInPackage } from "../../base/paths.ts";
import type { Reader } from "../../base/reader.ts";
import { query } from "../../engine/query.ts";
import { isCompiled, typeOfPath } from "../../languages/formats.ts";
import { findReferences } from "../../markup/references.ts";
import { assetQuery, expectedAddress, follow, publishAsset } from "../../site/assets/assets.ts";
import { relink, urlTo } from "../../site/links/links.ts";
import type { RenderContext } from "../../site/render/context.ts";
import { include } from "../../site/render/include.ts";
import type { Piece } from "../../template/pieces.ts";
import { type Flat, locate, Placeholders, unusedPrefix, withPlaceholders } from "../../template/text/placeholders.ts";
import type { ProjectFiles } from "./bundler/resolve.ts";
import { type Bundled, type EntryPoint, INLINE, type Remark } from "./bundler/types.ts";

export type SourceScript = Pick<EntryPoint, "path" | "isInline" | "isImportable" | "type"> & { flat: Flat[] };

const takesMacros = (path: string) => !isInPackage(path) && (isCompiled(path) || !typeOfPath(path));

const hasOwnUrls = (text: string) => /,\s*import\.meta\.url\b|\/pagefind\.js\b/.test(text);

/**
 * In a bundle, `new URL("a.png", import.meta.url)` no longer starts from its module's folder. The search step's script has
 * no source to bundle, so its import becomes a URL too.
 */
function withOwnUrls(flat: Flat[], path: string, context: RenderContext, isInline = false): Promise<Flat[]> {
  const at = locate(flat, withPlaceholders(flat).texts, 0) ?? { source: { path, text: "" }, offset: 0 };
  return relink(flat, "js", async ({ path: url, kind }) => {
    if (url === "" || url.startsWith("/")) return undefined;
    if (kind === "other" && !isInline) return follow(url, path, context, (source) => publishAsset(source, at, context));
    if (kind !== "script" || !hasOwnUrls(url)) return undefined;
    const address = expectedAddress(url, path, context);
    const [job] = context.site.find("jobs to", pathOfAddress(address), context.reader);
    return job?.mode === "step" ? urlTo(address) : undefined;
  });
}

/** An imported file with its macros expanded. Like an asset, it sees the site's variables. */
const moduleOf = assetQuery("module", async (path, _: null, at, context) => {
  const source = readScript(path, context.options.settings.encoding, context.reader);
  const pieces: readonly Piece[] = takesMacros(path)
    ? (await include(path, {}, at, context)).pieces
    : [{ kind: "markup", text: source.text, source, offset: 0 }];
  return context.flatten(pieces, typeOfPath(path) === "json" ? "json" : "js");
});

const readScript = (file: string, encoding: string | undefined, reader: Reader): Source =>
  reader.text(file, { type: typeOfPath(file) ?? "js", encoding: isInPackage(file) ? undefined : encoding });

function filesOf(reader: Reader, read: ProjectFiles["read"], hasAllowed: boolean): ProjectFiles {
  return {
    kindOf(path) {
      // The disk would list the folders above the project on its way to refusing them.
      if (climbs(path) && !hasAllowed) {
        throw new Mistake(`${path} is outside the project`, {
          hint: "to read it, add its folder to allow in the config",
        });
      }
      return !reader.exists(path) ? undefined : reader.exists(path, "file") ? "file" : "folder";
    },
    realPath: (path) => reader.realPath(path),
    read,
  };
}

interface BundleKey {
  entry: EntryPoint;
  /** The files whose macros have been expanded. */
  texts: [file: string, text: string][];
  encoding?: string;
  allow: readonly string[];
}

/** The bundle, or else the files whose macros must be expanded first. */
const bundleQuery = query<BundleKey, Bundled | string[]>({
  name: "bundled script",
  keep: "store",
  async run({ entry, texts, encoding, allow }, work) {
    const { bundle } = await import("./bundler/index.ts");
    const [given, wanted] = [new Map(texts), [] as string[]];
    const files = filesOf(work.reader, (file) => readScript(file, encoding, work.reader).text, allow.length > 0);
    const result = await bundle(entry, files, (file) => {
      const code = given.get(file) ?? files.read(file);
      const isReady = given.has(file) || !((takesMacros(file) && /#!|^---|^\+\+\+/.test(code)) || hasOwnUrls(code));
      if (!isReady) wanted.push(file);
      return isReady ? code : typeOfPath(file) === "json" ? "null" : "";
    });
    if (wanted.length > 0) return wanted.sort();
    if (result.errors.length > 0) work.keepOnly("build");
    return result;
  },
});

/**
 * A script without its types, and with its imports bundled. It reports its mistakes.
 *
 * What macros give may depend on anything, so it is a part of the query's key. But only bundling tells which files are
 * imported. So a pass leaves out the files with macros that it has not been given, and names them for the next pass.
 */
export async function compileScript(
  script: SourceScript,
  context: RenderContext,
): Promise<{ flat: Flat[]; isModule: boolean }> {
  const { site } = context;
  const { settings } = context.options;
  const { path, isInline, isImportable, type } = script;
  const { encoding } = settings;
  const read = (file: string) => readScript(file, encoding, context.reader);
  const name = isInline ? INLINE : path;
  const modules = new Map([[name, await withOwnUrls(script.flat, isInline ? context.path : path, context, isInline)]]);

  for (;;) {
    // Macros that failed have left holes, which esbuild would report again.
    if (context.work.hasFailed) return { flat: [], isModule: false };
    const placeholders = new Placeholders<Flat>(unusedPrefix([...modules.values()].flat()));
    const given = new Map([...modules].map(([file, flat]) => [file, withPlaceholders(flat, placeholders)]));
    const sources = new Map<string, Source>();
    const spanOf = (file: string, offset: number): Span | undefined => {
      const [flat, texts] = [modules.get(file), given.get(file)?.texts];
      return flat && texts
        ? locate(flat, texts, offset)
        : { source: remember(sources, file, () => read(file)), offset };
    };
    const text = given.get(name)?.text ?? "";
    const importers = Object.fromEntries(
      findReferences(text, "js").map(({ url, offset }) => [url, spanOf(name, offset)?.source.path ?? path]),
    );
    const entry: EntryPoint = { path, text, isInline, isImportable, type, importers, placeholder: placeholders.prefix };

    const texts = Array.from(given, ([file, each]): [string, string] => [file, each.text]);
    const result = await context.work.ask(bundleQuery, { entry, texts, encoding, allow: site.project.allow });
    if (Array.isArray(result)) {
      const at = spanOf(name, 0) ?? { source: read(path), offset: 0 };
      for (const file of result)
        modules.set(file, await withOwnUrls(context.work.take(await moduleOf(file, null, at, context)), file, context));
      continue;
    }
    const tell = (severity: "error" | "warning", { message, hint, file, offset }: Remark) =>
      context.work.report(diagnose(severity, message, { at: spanOf(file, offset) ?? path, hint }));
    for (const each of result.errors) tell("error", each);
    for (const each of result.warnings) tell("warning", each);
    return { flat: placeholders.split(result.code), isModule: result.isModule };
  }
}
