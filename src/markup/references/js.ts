import { escapeJs } from "../escape.ts";
import { scanScript } from "../js-tokens.ts";
import { type Edit, splice } from "../splice.ts";
import { type ChangeUrl, changed, inSourceMapComment, type Reference, type Rewrite } from "./kinds.ts";

const STATIC_IMPORT = /(?<![\w$.])(?:import|from)$/;
const DYNAMIC_IMPORT = /(?<![\w$.])import\($/;

/** A module specifier is a URL only if it has a scheme or starts with `/`, `./` or `../`. */
export const specifierAt = (url: string, offset: number): Reference => ({
  url,
  kind: !/^(?:\.{0,2}\/|[a-z][a-z\d+.-]*:)/i.test(url) ? "package" : url.endsWith("/") ? "prefix" : "script",
  offset,
  isSpecifier: true,
});

/** Only these URLs start from the script's own address. Any other string in a script may mean anything. */
export const inScript: Rewrite = (code, change, offset) =>
  /import|export|sourceMappingURL/.test(code) ? splice(code, edits(code, change, offset)) : code;

function* edits(code: string, change: ChangeUrl, base: number): Generator<Edit> {
  for (const { opener, start, end, before } of scanScript(code)) {
    const text = code.slice(start, end);
    if (opener === "//" || opener === "/*") yield { start, end, text: inSourceMapComment(text, change, base + start) };
    const isWholeString = /^["'`]$/.test(opener) && code[start - 1] === opener && code[end] === opener;
    if (!isWholeString || text.includes("\\")) continue;
    const after = code.slice(end + 1, end + 60);
    let reference: Reference;
    if ((STATIC_IMPORT.test(before) && opener !== "`") || (DYNAMIC_IMPORT.test(before) && /^\s*[,)]/.test(after))) {
      reference = specifierAt(text, base + start);
      if (before.endsWith("(")) reference.isDynamic = true;
    } else if (/\bURL\($/.test(before) && /^\s*,\s*import\.meta\.url\b/.test(after)) {
      reference = { url: text, kind: /(?:^|\/)\.*$/.test(text) ? "prefix" : "other", offset: base + start };
    } else continue;
    const to = changed(change, reference);
    if (to !== text) yield { start, end, text: escapeJs(to) };
  }
}
