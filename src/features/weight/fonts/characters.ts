import { decodeHTML } from "entities/decode";
import { decodeEscapes, tokenize } from "../../../markup/css-tokens.ts";
import { scanTags, valueOfAttribute } from "../../../markup/tags.ts";
import { decodeScriptEscapes } from "../purge/words.ts";

/** The distinct characters beyond ASCII, in order. Every subset has all of ASCII. */
export const distinct = (text: string): string =>
  [...new Set(text.match(/[^\p{ASCII}\p{Surrogate}]/gu))].sort().join("");

export function charactersOfScript(script: string): string {
  const numbers =
    script
      .match(/(?<=from(?:CharCode|CodePoint)\()[\da-fx\s,]+/gi)
      ?.join()
      .split(",") ?? [];
  const coded = numbers
    .map(Number)
    .filter((code) => code <= 0x10ffff)
    .map((code) => String.fromCodePoint(code));
  // A script's strings may be HTML.
  return distinct(decodeHTML(decodeScriptEscapes(script)) + coded.join(""));
}

const range = (first: number, last: number) =>
  String.fromCodePoint(...Array.from({ length: last - first + 1 }, (_, index) => first + index));

/** Any string counts, since one in a custom property may become `content`. Purge first: icon fonts name every icon. */
export const charactersOfStylesheet = (css: string): string =>
  distinct(
    tokenize(css)
      .map(({ type, text }) => (type === "string" ? decodeEscapes(text) : ""))
      .join(""),
  );

/** Attributes count too: `alt`, `placeholder` and `value` are drawn, and `attr()` can draw any. */
export function charactersOfPage(html: string): string {
  let text = decodeHTML(html);
  for (const tag of scanTags(html)) {
    const inner = html.slice(tag.end, tag.rawEnd);
    if (tag.name === "script") text += charactersOfScript(inner);
    if (tag.name === "style") text += charactersOfStylesheet(inner);
    for (const { name, raw } of tag.attributes) {
      if (name === "style") text += charactersOfStylesheet(valueOfAttribute(tag, name) ?? "");
      else if (raw.includes("\\")) text += charactersOfScript(raw);
    }
  }
  return distinct(text);
}

/** Browsers draw these unasked: in `<q>`, lists and password fields, and where a line is hyphenated or cut short. */
const IMPLIED = "\u00a0\u00ad\u2010‘’‚“”„«»‹›…•◦▪\u25cc";

/** All that a font needs to draw `text`: Basic Latin, both letter cases, and accents both joined and apart. */
export function charactersToKeep(text: string): string {
  // Turkish has its own pairs for i.
  const dotted = /[ğşıİ]/i.test(text) ? "ıİ" : "";
  const cased = [...distinct(text)].map((each) => each + each.toUpperCase() + each.toLowerCase()).join("") + dotted;
  const apart = cased.normalize("NFD");
  const marks = [...new Set(apart.match(/\p{Mn}/gu))];
  const latin = range(0x20, 0x7e);
  // A letter and a combining mark are drawn with the joined glyph where the font has one.
  const written = marks.filter((mark) => cased.includes(mark));
  let joined = latin + cased + apart;
  for (let pass = 0; pass < 2 && written.length > 0; pass++) {
    const letters = [...new Set(joined)];
    joined += distinct(written.flatMap((mark) => letters.map((letter) => (letter + mark).normalize("NFC"))).join(""));
  }
  return latin + distinct(joined + IMPLIED + (cased.includes("Σ") ? "ς" : ""));
}
