import { languageOfPath } from "../formats/index.ts";
import type { Url } from "../macros/pieces.ts";
import { isBlank, tokenize } from "../markup/css-tokens.ts";
import type { Span } from "../source/diagnostic.ts";
import { addAsset, assetText, once } from "./assets.ts";
import type { RenderContext } from "./context.ts";
import type { Flat } from "./placeholders.ts";

/** The comments and the `@charset`, `@import` and `@layer` statements that open a stylesheet. */
function headOf(css: string): string {
  let [end, inStatement] = [0, false];
  for (const token of /@import/i.test(css) ? tokenize(css) : []) {
    if (inStatement ? token.text === "{" : !isBlank(token) && !/^@(?:charset|import|layer)$/i.test(token.text)) break;
    inStatement = inStatement ? token.text !== ";" : !isBlank(token);
    if (!inStatement) end = token.offset + token.text.length;
  }
  return css.slice(0, end);
}

/** A browser ignores an import that follows any other rule, so imports move to the top. */
function joinStylesheets(texts: string[]): string {
  const heads = texts.map((text, index) => {
    const head = headOf(index === 0 ? `${text}/*@import*/` : text).slice(0, text.length);
    return index === 0 || /@import/i.test(head) ? head : "";
  });
  return heads.join("") + texts.map((text, index) => text.slice(heads[index]?.length)).join("");
}

const withoutLeadingComments = (script: string) => script.replace(/^(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/, "");

/** Whether a script could be read as more of the last statement of the one before it, despite a line break. */
function runsOn(before: string, script: string): boolean {
  const ended = before.trimEnd();
  const lastLine = ended.slice(ended.lastIndexOf("\n") + 1);
  if (lastLine.endsWith(";") && !/\/\/|<!--|-->/.test(lastLine)) return false;
  return /^[^\w$]/.test(withoutLeadingComments(script));
}

function joinScripts(texts: string[]): string {
  const codes = texts.map(withoutLeadingComments).filter(Boolean);
  const strict = codes.map((code) => /^(?:(["'])[^"'\n]*\1[;\s]*)*?(["'])use strict\2/.test(code));
  // The first file's "use strict" would govern them all. After any statement it is only a string.
  const start = strict[0] && strict.includes(false) ? ";" : "";
  // A file may end in a comment, or without a semicolon.
  const gapBefore = (index: number) => (runsOn(texts[index - 1] ?? "", texts[index] ?? "") ? "\n;" : "\n");
  return texts.map((text, index) => (index === 0 ? start : gapBefore(index)) + text).join("");
}

/** The bundle of all that the page has used in that language. What a file uses comes before it. */
async function publishBundle(language: "css" | "js", context: RenderContext): Promise<Url> {
  const seen = new Set<string>();
  const files = new Map<string, string>();
  const modules: string[] = [];
  let sourceSize = 0;
  async function visit(uses: [string, Span][]): Promise<void> {
    for (const [path, at] of uses) {
      if (seen.has(path)) continue;
      seen.add(path);
      const made = await context.trace.attempt(at, () => assetText(path, at, context));
      if (!made) continue;
      context.trace.merge(made.trace);
      await visit([...made.trace.uses]);
      if (made.value.language !== language) continue;
      files.set(path, made.value.text);
      if (made.value.isModule) modules.push(path);
      sourceSize += made.trace.reader.size;
    }
  }
  await visit([...context.trace.uses]);
  const key = `bundle ${language} ${[...files.keys()].join("\0")}`;
  const { value: address, trace } = await once(key, "bundle", context, async (own) => {
    const { trace } = own;
    if (modules.length > 1) {
      // Bundled apart, they would each have a copy of what they share, and of its state.
      const together = await (await own.scripts()).bundleTogether(modules, own);
      for (const path of modules.slice(0, -1)) files.delete(path);
      files.set(modules.at(-1) as string, together);
    }
    const content = (language === "css" ? joinStylesheets : joinScripts)([...files.values()]);
    return addAsset("bundle", `.${language}`, content, { content, sourceSize }, trace);
  });
  context.trace.merge(trace);
  return { kind: "url", address };
}

/** Publishes the page's bundles, now that all it uses is known, and puts their URLs in. */
export async function linkBundles(flat: readonly Flat[], context: RenderContext): Promise<Flat[]> {
  const linked: Flat[] = [];
  for (const piece of flat) linked.push(piece.kind === "bundle" ? await publishBundle(piece.language, context) : piece);
  for (const [path, at] of context.trace.uses) {
    const language = languageOfPath(path);
    if (flat.some((piece) => piece.kind === "bundle" && piece.language === language)) continue;
    context.warn(`${path} is used, but the page has no bundle for it`, at, `link to #!BUNDLE(${language})`);
  }
  return linked;
}
