import { posix } from "node:path";
import { formatOf, isTranspiled, type Language } from "../../languages/formats.ts";
import { withUpdatedHashes } from "../../markup/policy.ts";
import { isScriptType } from "../../markup/references/html.ts";
import { findReferences } from "../../markup/references.ts";
import { scanTags, valueOfAttribute } from "../../markup/tags.ts";
import { serialize } from "../../site/links/links.ts";
import type { RenderContext } from "../../site/render/context.ts";
import { markup, type Part, partOf } from "../../template/pieces.ts";
import { minifyPieces } from "../../template/text/minify.ts";
import { type Flat, locate, slice, transform, withPlaceholders } from "../../template/text/placeholders.ts";
import { environmentReads } from "./bundler/environment.ts";
import { staysImport } from "./bundler/types.ts";
import { compileScript, type SourceScript } from "./compile.ts";
import { liftValues } from "./values.ts";

/** Whether a script imports anything but URLs, or reads what only a bundler gives. */
function needsBundling(flat: Flat[]): boolean {
  const { text, placeholders } = withPlaceholders(flat);
  return (
    environmentReads(text).length > 0 ||
    findReferences(text, "js").some(({ url, isSpecifier }) => isSpecifier && !staysImport(url, placeholders.prefix))
  );
}

/** JavaScript with nothing to bundle stays as it was written. */
export const bundleFile = async (script: SourceScript, context: RenderContext) =>
  isTranspiled(script.path) || needsBundling(script.flat) ? compileScript(script, context) : { flat: script.flat };

/** Several modules as one script, in which what they both import runs once. */
export async function bundleTogether(paths: string[], context: RenderContext): Promise<string> {
  const [first = ""] = paths;
  const lines = paths.map((path) => `import ${JSON.stringify(`./${posix.relative(posix.dirname(first), path)}`)};`);
  const { flat } = await compileScript({ path: first, flat: [markup(lines.join("\n"))], isInline: true }, context);
  const minified = await minifyPieces(flat, "js", context.textOptions());
  return serialize(minified, context.options.location, context.site.project);
}

/** A TypeScript file that `INCLUDE` put into a script, after the pieces `before`. */
export async function includedScript(part: Part, before: Flat[], context: RenderContext): Promise<Part> {
  const host = [...scanTags(withPlaceholders(before).text)].at(-1);
  // A script element of another type holds data, such as the source for an editor on the page.
  if (host?.name === "script" && !isScriptType(valueOfAttribute(host, "type")?.trim() ?? ""))
    return { ...part, language: "text" };
  const path = part.path as string;
  const given = await context.flatten(part.pieces, "js");
  const { flat, isModule } = await compileScript({ path, flat: given }, context);
  if (
    isModule &&
    flat.length === 0 &&
    /^\s*export\s+(?!type\b|interface\b|\{\s*\})/m.test(withPlaceholders(given).text)
  ) {
    const hint = "import it, or leave out export to make its names global";
    context.warn("including this module gives nothing, as the script around it cannot see its exports", path, hint);
  }
  return partOf("js", flat);
}

async function bundleInlineModules(flat: Flat[], context: RenderContext): Promise<Flat[]> {
  const { text, texts } = withPlaceholders(flat);
  const parts: Flat[][] = [];
  let done = 0;
  for (const tag of scanTags(text)) {
    const isModule = tag.name === "script" && valueOfAttribute(tag, "type")?.trim().toLowerCase() === "module";
    const code = isModule && valueOfAttribute(tag, "src") === undefined ? slice(flat, texts, tag.end, tag.rawEnd) : [];
    if (!needsBundling(code)) continue;
    // A policy's hash is of the script with its values.
    const lifted = /'sha\d/.test(text) ? undefined : liftValues(code);
    // Under the path of the layout that holds it, it is the same script for every page.
    const path = locate(flat, texts, tag.end - 1)?.source.path ?? context.path;
    const bundled = await compileScript({ path, flat: lifted?.flat ?? code, isInline: true }, context);
    // Flattening keeps the packages' code from ending the element.
    const guarded = await context.flatten([markup("<script>"), partOf("js", bundled.flat)], "html");
    parts.push(slice(flat, texts, done, tag.end), lifted?.restore(guarded.slice(1)) ?? guarded.slice(1));
    done = tag.rawEnd;
  }
  if (done === 0) return flat;
  return transform([...parts.flat(), ...slice(flat, texts, done)], (after) => withUpdatedHashes(text, after));
}

/** Compiles an output that is a script, or with `bundle = true` a page's inline modules. */
export async function bundleOutput(flat: Flat[], language: Language, context: RenderContext): Promise<Flat[]> {
  const { path, type } = context.file;
  const script = { path, flat, isImportable: true, type };
  if (language === "js")
    return (await (formatOf(type).isTranspiled ? compileScript : bundleFile)(script, context)).flat;
  const hasModules =
    language === "html" && flat.some((piece) => "text" in piece && /import|process\.env/.test(piece.text));
  return hasModules ? bundleInlineModules(flat, context) : flat;
}
