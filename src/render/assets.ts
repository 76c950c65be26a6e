import { posix } from "node:path";
import { outputOf } from "../config/project.ts";
import type { Settings } from "../config/settings.ts";
import { isCompiled, isTranslated, type Language, languageOf, languageOfPath, typeOfPath } from "../formats/index.ts";
import type { Output } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import { markup, partOf, type Url } from "../macros/pieces.ts";
import { findReferences } from "../markup/references.ts";
import { locationAt } from "../pages/location.ts";
import { siteScope } from "../pages/variables.ts";
import { addressOf, pathOfAddress, resolveAddress } from "../source/addresses.ts";
import { Mistake, type Span } from "../source/diagnostic.ts";
import { fingerprint } from "../source/hash.ts";
import { perOwner } from "../source/memo.ts";
import { climbs, isWithin, nameOf, resolvePath, tidyPath, withoutEnding } from "../source/paths.ts";
import type { RenderContext } from "./context.ts";
import { flatten } from "./flatten.ts";
import { include } from "./include.ts";
import { relink, serialize, urlTo } from "./links.ts";
import { minifyPieces } from "./minify.ts";
import { syntaxOf } from "./urls.ts";

const FOLDER = "assets/";

interface Shared<T> {
  value: T;
  trace: Trace;
}

const caches = perOwner((_: Site) => perOwner((_: Settings) => new Map<string, Shared<unknown> | "running">()));

/** Makes something once for all the pages that want it, under the site's variables and none of theirs. */
export async function once<T>(
  key: string,
  path: string,
  caller: RenderContext,
  make: (context: RenderContext) => Promise<T>,
): Promise<Shared<T>> {
  const { site, settings } = caller.options;
  const options = { site, settings, services: caller.requireServices(), location: locationAt(FOLDER + nameOf(path)) };
  const cache = caches(site)(settings);
  const known = cache.get(key);
  if (known === "running") throw new Mistake(`${path} refers to itself, so it cannot be named by its content`);
  if (known) return known as Shared<T>;
  const trace = new Trace(site.disk);
  cache.set(key, "running");
  try {
    const file = { ...caller.file, active: [] };
    const made = { value: await make(caller.with({ options, trace, file, scope: siteScope(site, settings) })), trace };
    trace.isPageDependent = false;
    cache.set(key, made);
    return made;
  } finally {
    // A message names the calls that led to it, so each caller must get its own.
    if (cache.get(key) === "running" || trace.diagnostics.length > 0) cache.delete(key);
    if (!cache.has(key)) caller.trace.merge(trace);
  }
}

/** Where a relative URL in the source `from` leads: to a source's output, or to a file that becomes an asset too. */
async function follow(url: string, from: string, at: Span, context: RenderContext): Promise<Url | undefined> {
  const source = resolvePath(pathOfAddress(url), from);
  const address = await context.requireServices().route(source, context);
  if (address !== undefined) return { kind: "url", address };
  if (!climbs(source) && context.reader.exists(source, "file")) return publishAsset(source, at, context);
  // A script's author may have written it to work from the assets folder.
  if (languageOfPath(from) === "js") return undefined;
  const target = context.options.site.project.targets.findLast(({ path }) => path !== from && isWithin(from, path));
  const natural = target ? tidyPath(`${outputOf(target)}/${posix.relative(target.path, from)}`) : from;
  const expected = resolveAddress(url, addressOf(natural), "/") as string;
  return urlTo((await context.requireServices().moved(expected, context)) ?? expected);
}

/** A file's text as it must be to stand in the assets folder. */
export function assetText(path: string, at: Span, caller: RenderContext) {
  return once(`text ${path}`, path, caller, async (context): Promise<{ text: string; language: Language }> => {
    const { site, settings, location } = context.options;
    const language = languageOfPath(path);
    const read = () => context.reader.text(path, { type: typeOfPath(path), encoding: settings.encoding }).text;
    const part = isCompiled(path) ? await include(path, {}, at, context) : partOf(language, [markup(read())]);
    const options = context.textOptions({ isXml: language === "xml", isShown: !isCompiled(path) });
    let flat = await minifyPieces(await flatten(part.pieces, part.language, options), part.language, options);
    const syntax = syntaxOf(path, language);
    if (syntax) {
      flat = await relink(flat, syntax, async ({ path: url }) =>
        url === "" || url.startsWith("/") ? undefined : follow(url, path, at, context),
      );
    }
    return { text: serialize(flat, { ...location, isStatusPage: false }, site.project), language };
  });
}

/** Adds a file to the outputs under a name that changes with its bytes, and gives its address. */
export function addAsset(name: string, ending: string, bytes: string | Buffer, more: Partial<Output>, trace: Trace) {
  const path = `${FOLDER}${name}.${fingerprint(bytes)}${ending}`.normalize();
  trace.assets.set(path, { path, isShared: true, sourceSize: trace.reader.size, ...more });
  return addressOf(path);
}

export async function publishAsset(path: string, at: Span, caller: RenderContext): Promise<Url> {
  const { value: address, trace } = await once(`asset ${path}`, path, caller, async (context) => {
    const [name, type] = [withoutEnding(nameOf(path)), typeOfPath(path)];
    const ending = type && isTranslated(type) ? `.${languageOf(type)}` : posix.extname(path);
    if (!isCompiled(path) && type !== "css") {
      const bytes = context.reader.bytes(path);
      const hasUrls = type === "js" && findReferences(String(bytes), "js").some(({ kind }) => kind !== "package");
      if (!hasUrls) return addAsset(name, ending, bytes, { copyOf: path }, context.trace);
    }
    const { value, trace } = await assetText(path, at, context);
    context.trace.merge(trace);
    context.trace.uses.clear();
    return addAsset(name, ending, value.text, { content: value.text }, context.trace);
  });
  caller.trace.merge(trace);
  return { kind: "url", address };
}
