import { compress, type Mode } from "./js/compress.ts";
import { LINE_BREAK, plainScript } from "./js/plain.ts";
import { type Lexed, lex, read, type Script, type ScriptKind, spelling, usesName, visibleNames } from "./js/read.ts";
import { holdsCdataMark, isLicence } from "./kept-comments.ts";
import type { Minified, MinifyOptions, Note } from "./types.ts";

/** With no `kind`, the text is a script if it can be, and otherwise a module. A handler is an `on*` attribute's value. */
export async function minifyJs(text: string, options: MinifyOptions, kind?: ScriptKind): Promise<Minified> {
  if (!options.levels.js) return { text, notes: [] };
  if (!text.trim()) return { text: "", notes: [] };
  const mode = { max: options.levels.js === "max", fragment: options.fragment === true };
  // A CommonJS file, like a handler, is the body of a function.
  const script = readAsAny(text, kind ? [kind] : ["script", "module", "handler"]);
  if ("severity" in script) return mode.fragment ? minifyPiece(text) : { text, notes: [script] };

  const finish = (code: string) => (mode.fragment ? withEnding(code, script) : code);
  try {
    refuseHardShapes(script, mode, kind);
    const code = needsTerser(script, mode) ? await compress(script, mode) : plainScript(script);
    // A file keeps its last semicolon, since files get joined.
    const bare = mode.fragment ? lastToken(script) !== ";" : kind !== undefined;
    const shorter = bare && code.endsWith(";") ? readAsAny(code.slice(0, -1), [script.kind]) : undefined;
    const result = shorter && "program" in shorter ? shorter : read(code, script.kind);
    check(script, result, mode);
    return { text: finish(result.text), notes: [] };
  } catch (error) {
    const message = `only comments and white space were removed from this script: ${(error as Error).message}`;
    return { text: finish(plainScript(script)), notes: [{ severity: "note", message, offset: 0 }] };
  }
}

/** The first reading that works, or else the complaint of the one that got furthest. */
function readAsAny(text: string, kinds: readonly ScriptKind[]): Script | Note {
  let furthest: Note = { severity: "warning", message: "", offset: -1 };
  for (const kind of kinds) {
    try {
      return read(text, kind);
    } catch (error) {
      const { message, pos } = error as Error & { pos?: number };
      if (pos === undefined || message.includes("stack space")) {
        return { severity: "note", message: "this script was left as it is: it nests too deeply", offset: 0 };
      }
      const reason = message.replace(/ \(\d+:\d+\)$/, "");
      if (pos > furthest.offset) furthest = { ...furthest, message: `JavaScript syntax error: ${reason}`, offset: pos };
    }
  }
  return furthest;
}

function minifyPiece(text: string): Minified {
  try {
    const piece = lex(text);
    const message = "only comments and white space were removed from this script: it is not a whole program";
    return { text: withEnding(plainScript(piece), piece), notes: [{ severity: "note", message, offset: 0 }] };
  } catch {
    const message = "this piece of a script was left as it is: it cannot be read on its own";
    return { text, notes: [{ severity: "note", message, offset: 0 }] };
  }
}

const firstToken = (script: Lexed) => spelling(script, script.tokens[0]);
const lastToken = (script: Lexed) => spelling(script, script.tokens.at(-1));

/** A fragment's closing line break may be all that ends its last statement, and a space may follow a keyword. */
function withEnding(code: string, source: Lexed): string {
  const last = source.tokens.at(-1);
  const end = last?.end ?? 0;
  const rest = source.text.slice(end);
  const keepsComment = source.comments.some((comment) => comment.start >= end && isLicence(spelling(source, comment)));
  if (!code || !rest || code.endsWith("\n")) return code;
  if (/^[;{]$/.test(lastToken(source)) && !keepsComment) return code;
  if (LINE_BREAK.test(rest) || rest.includes("//")) return `${code}\n`;
  return last?.type.keyword ? `${code} ` : code;
}

/** Without a block or a function there is nothing to rename, and terser is slow to load. */
function needsTerser({ tokens, kind }: Script, { max }: Mode): boolean {
  return max || kind === "module" || tokens.some(({ type }) => type.label === "{" || type.label === "=>");
}

function refuseHardShapes(script: Script, { fragment }: Mode, kind: ScriptKind | undefined): void {
  if (fragment && script.program.body.some(({ type }) => type === "BlockStatement" || type === "LabeledStatement")) {
    throw new Error("it may be an object, or part of an object or class");
  }
  if (script.comments.some((comment) => holdsCdataMark(spelling(script, comment)))) {
    throw new Error("its comments hold CDATA marks");
  }
  for (const word of fragment ? ["await", "yield"] : kind ? [] : ["await"]) {
    if (script.text.includes(word) && usesName(script.program, word)) {
      throw new Error(`"${word}" may be a variable or an operator, depending on where the script is used`);
    }
  }
}

/** Throws if terser's result differs from the source in a way that a page could notice. */
function check(source: Script, result: Script, { max, fragment }: Mode): void {
  const gained = (pattern: RegExp) =>
    (result.text.match(pattern)?.length ?? 0) > (source.text.match(pattern)?.length ?? 0);
  const differs = (facts: (script: Script) => unknown[]) => facts(source).join("\n") !== facts(result).join("\n");

  if (gained(/<\/script|<!--/gi)) throw new Error("terser would write text that can end a script element");
  if (fragment && differs((script) => [firstToken(script), lastToken(script)])) {
    throw new Error("terser would change how it joins the text around it");
  }
  if (max) return;
  if (gained(/[^\0-\x7f]/g)) throw new Error("terser would remove an escape");
  if (differs(({ program }) => visibleNames(program))) throw new Error("terser would rename a function or class");
  if (differs(regexSources)) throw new Error("terser would respell a regular expression");
}

/** A script's regular expressions without their flags, which terser sorts. */
function regexSources(script: Script): string[] {
  const regexes = script.tokens.filter(({ type }) => type.label === "regexp");
  return regexes.map((token) => spelling(script, token).replace(/[a-z]{0,8}$/, ""));
}
