import { lazy } from "../../../base/memo.ts";
import { isLicence } from "../kept-comments.ts";
import { unusedWord } from "../unused-word.ts";
import { withoutCdataEnd } from "./plain.ts";
import { type Script, spelling, visibleNames, walk } from "./read.ts";

const terser = lazy(() => import("terser"));

export interface Mode {
  max: boolean;
  /** The text may be spliced into something larger, even a quoted attribute. */
  fragment: boolean;
}

/** Runs terser. Short of `max` it only renames local variables and prints tightly. */
export async function compress(script: Script, { max, fragment }: Mode): Promise<string> {
  const { minify } = await terser();
  const { text, restore } = max ? { text: script.text, restore: (code: string) => code } : hideEscapes(script);
  const { code = "" } = await minify(text, {
    // The text around a fragment may use its top-level names, and values that look unused.
    module: script.kind === "module" && !fragment,
    parse: { bare_returns: script.kind === "handler", ...(script.kind === "module" && { module: true }) },
    compress: max && !fragment && { passes: 2 },
    mangle: max || { reserved: [...new Set(visibleNames(script.program))] },
    format: {
      comments: (_, { type, value }) => isLicence(type === "comment2" ? `/*${value}*/` : `//${value}`),
      ascii_only: max && !/[^\0-\x7f]/.test(text),
      quote_style: fragment || script.kind === "handler" ? 3 : 0,
      shorthand: usesShorthand(script),
      wrap_func_args: false,
    },
  });
  return withLicences(max ? code : withoutCdataEnd(restore(code), script), script);
}

function usesShorthand({ program }: Script): boolean {
  for (const node of walk(program)) if (node.type === "Property" && node.shorthand) return true;
  return false;
}

/** terser respells strings and templates, so those with escapes wait behind placeholders. */
function hideEscapes(script: Script): { text: string; restore: (code: string) => string } {
  const mark = unusedWord("wby js", script.text);
  const hidden: string[] = [];
  let text = "";
  let end = 0;
  for (const token of script.tokens) {
    const { label } = token.type;
    if (label !== "string" && label !== "template") continue;
    const written = spelling(script, token);
    if (!written.includes("\\")) continue;
    const placeholder = `${mark}-${hidden.push(written) - 1}`;
    text += script.text.slice(end, token.start) + (label === "string" ? `"${placeholder}"` : `(${placeholder})`);
    end = token.end;
  }
  const standIns = new RegExp(`["'(]${mark}-(\\d+)["')]`, "g");
  return {
    text: text + script.text.slice(end),
    restore: (code) => code.replace(standIns, (found, index) => hidden[index] ?? found),
  };
}

/** terser drops a comment along with the code that it is attached to. */
function withLicences(code: string, script: Script): string {
  const licences = new Set(script.comments.map((comment) => spelling(script, comment)).filter(isLicence));
  const lost = [...licences].filter((licence) => !code.includes(licence));
  return code.replace(/^(?:#!.*\n)?/, (shebang) => shebang + lost.map((licence) => `${licence}\n`).join(""));
}
