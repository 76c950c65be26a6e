import type { Span } from "../../base/diagnostic.ts";
import { andThen, type Maybe, mapInOrder } from "../../base/promises.ts";
import { withoutEffects } from "../../engine/answers.ts";
import type { Use } from "../../engine/trace.ts";
import { languageOfPath } from "../../languages/formats.ts";
import { isTrivia, tokenize } from "../../markup/css-tokens.ts";
import type { Url } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { loadBundler } from "../feature.ts";
import { readableAt, UnreadSource } from "../pages/document.ts";
import type { RenderContext } from "../render/context.ts";
import { addAsset, assetQuery, assetText } from "./assets.ts";

/** The comments and the `@charset`, `@import` and `@layer` statements that open a stylesheet. */
function headOf(css: string): string {
  let [end, inStatement] = [0, false];
  for (const token of /@import/i.test(css) ? tokenize(css) : []) {
    if (inStatement ? token.text === "{" : !isTrivia(token) && !/^@(?:charset|import|layer)$/i.test(token.text)) break;
    inStatement = inStatement ? token.text !== ";" : !isTrivia(token);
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

const addressOfBundle = assetQuery("bundle", async (_, [language, paths]: ["css" | "js", string[]], at, context) => {
  const files = new Map<string, string>();
  const modules: string[] = [];
  let sourceSize = 0;
  for (const path of paths) {
    const made = context.work.take(withoutEffects(await assetText(path, false, at, context)));
    files.set(path, made.text);
    if (made.isModule) modules.push(path);
    sourceSize += made.sourceSize;
  }
  if (modules.length > 1) {
    // Bundled apart, they would each have a copy of what they share, and of its state.
    const together = await (await loadBundler()).bundleTogether(modules, context);
    for (const path of modules.slice(0, -1)) files.delete(path);
    files.set(modules.at(-1) as string, together);
  }
  const content = (language === "css" ? joinStylesheets : joinScripts)([...files.values()]);
  return addAsset("bundle", `.${language}`, content, { content, sourceSize }, context.work);
});

const spanOfUse = ([, from, offset]: Use, { options, site }: RenderContext): Span => ({
  source: new UnreadSource(
    options.page && options.page.job.source === from ? options.page.job : readableAt(from, options.settings),
    site,
  ),
  offset,
});

/** The bundle of all that the page has used in that language. What a file uses comes before it. */
async function publishBundle(language: "css" | "js", context: RenderContext): Promise<Url> {
  const { work } = context;
  const [seen, paths] = [new Set<string>(), [] as string[]];
  async function visit(uses: Use[]): Promise<void> {
    for (const use of uses) {
      const [[path], at] = [use, spanOfUse(use, context)];
      if (seen.has(path)) continue;
      seen.add(path);
      const answer = await assetText(path, false, at, context);
      const made = await work.attempt(at, () => work.take(answer));
      if (!made) continue;
      await visit(answer.effects?.uses ?? []);
      if (made.language === language) paths.push(path);
    }
  }
  await visit(work.uses);
  const at = spanOfUse(["", context.path, 0], context);
  return { kind: "url", address: work.take(await addressOfBundle("bundle", [language, paths], at, context)) };
}

/**
 * Publishes the bundles that the pieces name, and puts their URLs in. All that the page uses must be known.
 * `written` is the pieces before they were minified, as a bundle that only a comment names is published too.
 */
export function withBundleUrls(flat: Flat[], context: RenderContext, written = flat): Maybe<Flat[]> {
  const languages = [...new Set(written.filter((piece) => piece.kind === "bundle").map(({ language }) => language))];
  if (languages.length === 0) return flat;
  return andThen(
    mapInOrder(languages, (language) => publishBundle(language, context)),
    (urls) => flat.map((piece) => (piece.kind === "bundle" ? (urls[languages.indexOf(piece.language)] as Url) : piece)),
  );
}

/** The same for a whole page, with a warning for each file that it uses and links no bundle for. */
export function linkBundles(flat: Flat[], written: Flat[], context: RenderContext): Maybe<Flat[]> {
  return andThen(withBundleUrls(flat, context, written), (linked) => {
    for (const use of context.work.uses) {
      const language = languageOfPath(use[0]);
      if (written.some((piece) => piece.kind === "bundle" && piece.language === language)) continue;
      context.warn(
        `${use[0]} is used, but the page has no bundle for it`,
        spanOfUse(use, context),
        `link to #!BUNDLE(${language})`,
      );
    }
    return linked;
  });
}
