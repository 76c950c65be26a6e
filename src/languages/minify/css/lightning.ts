import type { Targets } from "lightningcss";
import { loadLibrary } from "../../../base/library.ts";
import { lazy } from "../../../base/memo.ts";
import { tokenize } from "../../../markup/css-tokens.ts";
import { cssEscape } from "../../../markup/escape.ts";
import type { Note } from "../types.ts";

interface Run {
  targets?: Targets;
  minify?: boolean;
  /** Write no colour in a notation that old browsers lack. */
  oldColours?: boolean;
}

/** lightningcss, text to text. Both calls throw on anything that it cannot parse. */
export const loadLightning = lazy(() => {
  const { transform, transformStyleAttribute, Features }: typeof import("lightningcss") = loadLibrary("lightningcss");
  const settings = (css: string, { targets, minify = true, oldColours }: Run) => ({
    filename: "",
    code: Buffer.from(survivable(css)),
    targets,
    minify,
    include: oldColours ? Features.HexAlphaColors | Features.SpaceSeparatedColorNotation : 0,
    // Lowered, light-dark() reads variables that exist only if this same run saw the page's color-scheme.
    exclude: Features.LightDark,
  });
  return {
    sheet: (css: string, run: Run) => escapeAgain(transform(settings(css, run)).code.toString(), css),
    declarations: (css: string, run: Run) =>
      escapeAgain(transformStyleAttribute(settings(css, run)).code.toString(), css),
  };
});

const CALCULATION = /(?:calc|min|max|clamp|round|mod|rem|abs|sign|hypot)\(/i;
const LONGEST_CALCULATION = 5000;

/**
 * Throws on a calculation that combines percentages and has no length in it. Where only a percentage is allowed, as in
 * `rgb(calc(1% + 1) 0 0)`, lightningcss may panic on one, and a panic ends the whole process.
 * Throws on a very long one too, over which lightningcss takes quadratic time.
 */
function survivable(css: string): string {
  if (!CALCULATION.test(css)) return css;
  let depth = 0;
  let sum = "";
  for (const { type, text } of tokenize(css)) {
    if (depth === 0 && !(type === "open" && CALCULATION.exec(text.replace(/^-\w+-/, ""))?.index === 0)) continue;
    sum += text;
    if (sum.length > LONGEST_CALCULATION) throw new Error("a calculation is too long");
    if (type === "open") depth++;
    if (type !== "close" || --depth > 0) continue;
    if (sum.includes("%") && / [+-] |,/.test(sum) && !/\d[a-z]{2}|var\(/i.test(sum)) {
      throw new Error(`it may crash on ${sum}`);
    }
    sum = "";
  }
  return css;
}

/** lightningcss decodes escapes, which would tie the result to the page's encoding or end its `<style>`. */
function escapeAgain(result: string, source: string): string {
  const written = new Set(source.match(/\P{ASCII}/gu));
  return result
    .replace(/\P{ASCII}/gu, (sign) => (written.has(sign) ? sign : cssEscape(sign)))
    .replace(/<\/(?=style)/gi, "<\\/");
}

export function unreadable(what: string, error: unknown, offset: number): Note {
  return { severity: "note", message: `${what}: lightningcss cannot read it (${(error as Error).message})`, offset };
}
