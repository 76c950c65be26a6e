import type { Targets } from "lightningcss";
import { lazy } from "../../source/memo.ts";
import type { Note } from "../types.ts";

export interface Run {
  targets?: Targets;
  minify?: boolean;
  /** Write no colour in a notation that old browsers lack. */
  oldColours?: boolean;
}

/** lightningcss, text to text. Both calls throw on anything that it cannot parse. */
export interface Lightning {
  sheet(css: string, run: Run): string;
  declarations(css: string, run: Run): string;
}

export const loadLightning = lazy(async (): Promise<Lightning> => {
  const { transform, transformStyleAttribute, Features } = await import("lightningcss");
  const settings = (css: string, { targets, minify = true, oldColours }: Run) => ({
    filename: "",
    code: Buffer.from(css),
    targets,
    minify,
    include: oldColours ? Features.HexAlphaColors | Features.SpaceSeparatedColorNotation : 0,
    // Lowered, light-dark() reads variables that exist only if this same run saw the page's color-scheme.
    exclude: Features.LightDark,
  });
  return {
    sheet: (css, run) => escapeAgain(transform(settings(css, run)).code.toString(), css),
    declarations: (css, run) => escapeAgain(transformStyleAttribute(settings(css, run)).code.toString(), css),
  };
});

/** lightningcss decodes escapes, which would tie the result to the page's encoding or end its `<style>`. */
function escapeAgain(result: string, source: string): string {
  const written = new Set(source.match(/\P{ASCII}/gu));
  return result
    .replace(/\P{ASCII}/gu, (sign) => (written.has(sign) ? sign : `\\${sign.codePointAt(0)?.toString(16)} `))
    .replace(/<\/(?=style)/gi, "<\\/");
}

export function unreadable(what: string, error: unknown, offset: number): Note {
  return { severity: "note", message: `${what}: lightningcss cannot read it (${(error as Error).message})`, offset };
}
