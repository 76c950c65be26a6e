import { posix } from "node:path";
import { addressOf, pathOfAddress, resolveAddress } from "../../base/addresses.ts";
import { Mistake, type Span } from "../../base/diagnostic.ts";
import { digest, fingerprint } from "../../base/hash.ts";
import { hasIntegrity, integrityIn } from "../../base/integrity.ts";
import { identityOf } from "../../base/memo.ts";
import { climbs, isWithin, nameOf, resolvePath, tidyPath, withoutEnding } from "../../base/paths.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import { outputOf } from "../../config/project.ts";
import { type Answer, withoutEffects } from "../../engine/answers.ts";
import type { Output } from "../../engine/job.ts";
import { type Context, query } from "../../engine/query.ts";
import {
  isCompiled,
  isTranslated,
  isTranspiled,
  type Language,
  languageOf,
  languageOfPath,
  startsAsScript,
  typeOfPath,
} from "../../languages/formats.ts";
import { findReferences } from "../../markup/references.ts";
import { markup, partOf, type Url } from "../../template/pieces.ts";
import { flatten } from "../../template/text/flatten.ts";
import { minifyPieces } from "../../template/text/minify.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { loadBundler } from "../feature.ts";
import { relink, serialize, urlTo } from "../links/links.ts";
import { addressOfSource, movedAddress } from "../links/routes.ts";
import { syntaxOf } from "../links/urls.ts";
import { withCompiledWorkers } from "../links/workers.ts";
import type { RenderContext } from "../render/context.ts";
import { contextAt } from "../render/context.ts";
import { include } from "../render/include.ts";
import { cycleOf } from "./cycles.ts";

const FOLDER = "assets/";

/** Something that is made of a file once, for all the pages that want it. */
interface Wanted<Key> {
  key: Key;
  path: string;
  /** The call that asked for it first, and that call's context. Only messages depend on these. */
  at: Span;
  caller: RenderContext;
}

/** A query about a file, which runs under the site's variables and none of a page's. It gives the answer to `take`. */
export function assetQuery<Key, Value>(
  name: string,
  make: (path: string, key: Key, at: Span, context: RenderContext) => Promise<Value>,
): (path: string, key: Key, at: Span, caller: RenderContext) => Maybe<Answer<Value>> {
  const asked = query<Wanted<Key>, Value>({
    name,
    keep: "build",
    id: ({ key, path, caller }) => `${identityOf(caller.options.settings)} ${JSON.stringify([path, key])}`,
    cycle: ([first]) => new Mistake(`${first?.path} refers to itself, so it cannot be named by its content`),
    async run({ key, path, at, caller }, work) {
      const context = contextAt(FOLDER + nameOf(path), { source: path, settings: caller.options.settings }, work);
      try {
        return await make(path, key, at, context.with({ file: { ...caller.file, active: [] } }));
      } catch (error) {
        work.keepOnly("never");
        throw error;
      } finally {
        // A message names the calls that led to it, so each caller must get its own.
        if (work.diagnostics.length > 0) work.keepOnly("never");
      }
    },
  });
  return (path, key, at, caller) => {
    caller.requireSite();
    return caller.work.answer(asked, { key, path, at, caller });
  };
}

const isScript = (path: string) => languageOfPath(path) === "js";

/** Whether a file has a script's ending, but is a video or the like. */
const isMisnamed = (path: string, { reader }: RenderContext) =>
  isTranspiled(path) && !startsAsScript(reader.bytes(path));

/** Gives the URL of a file that becomes an asset. */
type Publish = (source: string) => Maybe<Url>;

/** The address that a relative URL names, seen from where the targets would put the source `from`. */
export function expectedAddress(url: string, from: string, context: RenderContext): string {
  const target = context.site.project.targets.findLast(({ path }) => path !== from && isWithin(from, path));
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
  const address = await addressOfSource(source, context);
  if (address !== undefined) return { kind: "url", address };
  if (!climbs(source) && context.reader.exists(source, "file")) return publish(source);
  // A script's author may have written it to work from the assets folder.
  if (isScript(from)) return undefined;
  const expected = expectedAddress(url, from, context);
  return urlTo((await movedAddress(expected, context)) ?? expected);
}

/** A file that is compiled and minified, with its URLs still as they were written. */
interface Compiled {
  flat: Flat[];
  language: Language;
  /** The file is a module whose imports were bundled. */
  isModule?: boolean;
}

/** A script that `isImportable` keeps its exports, which one in a page's bundle cannot. */
const compile = assetQuery("compiled asset", async (path, isImportable: boolean, at, context): Promise<Compiled> => {
  const { settings } = context.options;
  const read = () => context.reader.text(path, { type: typeOfPath(path), encoding: settings.encoding }).text;
  const isCompiledHere = isCompiled(path);
  const part = isCompiledHere ? await include(path, {}, at, context) : partOf(languageOfPath(path), [markup(read())]);
  const { language } = part;
  const options = context.textOptions({ isXml: languageOfPath(path) === "xml", isShown: !isCompiledHere });
  // A script that this one names may lead back here, so it is published once the cycles are known.
  const { pendingUrl } = options;
  options.pendingUrl = (url) => {
    const named = url.pending?.path ?? "";
    const waits = languageOfPath(named) === "js" && named !== path && context.reader.exists(named, "file");
    return waits && isScript(path) ? url : pendingUrl(url);
  };
  let made: Omit<Compiled, "language"> = { flat: await flatten(part.pieces, language, options) };
  if (isTranspiled(path) || (settings.bundle && language === "js" && isCompiledHere)) {
    made = await (await loadBundler()).bundleFile({ path, flat: made.flat, isImportable }, context);
  }
  if (settings.bundle && language === "html")
    made.flat = await (await loadBundler()).bundleOutput(
      made.flat,
      language,
      context.with({ file: { ...context.file, path } }),
    );
  const flat = await minifyPieces(made.flat, language, options);
  return { ...made, flat, language: languageOfPath(path) };
});

/** The text with each URL as it must be from the assets folder. */
async function linked(
  path: string,
  { flat, language }: Compiled,
  context: RenderContext,
  publish: Publish,
): Promise<string> {
  const {
    site,
    options: { location },
  } = context;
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
export const assetText = assetQuery("asset's text", async (path, isImportable: boolean, at, context) => {
  const compiled = context.work.take(await compile(path, isImportable, at, context));
  const text = await linked(path, compiled, context, (source) => publishAsset(source, at, context));
  return { text, language: compiled.language, isModule: compiled.isModule, sourceSize: context.reader.size };
});

/** Adds a file to the outputs under a name that changes with its bytes, and gives its address. */
export function addAsset(name: string, ending: string, bytes: string | Buffer, more: Partial<Output>, work: Context) {
  const path = pathOfAsset(name, ending, bytes);
  work.emit({ path, isShared: true, sourceSize: work.reader.size, ...more });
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
const importsOf = assetQuery("asset's imports", async (path, _: null, at, context) => {
  const imports: string[] = [];
  const compiled = await compile(path, true, at, context);
  await linked(path, context.work.take(withoutEffects(compiled)), context, async (source) => {
    if (isScript(source) && !isMisnamed(source, context)) imports.push(source);
    return urlTo("");
  });
  return imports;
});

/** Modules that import each other cannot each hold a hash of the other's bytes, so all are named by the text of all. */
const publishCycle = assetQuery("cycle of modules", async (_, members: string[], at, context) => {
  async function textsWith(hash: string): Promise<string[]> {
    const texts: string[] = [];
    for (const path of members) {
      const compiled = context.work.take(await compile(path, true, at, context));
      const text = await linked(path, compiled, context, async (source) => {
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
    addAsset(...nameAndEnding(members[index] as string), hash + index, { content }, context.work),
  );
});

/** What `ASSET` gives. A script that another names waits, as the two may form a cycle. */
export function assetUrl(path: string, at: Span, context: RenderContext): Maybe<Url> {
  const waits = isScript(path) && isScript(context.path);
  return waits ? { kind: "url", address: "", pending: { path, at } } : publishAsset(path, at, context);
}

/** A mistake is reported at the call, and gives an empty URL. */
export const publishOrReport = async (path: string, at: Span, context: RenderContext): Promise<Url> =>
  (await context.work.attempt(at, () => publishAsset(path, at, context))) ?? urlTo("");

export function publishPending({ pending }: Url, context: RenderContext): Promise<Url> {
  const { path, at } = pending as NonNullable<Url["pending"]>;
  return publishOrReport(path, at, context);
}

/** Whether the file that calls for an asset gives the hash of its very bytes in an `integrity`. */
function isPinned(path: string, { source }: Span, { reader }: RenderContext): boolean {
  const hashes = new Set(integrityIn(source.text));
  return hashes.size > 0 && hasIntegrity(reader.bytes(path), hashes);
}

/** Takes a file's answer without what it uses, which is for a bundle. Its work counts once, however many lead to it. */
const takeWhole = <Value>(answer: Answer<Value>, { work }: RenderContext): Value =>
  work.take({ ...answer, effects: answer.effects && { ...answer.effects, uses: [] }, steps: 0 });

const addressOfAsset = assetQuery("asset", async (path, _: null, at, context): Promise<string> => {
  const { reader, work } = context;
  const [[name, ending], type] = [nameAndEnding(path), typeOfPath(path)];
  if (isMisnamed(path, context)) return addAsset(name, posix.extname(path), reader.bytes(path), { copyOf: path }, work);
  if (!isCompiled(path) && type !== "css") {
    const bytes = reader.bytes(path);
    const hasUrls = type === "js" && findReferences(String(bytes), "js").some(({ kind }) => kind !== "package");
    if (!hasUrls) return addAsset(name, ending, bytes, { copyOf: path }, work);
  }
  const imports = async (each: string) => work.take(withoutEffects(await importsOf(each, null, at, context)));
  const members = isScript(path) ? await cycleOf(path, imports) : [];
  if (members.length > 0)
    return takeWhole(await publishCycle("cycle", members, at, context), context)[members.indexOf(path)] as string;
  const { text } = takeWhole(await assetText(path, true, at, context), context);
  return addAsset(name, ending, text, { content: text }, work);
});

export function publishAsset(path: string, at: Span, caller: RenderContext): Maybe<Url> {
  if (isPinned(path, at, caller)) {
    const address = addAsset(...nameAndEnding(path), caller.reader.bytes(path), { copyOf: path }, caller.work);
    return { kind: "url", address };
  }
  return andThen(addressOfAsset(path, null, at, caller), (answer) => ({
    kind: "url",
    address: caller.work.take(answer),
  }));
}
