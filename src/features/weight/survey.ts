import { pathOfAddress } from "../../base/addresses.ts";
import { digest } from "../../base/hash.ts";
import { lazy, remember } from "../../base/memo.ts";
import { nameOf, withoutEnding } from "../../base/paths.ts";
import { type OutputUrls, siteUrlsOf } from "../../base/site-urls.ts";
import type { Project } from "../../config/project.ts";
import type { Output } from "../../engine/job.ts";
import { skeletonOf } from "../../engine/job.ts";
import type { Made } from "../../engine/outputs.ts";
import { peek } from "../../engine/peek.ts";
import type { Context } from "../../engine/query.ts";
import { forbidsStyleAttributes, policiesInHeaders } from "../../markup/policy.ts";
import { findReferences, type Reference } from "../../markup/references.ts";
import { PLAIN_AND_LINKS, scanTags, valueOfAttribute } from "../../markup/tags.ts";
import { charactersOfPage, charactersOfScript } from "./fonts/characters.ts";
import { fontUrls } from "./fonts/font-faces.ts";
import { type ImageScript, imageScriptOf } from "./images/image-scripts.ts";
import { type ImageStyles, imageStylesOf } from "./images/image-styles.ts";
import { usesKey, type WeightKey } from "./names.ts";
import { fetchesOfPage, fetchesOfScript } from "./purge/fetches.ts";
import { type Words, wordsOfPage, wordsOfScript } from "./purge/words.ts";

const LARGEST_TEXT = 32_000_000;

type Kind = "page" | "stylesheet" | "script" | "data" | "drawing" | "headers" | "other";

/** What the rest of the site must know of one text output. It is cached, so an edit reads no other output again. */
export interface Survey {
  kind: Kind;
  /** The paths of the stylesheets and scripts that it loads. */
  loads: string[];
  /** The file names of the stylesheets that stand anywhere in it. */
  names: string[];
  /** The paths that its `integrity` attributes hold to their bytes. */
  pinned?: string[];
  base?: string;
  /** It is a part of a page, which a script or the server may put into any other. */
  isFragment?: boolean;
  /** Set if it fetches markup to put into a page: the file names that it mentions, without their endings. */
  fetches?: string[];
  images?: string[];
  fonts?: string[];
  words?: Words;
  characters?: string;
  /** What it may do to the images of a page that loads it. */
  effects?: { styles?: ImageStyles; script?: ImageScript; hash: string };
  forbidsStyles?: boolean;
}

export type Surveyed = Made & Survey;

const kinds: [RegExp, Kind][] = [
  [/\.(?:[sx]?html?|php)$/i, "page"],
  [/\.css$/i, "stylesheet"],
  [/\.[mc]?js$/i, "script"],
  [/\.json$/i, "data"],
  [/\.svg$/i, "drawing"],
  [/(?:^|\/)(?:_headers|\.htaccess)$/, "headers"],
];

function kindOf({ path, copyOf }: Pick<Output, "path" | "copyOf">): Kind | undefined {
  const isText = copyOf === undefined && !/\.(?:gz|br)$/.test(path);
  return kinds.find(([names]) => names.test(path))?.[1] ?? (isText ? "other" : undefined);
}

export const pathsOf = (list: readonly string[], urls: OutputUrls): string[] => [
  ...new Set(list.flatMap((url) => urls.pathOf(url) ?? [])),
];

export const urlsOf = (references: readonly Reference[], ...wanted: Reference["kind"][]): string[] =>
  references.filter(({ kind }) => wanted.includes(kind)).map(({ url }) => url);

/** Names are found from their endings, which are far fewer than the words of a page. A call such as `box.css(…)` is none. */
const STYLESHEET_NAME = /\.css(?![\w(])(?<=([\w.%~@-]{1,255}\.css))/g;

/** The file names of stylesheets that stand anywhere in a text, each decoded and with its span. */
export const stylesheetNamesIn = (text: string): { name: string; start: number; end: number }[] =>
  Array.from(text.matchAll(STYLESHEET_NAME), ({ 0: ending, 1: written = "", index }) => {
    const end = index + ending.length;
    return { name: pathOfAddress(written), start: end - written.length, end };
  });

/** `text` may be a skeleton, so the words and characters come from the `whole`. */
function surveyText(text: string, whole: () => string, path: string, given: Kind, project: Project): Survey {
  const wants = (key: WeightKey) => usesKey(project, key);
  const readsWords = wants("purge") || wants("fonts");
  const names = [...new Set(stylesheetNamesIn(readsWords ? whole() : text).map(({ name }) => name))];
  // An SVG or XML file may have a stylesheet too.
  const kind = (given === "other" || given === "drawing") && names.length > 0 && text.startsWith("<") ? "page" : given;
  const survey: Survey = { kind, names, loads: [] };
  if (kind === "headers") {
    return { ...survey, forbidsStyles: policiesInHeaders(text).some(forbidsStyleAttributes) };
  }
  if (kind === "other") return survey;
  // A script may put an SVG file into any page.
  if (kind === "drawing") return wants("purge") ? { ...survey, words: wordsOfPage(text) } : survey;

  const hasTags = kind === "page" && /<base|<style|integrity/i.test(text);
  const tags = hasTags ? [...scanTags(text, PLAIN_AND_LINKS)].filter(({ closing }) => !closing) : [];
  const hrefsOf = (list: typeof tags) => list.flatMap((tag) => valueOfAttribute(tag, "href") ?? []);
  const [base] = hrefsOf(tags.filter(({ name }) => name === "base"));
  const urls = siteUrlsOf(project).inOutput(path, base);
  const syntax = kind === "page" ? "html" : kind === "script" ? "js" : "css";
  const references = kind === "data" ? [] : findReferences(text, syntax, false, PLAIN_AND_LINKS);
  survey.loads = pathsOf(urlsOf(references, "stylesheet", "script"), urls);
  if (kind === "page") {
    const styles = tags.filter(({ name }) => name === "style").map(({ end, rawEnd }) => text.slice(end, rawEnd));
    survey.base = base;
    survey.pinned = pathsOf(hrefsOf(tags.filter((tag) => valueOfAttribute(tag, "integrity"))), urls);
    survey.isFragment = names.length === 0 && !/<(?:!doctype|html|head|body)\b/i.test(text);
    if (wants("images")) survey.images = pathsOf(urlsOf(references, "image"), urls);
    if (wants("fonts")) survey.fonts = pathsOf(styles.flatMap(fontUrls), urls);
  } else if (kind !== "data" && wants("images")) {
    const effects = kind === "script" ? { script: imageScriptOf(text) } : { styles: imageStylesOf(text) };
    survey.effects = { ...effects, hash: digest(JSON.stringify(effects)) };
  }
  if (kind === "stylesheet") return survey;
  if (kind !== "data") survey.fetches = (kind === "page" ? fetchesOfPage : fetchesOfScript)(text);
  if (wants("fonts")) survey.characters = (kind === "page" ? charactersOfPage : charactersOfScript)(whole());
  if (readsWords) {
    const words = (kind === "page" ? wordsOfPage : wordsOfScript)(whole());
    survey.words = { ...words, foreignScripts: words.foreignScripts.filter((url) => urls.pathOf(url) === undefined) };
  }
  return survey;
}

/** Nothing for a file that is not text. */
export function survey(
  output: Pick<Output, "path" | "content" | "skeleton" | "copyOf">,
  { site, reader }: Context,
): Survey | undefined {
  const { path, content = "", copyOf } = output;
  const kind = kindOf(output);
  if (!kind || (kind === "other" && skeletonOf(output) === undefined)) return undefined;
  if (copyOf !== undefined && peek(copyOf, reader, ({ size }) => size > LARGEST_TEXT)) return undefined;
  const bytes = copyOf === undefined ? content : reader.bytes(copyOf);
  const whole = lazy(() => (typeof bytes === "string" ? bytes : Buffer.from(bytes).toString()));
  return surveyText(output.skeleton ?? whole(), whole, path, kind, site.project);
}

/** Tells whether a script or the server may put a page into another. */
export function insertedOf(files: readonly Surveyed[]): (file: Surveyed) => boolean {
  const fetchers = files.filter(({ fetches }) => fetches);
  const named = new Set(fetchers.flatMap(({ fetches = [] }) => fetches));
  return ({ kind, path, names, isFragment, fetches }) =>
    kind === "page" &&
    fetchers.length > 0 &&
    (named.has(withoutEnding(nameOf(path))) || (names.length === 0 && (isFragment || !fetches)));
}

/** For each file: itself, and all the stylesheets and scripts that it may lead a browser to load. */
export function reachOf(files: readonly Surveyed[]): (file: Surveyed) => Set<Surveyed> {
  const [byPath, byName] = [new Map<string, Surveyed[]>(), new Map<string, Surveyed[]>()];
  for (const file of files) {
    if (file.kind !== "page") remember(byPath, file.path, () => []).push(file);
    if (file.kind === "stylesheet") remember(byName, nameOf(file.path), () => []).push(file);
  }
  return (start) => {
    const reach = new Set([start]);
    for (const { kind, loads, names } of reach) {
      // A script may load a stylesheet that no URL leads to, such as a theme.
      const unlinked =
        kind === "stylesheet" ? [] : names.filter((name) => !loads.some((path) => nameOf(path) === name));
      for (const each of loads.flatMap((path) => byPath.get(path) ?? [])) reach.add(each);
      for (const each of unlinked.flatMap((name) => byName.get(name) ?? [])) reach.add(each);
    }
    return reach;
  };
}
