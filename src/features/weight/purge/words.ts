import { decodeEscapes } from "../../../markup/css-tokens.ts";
import { attributeValue, scanTags, valueOfAttribute } from "../../../markup/tags.ts";
import { isRemote } from "../tags.ts";

/** What a page or script may name in a stylesheet. Each list is sorted and in lower case, so it can be cached and compared. */
export interface Words {
  /** May be classes, ids, animations or fonts. */
  names: string[];
  /** Strings that a script may join to others: `"tab-" + n`, `name + "-open"`, and `a + "-" + b`. */
  prefixes: string[];
  suffixes: string[];
  separators: string[];
  /** Words in styles, which may be animations or fonts. */
  values: string[];
  /** The addresses of scripts from other sites, which may use any class. Analytics are left out. */
  foreignScripts: string[];
}

const LETTER = String.raw`[\w\u0080-\uffff-]`;
const word = new RegExp(`${LETTER}+`, "g");

/** A name such as `md:w-1/2` is several words, and counts as used if each of them is. */
export const splitWords = (text: string): string[] => text.toLowerCase().match(word) ?? [];

export function mergeWords(all: readonly Partial<Words>[]): Words {
  const merged = (key: keyof Words) => [...new Set(all.flatMap((words) => words[key] ?? []))].sort();
  return {
    names: merged("names"),
    prefixes: merged("prefixes"),
    suffixes: merged("suffixes"),
    separators: merged("separators"),
    values: merged("values"),
    foreignScripts: merged("foreignScripts"),
  };
}

const analytics = new RegExp(
  String.raw`^(?:https?:)?//(?:[^/]*\.)?(?:${[
    "google-analytics.com googletagmanager.com plausible.io usefathom.com gc.zgo.at goatcounter.com umami.is",
    "cloudflareinsights.com simpleanalyticscdn.com simpleanalytics.com statcounter.com matomo.cloud clarity.ms",
    "hotjar.com getclicky.com mc.yandex.ru hm.baidu.com stats.wp.com counter.dev pirsch.io tinylytics.app",
    "vercel-insights.com withcabin.com busuanzi.ibruce.info",
  ]
    .join("|")
    .replaceAll(" ", "|")
    .replaceAll(".", "\\.")})(?:/|$)|/(?:matomo|piwik)\.js$`,
  "i",
);

export const isAnalytics = (url: string): boolean => analytics.test(url);

const foreign = (urls: readonly string[]) =>
  urls.map((url) => url.trim()).filter((url) => isRemote(url) && !isAnalytics(url));

const QUOTE = "[\"'`]";
const REMOTE = String.raw`(?:https?:)?//[^\s"'\x60\\]+`;
const loadsScript = new RegExp(
  String.raw`\b(?:from|import\s*\(?)\s*${QUOTE}(${REMOTE})|${QUOTE}(${REMOTE}\.m?js)(?=[?"'\x60\\])`,
  "g",
);
const prefix = new RegExp(
  String.raw`(?<!${LETTER})(${LETTER}+)(?:\$\{|${QUOTE}\s*(?:\+|\.concat\b)|(?<=[-_])${QUOTE})`,
  "g",
);
const suffix = new RegExp(String.raw`(?:\+=?\s*${QUOTE}|\$\{[^{}]*\}|${QUOTE}(?=[-_]))(${LETTER}+)`, "g");

/** Every word counts, in a string or not, since `{ open: true }` may become a class too. It also reads JSON. */
export function wordsOfScript(script: string): Words {
  const text = `${script} ${script.includes("\\") ? decodeScriptEscapes(script) : ""}`;
  const captured = (pattern: RegExp) => [...text.matchAll(pattern)].map(([, found = ""]) => found.toLowerCase());
  const isSeparator = (piece: string) => /^[-_]+$/.test(piece);
  const [prefixes, suffixes] = [captured(prefix), captured(suffix)];
  return mergeWords([
    {
      names: splitWords(text),
      prefixes: prefixes.filter((piece) => !isSeparator(piece)),
      suffixes: suffixes.filter((piece) => !isSeparator(piece)),
      separators: prefixes.filter(isSeparator),
      foreignScripts: foreign([...script.matchAll(loadsScript)].map(([, imported, named]) => imported ?? named ?? "")),
    },
  ]);
}

/** Escapes of control characters become spaces. */
export const decodeScriptEscapes = (script: string): string =>
  script.replace(
    /\\(?:u\{([\da-fA-F]{1,6})\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|[nrtfv]|(\\))/g,
    (_, long, four, two, slash) => {
      const hex = long ?? four ?? two;
      return hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)) : (slash ?? " ");
    },
  );

/** These hold prose or addresses. Any other attribute may hold a class for a script to add. */
const inert = /^(?:alt|title|content|src|srcset|sizes|d|points|placeholder|aria-label)$/;

/** The words of a page's attributes, scripts and styles. Its text names nothing. */
export function wordsOfPage(html: string): Words {
  const parts: Partial<Words>[] = [];
  for (const tag of scanTags(html)) {
    for (const each of tag.attributes) {
      const { name } = each;
      if (inert.test(name)) continue;
      const value = attributeValue(each);
      if (name === "style") parts.push({ values: splitWords(decodeEscapes(value)) });
      else if (name === "href") parts.push(/^\s*javascript:/i.test(value) ? wordsOfScript(value) : {});
      else if (name !== "class" && /["'`]/.test(value)) parts.push({ ...wordsOfScript(value), foreignScripts: [] });
      else parts.push({ names: splitWords(value) });
      // Frameworks write `class:open` and `[class.open]`.
      if (/class[:.]/.test(name)) parts.push({ names: splitWords(name) });
    }
    if (tag.closing) continue;
    const text = html.slice(tag.end, tag.rawEnd);
    if (tag.name === "style") parts.push({ values: splitWords(decodeEscapes(text)) });
    if (tag.name === "script")
      parts.push(wordsOfScript(text), { foreignScripts: foreign([valueOfAttribute(tag, "src") ?? ""]) });
  }
  return mergeWords(parts);
}
