import { posix } from "node:path";
import { placeOf } from "../config/project.ts";
import type { Settings } from "../config/settings.ts";
import { partOf, type Reference } from "../macros/pieces.ts";
import { addressOf, pathOfAddress, relativeUrl, resolveAddress } from "../source/addresses.ts";
import { Mistake, type Span } from "../source/diagnostic.ts";
import { isCompiled, isTranslated, type Language, languageOf, typeOfPath } from "../source/file-types.ts";
import { fingerprint } from "../source/hash.ts";
import { perOwner } from "../source/memo.ts";
import { climbs, isWithin, nameOf, resolvePath, tidyPath, withoutEnding } from "../source/paths.ts";
import { Frame } from "./frame.ts";
import type { Output } from "./job.ts";
import { rootScope } from "./page.ts";
import { placeAt } from "./place.ts";
import { referenceTo, relink, spell } from "./rework.ts";
import { settle } from "./settle.ts";
import { shrink } from "./shrink.ts";
import type { Site } from "./site.ts";
import { Trace } from "./trace.ts";

const FOLDER = "assets/";

interface Made<T> {
  value: T;
  trace: Trace;
}

const memos = perOwner((_: Site) => perOwner((_: Settings) => new Map<string, Made<unknown> | "underway">()));

/** Makes something once for all the pages that want it, under the site's variables and none of theirs. */
async function once<T>(key: string, path: string, host: Frame, make: (frame: Frame) => Promise<T>): Promise<Made<T>> {
  const { site, settings, services } = host.task;
  const memo = memos(site)(settings);
  const known = memo.get(key);
  if (known === "underway") throw new Mistake(`${path} refers to itself, so it cannot be named by its content`);
  if (known) return known as Made<T>;
  const task = { site, settings, services, place: placeAt(FOLDER + nameOf(path), false) };
  const trace = new Trace(site.disk);
  memo.set(key, "underway");
  try {
    const made = { value: await make(new Frame(task, trace, { ...host.file, active: [] }, rootScope(task))), trace };
    memo.set(key, made);
    return made;
  } finally {
    if (memo.get(key) === "underway" || trace.diagnostics.length > 0) memo.delete(key);
    if (!memo.has(key)) host.trace.absorb(trace);
  }
}

/** Where a URL in the source `from` leads: to a source's output, to a file that must be published too, or nowhere known. */
async function destination(url: string, from: string, at: Span, frame: Frame): Promise<Reference> {
  const source = resolvePath(pathOfAddress(url), from);
  const address = await frame.task.services.route(source, frame);
  if (address !== undefined) return { kind: "url", address };
  if (!climbs(source) && frame.reader.exists(source, "file")) return publishAsset(source, at, frame);
  const target = frame.task.site.project.targets.findLast(({ path }) => path !== from && isWithin(from, path));
  const natural = target ? tidyPath(`${placeOf(target)}/${posix.relative(target.path, from)}`) : from;
  return referenceTo(resolveAddress(url, addressOf(natural), "/") as string);
}

/** A file compiled to stand in the assets folder. */
function compiled(path: string, at: Span, host: Frame): Promise<Made<{ text: string; language: Language }>> {
  return once(`text ${path}`, path, host, async (frame) => {
    const language = languageOf(typeOfPath(path) ?? "text");
    const part = isCompiled(path) ? await frame.include(path, {}, at) : partOf(language, [frame.readText(path)]);
    const manner = frame.manner({ isXml: language === "xml", isShown: !isCompiled(path) });
    const flat = await shrink(await settle(part.pieces, part.language, manner), part.language, manner);
    const moved = await relink(flat, language, async (url) =>
      url === "" || url.startsWith("/") ? undefined : destination(url, path, at, frame),
    );
    return { text: spell(moved, (address) => relativeUrl(address, FOLDER)), language };
  });
}

function add(name: string, ending: string, content: string | Buffer, output: Partial<Output>, trace: Trace): string {
  const path = `${FOLDER}${name}.${fingerprint(content)}${ending}`.normalize();
  trace.assets.set(path, { path, isShared: true, sourceSize: trace.reader.size, ...output });
  return addressOf(path);
}

export async function publishAsset(path: string, at: Span, host: Frame): Promise<Reference> {
  const { value: address, trace } = await once(`asset ${path}`, path, host, async (frame) => {
    const [name, type] = [withoutEnding(nameOf(path)), typeOfPath(path)];
    const ending = type && isTranslated(type) ? `.${languageOf(type)}` : posix.extname(path);
    if (!isCompiled(path) && type !== "css")
      return add(name, ending, frame.reader.bytes(path), { copyOf: path }, frame.trace);
    const { value, trace } = await compiled(path, at, frame);
    frame.trace.absorb(trace);
    frame.trace.uses.clear();
    return add(name, ending, value.text, { text: value.text }, frame.trace);
  });
  host.trace.absorb(trace);
  return { kind: "url", address };
}

const LEADING_RULES = /^(?:\s|\/\*[\s\S]*?\*\/|@(?:charset|import|layer)(?:"[^"]*"|'[^']*'|\([^)"']*\)|[^;{"'])*;)*/i;

/** Whether a script could be read as more of the last statement of the one before it, despite a line break. */
function runsOn(before: string, script: string): boolean {
  const ended = before.trimEnd();
  const lastLine = ended.slice(ended.lastIndexOf("\n") + 1);
  if (lastLine.endsWith(";") && !/\/\/|<!--|-->/.test(lastLine)) return false;
  return /^[^\w$]/.test(script.replace(/^(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/, ""));
}

const joiners = {
  // A browser ignores an import that follows any other rule.
  css(texts: string[]): string {
    const heads = texts.map((text, index) => {
      const head = LEADING_RULES.exec(text)?.[0] ?? "";
      return index === 0 || /@import/i.test(head) ? head : "";
    });
    return heads.join("") + texts.map((text, index) => text.slice(heads[index]?.length)).join("");
  },
  // A file may end in a comment, or without a semicolon.
  js: (texts: string[]): string =>
    texts
      .map((text, index) => (index === 0 ? "" : runsOn(texts[index - 1] ?? "", text) ? "\n;" : "\n") + text)
      .join(""),
};

/** The address of the bundle of all that the page has used in that language. What a file uses comes before it. */
export async function publishBundle(language: "css" | "js", host: Frame): Promise<Reference> {
  const seen = new Set<string>();
  const files = new Map<string, string>();
  let sourceSize = 0;
  async function visit(uses: [string, Span][]): Promise<void> {
    for (const [path, at] of uses) {
      if (seen.has(path)) continue;
      seen.add(path);
      const made = await host.trace.attempt(at, () => compiled(path, at, host));
      if (!made) continue;
      host.trace.absorb(made.trace);
      await visit([...made.trace.uses]);
      if (made.value.language !== language) continue;
      files.set(path, made.value.text);
      sourceSize += made.trace.reader.size;
    }
  }
  await visit([...host.trace.uses]);
  const key = `bundle ${language} ${[...files.keys()].join("\0")}`;
  const { value: address, trace } = await once(key, "bundle", host, async (frame) => {
    const text = joiners[language]([...files.values()]);
    return add("bundle", `.${language}`, text, { text, sourceSize }, frame.trace);
  });
  host.trace.absorb(trace);
  return { kind: "url", address };
}
