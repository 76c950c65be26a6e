import { posix } from "node:path";
import { outputOf } from "../config/project.ts";
import type { Settings } from "../config/settings.ts";
import {
  isCompiled,
  isTranslated,
  isTranspiled,
  type Language,
  languageOf,
  languageOfPath,
  startsAsScript,
  typeOfPath,
} from "../formats/index.ts";
import type { Output } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import { markup, partOf, type Url } from "../macros/pieces.ts";
import { findReferences } from "../markup/references.ts";
import { locationAt } from "../pages/location.ts";
import { siteScope } from "../pages/variables.ts";
import { addressOf, pathOfAddress, resolveAddress } from "../source/addresses.ts";
import { Mistake, type Span } from "../source/diagnostic.ts";
import { digest, fingerprint } from "../source/hash.ts";
import { hasIntegrity, integrityIn } from "../source/integrity.ts";
import { perOwner } from "../source/memo.ts";
import { climbs, isWithin, nameOf, resolvePath, tidyPath, withoutEnding } from "../source/paths.ts";
import type { RenderContext } from "./context.ts";
import { flatten } from "./flatten.ts";
import { include } from "./include.ts";
import { relink, serialize, urlTo } from "./links.ts";
import { minifyPieces } from "./minify.ts";
import type { Flat } from "./placeholders.ts";
import { cycleOf } from "./scripts/cycles.ts";
import { withCompiledWorkers } from "./scripts/workers.ts";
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

const isScript = (path: string) => languageOfPath(path) === "js";

/** It has a script's ending, but is a video or the like. */
const isMisnamed = (path: string, { reader }: RenderContext) =>
  isTranspiled(path) && !startsAsScript(reader.bytes(path));

/** Gives the URL of a file that becomes an asset. */
type Publish = (source: string) => Promise<Url>;

/** The address that a relative URL names, seen from where the targets would put the source `from`. */
export function expectedAddress(url: string, from: string, context: RenderContext): string {
  const target = context.options.site.project.targets.findLast(({ path }) => path !== from && isWithin(from, path));
  const natural = target ? tidyPath(`${outputOf(target)}/${posix.relative(target.path, from)}`) : from;
  return resolveAddress(url, addressOf(natural), "/") as string;
}

/** Where a relative URL in the source `from` leads: to a source's output, or to a file that becomes an asset too. */
export async function follow(
  url: string,
  from: string,
  context: RenderContext,
  publish: Publish,
): Promise<Url | undefined> {
  const source = resolvePath(pathOfAddress(url), from);
  const address = await context.requireServices().route(source, context);
  if (address !== undefined) return { kind: "url", address };
  if (!climbs(source) && context.reader.exists(source, "file")) return publish(source);
  // A script's author may have written it to work from the assets folder.
  if (isScript(from)) return undefined;
  const expected = expectedAddress(url, from, context);
  return urlTo((await context.requireServices().moved(expected, context)) ?? expected);
}

/** A file that is compiled and minified, with its URLs still as they were written. */
interface Compiled {
  flat: Flat[];
  language: Language;
  /** It is a module whose imports were bundled. */
  isModule?: boolean;
}

/** A script that `isImportable` keeps its exports, which one in a page's bundle cannot. */
function compile(path: string, at: Span, caller: RenderContext, isImportable: boolean) {
  return once(`compile ${isImportable} ${path}`, path, caller, async (context): Promise<Compiled> => {
    const { settings } = context.options;
    const read = () => context.reader.text(path, { type: typeOfPath(path), encoding: settings.encoding }).text;
    const isCompiledHere = isCompiled(path);
    const part = isCompiledHere ? await include(path, {}, at, context) : partOf(languageOfPath(path), [markup(read())]);
    const { language } = part;
    const options = context.textOptions({ isXml: languageOfPath(path) === "xml", isShown: !isCompiledHere });
    // A script that this one names may lead back here, so it is published once the cycles are known.
    const { pendingAsset } = options;
    options.pendingAsset = async (url) => {
      const named = url.pending?.path ?? "";
      const waits = languageOfPath(named) === "js" && named !== path && context.reader.exists(named, "file");
      return waits && isScript(path) ? url : pendingAsset(url);
    };
    let made: Omit<Compiled, "language"> = { flat: await flatten(part.pieces, language, options) };
    if (isTranspiled(path) || (settings.bundle && language === "js" && isCompiledHere)) {
      made = await (await context.scripts()).bundleFile({ path, flat: made.flat, isImportable }, context);
    }
    if (settings.bundle && language === "html")
      made.flat = await (await context.scripts()).bundleOutput(
        made.flat,
        language,
        context.with({ file: { ...context.file, path } }),
      );
    const flat = await minifyPieces(made.flat, language, options);
    return { ...made, flat, language: languageOfPath(path) };
  });
}

/** The text with each URL as it must be from the assets folder. */
async function linked(
  path: string,
  { flat, language }: Compiled,
  context: RenderContext,
  publish: Publish,
): Promise<string> {
  const { location, site } = context.options;
  const syntax = syntaxOf(path, language);
  let pieces: Flat[] = [];
  for (const piece of flat)
    pieces.push(piece.kind === "url" && piece.pending ? await publish(piece.pending.path) : piece);
  if (syntax) {
    pieces = await relink(await withCompiledWorkers(pieces, syntax), syntax, async ({ path: url }) =>
      url === "" || url.startsWith("/") ? undefined : follow(url, path, context, publish),
    );
  }
  return serialize(pieces, { ...location, isStatusPage: false }, site.project);
}

/** A file's text as it must be to stand in the assets folder. */
export function assetText(path: string, at: Span, caller: RenderContext, isImportable = false) {
  return once(`text ${isImportable} ${path}`, path, caller, async (context) => {
    const { value, trace } = await compile(path, at, context, isImportable);
    context.trace.merge(trace);
    const text = await linked(path, value, context, (source) => publishAsset(source, at, context));
    return { text, language: value.language, isModule: value.isModule };
  });
}

/** Adds a file to the outputs under a name that changes with its bytes, and gives its address. */
export function addAsset(name: string, ending: string, bytes: string | Buffer, more: Partial<Output>, trace: Trace) {
  const path = pathOfAsset(name, ending, bytes);
  trace.assets.set(path, { path, isShared: true, sourceSize: trace.reader.size, ...more });
  return addressOf(path);
}

const pathOfAsset = (name: string, ending: string, bytes: string | Buffer) =>
  `${FOLDER}${name}.${fingerprint(bytes)}${ending}`.normalize();

function nameAndEnding(path: string): [string, string] {
  const type = typeOfPath(path);
  const translated = type && isTranslated(type) ? `.${languageOf(type)}` : posix.extname(path);
  return [withoutEnding(nameOf(path)), translated];
}

/** The scripts that a script names, and that become assets with it. */
async function importsOf(path: string, at: Span, caller: RenderContext): Promise<string[]> {
  const { value, trace } = await once(`imports ${path}`, path, caller, async (context) => {
    const imports: string[] = [];
    const { value, trace } = await compile(path, at, context, true);
    context.reader.add(trace.reader.dependencies);
    await linked(path, value, context, async (source) => {
      if (isScript(source) && !isMisnamed(source, context)) imports.push(source);
      return urlTo("");
    });
    return imports;
  });
  caller.reader.add(trace.reader.dependencies);
  return value;
}

/** Modules that import each other cannot each hold a hash of the other's bytes, so all are named by the text of all. */
function publishCycle(members: string[], at: Span, caller: RenderContext) {
  return once(`cycle ${members.join("\0")}`, "cycle", caller, async (context) => {
    async function textsWith(hash: string): Promise<string[]> {
      const texts: string[] = [];
      for (const path of members) {
        const { value, trace } = await compile(path, at, context, true);
        context.trace.merge(trace);
        const text = await linked(path, value, context, async (source) => {
          if (!members.includes(source)) return publishAsset(source, at, context);
          const name = pathOfAsset(...nameAndEnding(source), hash + members.indexOf(source));
          return { kind: "url", address: addressOf(name) };
        });
        texts.push(text);
      }
      return texts;
    }
    const hash = digest(JSON.stringify(await textsWith("")));
    return (await textsWith(hash)).map((content, index) =>
      addAsset(...nameAndEnding(members[index] as string), hash + index, { content }, context.trace),
    );
  });
}

/** What `ASSET` gives. A script that another names waits, as the two may form a cycle. */
export async function assetUrl(path: string, at: Span, context: RenderContext): Promise<Url> {
  const waits = isScript(path) && isScript(context.path);
  return waits ? { kind: "url", address: "", pending: { path, at } } : publishAsset(path, at, context);
}

export async function publishPending({ pending }: Url, context: RenderContext): Promise<Url> {
  const { path, at } = pending as NonNullable<Url["pending"]>;
  return (await context.trace.attempt(at, () => publishAsset(path, at, context))) ?? urlTo("");
}

/** Whether the file that calls for an asset gives the hash of its very bytes in an `integrity`. */
function isPinned(path: string, { source }: Span, { reader }: RenderContext): boolean {
  const hashes = new Set(integrityIn(source.text));
  return hashes.size > 0 && hasIntegrity(reader.bytes(path), hashes);
}

export async function publishAsset(path: string, at: Span, caller: RenderContext): Promise<Url> {
  if (isPinned(path, at, caller)) {
    const address = addAsset(...nameAndEnding(path), caller.reader.bytes(path), { copyOf: path }, caller.trace);
    return { kind: "url", address };
  }
  const { value: address, trace } = await once(`asset ${path}`, path, caller, async (context) => {
    const [[name, ending], type] = [nameAndEnding(path), typeOfPath(path)];
    if (isMisnamed(path, context))
      return addAsset(name, posix.extname(path), context.reader.bytes(path), { copyOf: path }, context.trace);
    if (!isCompiled(path) && type !== "css") {
      const bytes = context.reader.bytes(path);
      const hasUrls = type === "js" && findReferences(String(bytes), "js").some(({ kind }) => kind !== "package");
      if (!hasUrls) return addAsset(name, ending, bytes, { copyOf: path }, context.trace);
    }
    const members = isScript(path) ? await cycleOf(path, (each) => importsOf(each, at, context)) : [];
    const { value, trace } = await (members.length > 0
      ? publishCycle(members, at, context)
      : assetText(path, at, context, true));
    context.trace.merge(trace);
    context.trace.uses.clear();
    // It is made once, however many modules lead to it, so its work does not count again for each.
    context.trace.steps = 0;
    if (Array.isArray(value)) return value[members.indexOf(path)] as string;
    return addAsset(name, ending, value.text, { content: value.text }, context.trace);
  });
  caller.trace.merge(trace);
  return { kind: "url", address };
}
