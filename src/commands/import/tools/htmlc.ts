import { Mistake, type Source, type Span } from "../../../base/diagnostic.ts";
import { remember } from "../../../base/memo.ts";
import { childPath, endingOf, folderOf, isWithin, nameOf, tidyPath, withoutEnding } from "../../../base/paths.ts";
import type { TargetConfig } from "../../../config/schema.ts";
import type { Conversion, Importer } from "../conversion.ts";
import { lineBefore, lineEnd } from "../lines.ts";
import { enter } from "../nesting.ts";
import { between, pathWithin, refer, Versions } from "../places.ts";
import { pageTargets, targetsFor } from "../publishing.ts";
import { block, call, END, enclose, path, render, type Written } from "../syntax.ts";

/** How a file is used, which decides what it converts to. */
interface Use {
  isLayout?: boolean;
  /** It lands in a `script` or `style` element, so it is not HTML whatever its name. */
  isCode?: boolean;
  /** It lands in an escaped block, where readers see how its own escaped blocks are spelled. */
  isShown?: boolean;
}

const anyCase = (word: string) => word.replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`);

const DIRECTIVES = [
  String.raw`^[ \t]*@${anyCase("layout")}=(?<layout>[^\n]*)\n?`,
  String.raw`@${anyCase("file")}=(?<file>\S*)`,
  String.raw`(?<style>@${anyCase("stylepath")}\b)`,
  String.raw`(?<body>@Body\b)`,
  "(?<comment>@Comment=)",
  "(?<start>@StartHtmlSpecialChars)",
  "(?<end>@EndHtmlSpecialChars)",
].join("|");
const DIRECTIVE = new RegExp(DIRECTIVES, "m");
const TOKEN = new RegExp(String.raw`${DIRECTIVES}|(?<element></?(?:${anyCase("script")}|${anyCase("style")})\b)`, "gm");
/** The directives of later versions, and any other line that sets a value as `@PageTitle=Text` does. */
const LATER =
  /(?<![\w.])@(?:Global:[\w:]*|(?:BuildDate|MarkdownFile|PageTitle|VarFile|ImageString)\b|Var(?=[=[]))|(?<=^[ \t]*)@(?!Layout=|File=|Comment=)\w+(?==)/gim;

const isHtml = (old: string) => old.endsWith(".html");
const isPage = (old: string) => isHtml(old) && !nameOf(old).startsWith("_");

/** A block's mark takes its line if it is alone there, and a marker does not, so the line is written once more. */
function mark(written: Written, text: string, start: number, end: number): { written: Written; end: number } {
  const rest = /[ \t]*\n/y;
  rest.lastIndex = end;
  const after = rest.exec(text)?.[0];
  const before = after && lineBefore(text, start);
  if (!after || /[^ \t]/.test(before ?? "")) return { written, end };
  return { written: [written, `\n${before}${after}`], end: end + after.length };
}

class Site {
  readonly #root: string;
  readonly #style?: string;
  readonly #versions: Versions;
  readonly #converted = new Map<string, string>();
  readonly #used = new Set<string>();

  constructor(private readonly conversion: Conversion) {
    const { style } = conversion.options;
    this.#root = conversion.isFolder("src") ? "src" : ".";
    this.#versions = new Versions(conversion);
    if (style === undefined) return;
    this.#style = tidyPath(`${this.#root}/${style}`);
    if (!/^s[ac]ss$/.test(endingOf(style))) throw new Mistake(`--style needs a .scss or .sass file, not ${style}`);
    if (!isWithin(this.#style, this.#root)) throw new Mistake(`${style} is outside the source folder`);
    conversion.read(this.#style);
  }

  convert(): void {
    const { conversion } = this;
    const files = conversion.files(this.#root);
    if (files.length === 0) throw new Mistake("this project has no files");
    const pages = files.filter(isPage).map((old) => this.#file(old, {}, []));
    for (const old of files.filter(isHtml)) if (!this.#used.has(old)) this.#keepUnused(old);
    const hasHiddenFolder = files.some((old) => /(?:^|\/)_[^/]*\//.test(old));
    const targets = pages.length > 0 ? pageTargets(pages, hasHiddenFolder ? ["_*"] : undefined) : [];
    conversion.configure({ target: [...targets, ...this.#copyAll(files.filter((old) => !isHtml(old)))] });
  }

  #under(folder: string, old: string): string {
    if (!isWithin(old, this.#root)) return `shared/${old}`;
    return `${folder}/${pathWithin(this.#root, old)}`;
  }

  #copyAll(files: string[]): TargetConfig[] {
    const { conversion } = this;
    const style = this.#style;
    const copied: string[] = [];
    for (const old of files) {
      if (style && old === `${withoutEnding(style)}.css`) {
        conversion.warn(`this is left out: ${style} is compiled to the same path`, old);
        continue;
      }
      const file = this.#under("static", old);
      this.#versions.copy(file, old);
      copied.push(file.slice("static/".length));
      if (file.includes("/.env"))
        conversion.warn("this is published, as it was by htmlc", old, "if it holds secrets, remove its target");
    }
    const targets = targetsFor("static", copied, "copy");
    if (style) {
      // The stylesheet's source is published too. `LINK` goes by the first target.
      const path = this.#under("static", style);
      targets.push({ path, mode: "compile" }, { path, mode: "copy" });
    }
    return targets;
  }

  /** htmlc never reads a part that no page uses, so a mistake in one stops nothing. */
  #keepUnused(old: string): void {
    try {
      this.#file(old, { isLayout: this.conversion.read(old).text.includes("@Body") }, []);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.conversion.warn(`${old}, which no page uses, is left out: ${error.message}`, error.details.at ?? old);
    }
  }

  #read(old: string, at?: Span): Source {
    const source = this.conversion.read(old, at);
    for (const { 0: found, index: offset } of source.text.matchAll(LATER))
      this.conversion.unconverted(found, { source, offset }, "it belongs to a version of htmlc after 1.0.68");
    return source;
  }

  /** Converts a file for one use, and gives its new path. */
  #file(old: string, use: Use, outer: readonly string[], at?: Span): string {
    const chain = enter(outer, use.isLayout ? `${old} (as a layout)` : old, at);
    const { isLayout = false, isCode = false, isShown = false } = use;
    return remember(this.#converted, JSON.stringify([old, isLayout, isCode, isShown]), () => {
      const source = this.#read(old, at);
      this.#used.add(old);
      const isText = isCode || !isHtml(old);
      const isPublished = isPage(old) && isWithin(old, this.#root) && !isLayout && !isCode && !isShown;
      const name = (isPublished ? nameOf(old) : nameOf(old).replace(/^_?/, "_")) + (isText ? ".txt" : "");
      const file = childPath(folderOf(this.#under("pages", old)), name);
      const { body, layout } = this.#directives(source, file, use, chain);
      // Plain text has no front matter.
      const text =
        layout && isText
          ? render(block("WRAP", [path(layout)], ["\n", body]))
          : render(body, { frontMatter: layout ? { layout } : {} });
      return this.#versions.write(file, text, isPublished ? "page" : isLayout ? "layout" : "include");
    });
  }

  #resolve(written: string, at: Span): string {
    if (written === "") throw new Mistake("this directive needs a path", { at });
    const old = tidyPath(`${folderOf(at.source.path)}/${written}`);
    if (this.conversion.isFile(old, at)) return old;
    const hint = /[<>"']/.test(written) ? "the path runs up to the next white space" : undefined;
    throw new Mistake(`${old} does not exist`, { at, hint });
  }

  #include(old: string, from: string, use: Use, chain: readonly string[], at: Span): Written {
    if (isHtml(old) || DIRECTIVE.test(this.#read(old, at).text))
      return refer("INCLUDE", from, this.#file(old, use, chain, at));
    return refer("INCLUDE_RAW", from, this.#versions.copy(this.#under("static", old), old));
  }

  #directives(source: Source, file: string, use: Use, chain: readonly string[]): { body: Written; layout?: string } {
    const { conversion } = this;
    const { text } = source;
    const body: Written[] = [];
    let [from, isCode] = [0, use.isCode];
    let layout: string | undefined;
    let escaping: Span | undefined;
    let commentEnd: number | undefined;

    const add = (plain: string) =>
      body.push(escaping && use.isShown ? plain.replace(/[<>&"']/g, (each) => `&#${each.charCodeAt(0)};`) : plain);
    const keepUpTo = (to: number) => {
      if (commentEnd !== undefined && commentEnd <= to) {
        add(`${text.slice(from, commentEnd)} -->`);
        [from, commentEnd] = [commentEnd, undefined];
      }
      add(text.slice(from, to));
      from = to;
    };

    for (const { 0: whole, index, groups = {} } of text.matchAll(TOKEN)) {
      keepUpTo(Math.max(from, index));
      const at = { source, offset: index };
      let end = index + whole.length;
      const nested = (written: Written) =>
        body.push(escaping && use.isShown ? enclose("ESCAPE", "html", written) : written);
      if (groups.layout !== undefined) {
        if (use.isLayout || layout) {
          const why = layout ? "only the first @Layout counts" : "layouts do not chain in htmlc";
          conversion.warn(`this line is dropped: ${why}`, at);
        } else {
          const old = this.#resolve(groups.layout.trim(), at);
          layout = between(file, this.#file(old, { ...use, isLayout: true }, chain, at));
        }
      } else if (groups.file !== undefined) {
        if (commentEnd !== undefined)
          conversion.warn("the comment now holds all of this file, not just its first line", at);
        const inner = { isCode, isShown: use.isShown || escaping !== undefined };
        nested(this.#include(this.#resolve(groups.file, at), file, inner, chain, at));
      } else if (groups.style && this.#style) {
        body.push(call("LINK", path(`/${this.#under("static", this.#style)}`)));
      } else if (groups.body && use.isLayout) nested(call("SLOT"));
      else if (groups.comment && commentEnd === undefined) {
        add("<!-- ");
        commentEnd = lineEnd(text, index);
      } else if (escaping ? groups.end : groups.start) {
        escaping = escaping ? undefined : at;
        if (!use.isShown) {
          const marked = mark(escaping ? call("ESCAPE", "html") : END, text, index, end);
          body.push(marked.written);
          end = marked.end;
        }
      } else {
        if (groups.element) isCode = use.isCode || (!escaping && commentEnd === undefined && whole[1] !== "/");
        else if (groups.style) conversion.warn(`${whole} stays as text`, at, "name the Sass file with --style");
        else if (!groups.comment) conversion.warn(`${whole} means nothing here, so it stays as text`, at);
        add(whole);
      }
      from = end;
    }
    keepUpTo(text.length);
    if (escaping)
      throw new Mistake("this block is never closed", { at: escaping, hint: "end it with @EndHtmlSpecialChars" });
    return { body, layout };
  }
}

export const importer: Importer = {
  flags: { style: "optional" },
  convert: (conversion) => new Site(conversion).convert(),
};
