import { Mistake } from "../../../../base/diagnostic.ts";
import { remember } from "../../../../base/memo.ts";
import { nameOf } from "../../../../base/paths.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { NO_PARAGRAPH, opensBlock } from "../../markdown.ts";
import { BUILT_IN, renamer, STEERING, undashed } from "../../names.ts";
import { vacant } from "../../places.ts";
import { copyStatic, targetsFor } from "../../publishing.ts";
import { assign, bindings, block, call, enclose, literal, path, render, type Written } from "../../syntax.ts";
import { type File, type Node, type Variable, VERSION_1 } from "./parse.ts";
import { AlternatorSite, includesOf, isRendered, type Known, type Use } from "./site.ts";

const isHidden = (file: string) => /(?:^|\/)\./.test(file);
const isHtml = (file: File) => /\.(?:html?|md)$/.test(file.path);
/** webby reads no front matter in plain text, so whoever uses such a file must give it its metadata. */
const isPlain = (file: File) => file.path.endsWith(".txt");
const hasMetadata = (file: File) => file.values.size > 0 || Boolean(file.layout);
const needsHelp = (chain: File[]) => chain.some((file) => isPlain(file) && hasMetadata(file));
const valuesOf = (chain: File[]) => new Map(chain.toReversed().flatMap((file) => [...file.values]));

/** Markdown leaves the result of `MINIFY` alone. */
const asHtml = (written: Written): Written => enclose("MINIFY", "html", written);

/** Whether `VAR` would show a value otherwise than Alternator, which does not escape it. */
const isMarked = (value: string) => /<[a-z/!]|&#?\w+;/i.test(value);

const INLINE_TAG = /<\/?(?:a|abbr|b|br|cite|code|em|i|img|kbd|mark|small|span|strong|sub|sup|time)(?: [^<>|]*)?\/?>/g;

/** Words and inline tags, in which Markdown finds nothing to change. */
const isInert = (value: string) =>
  /^(?!\d+[.)])[\p{L}\p{N}&](?:[\p{L}\p{N} ,;'"!?()&#-]|[.:](?!\S))*$/u.test(value.replace(INLINE_TAG, "").trim());

class Writer {
  readonly #rename: (name: string) => string;
  /** All that each variable may hold. */
  readonly #values = new Map<string, string[]>();
  readonly #places = new Map<string, string>();
  readonly #taken = new Set<string>();

  constructor(
    private readonly conversion: Conversion,
    private readonly site: AlternatorSite,
    private readonly pages: ReadonlySet<File>,
  ) {
    const files = [...site.files.values()];
    const values = files.flatMap((file) => [file, ...includesOf(file)]).flatMap((each) => [...each.values]);
    for (const [name, value] of values) remember(this.#values, name, () => []).push(value);
    // A page with no title of its own would get its first heading.
    const derivesTitle = [...pages].some((page) => isHtml(page) && !page.values.has("title"));
    const reserved = [...STEERING, ...BUILT_IN, "date", "created_at", ...(derivesTitle ? ["title"] : [])];
    const printed = files.flatMap((file) => file.nodes).flatMap((node) => (node as Variable).name ?? []);
    this.#rename = renamer([...values.map(([name]) => name), ...printed], reserved, undashed);
  }

  /** A place among the files that are not published. */
  #part(name: string): string {
    return remember(this.#places, name, () => {
      const plain = name.replace(/(^|\/)\.(?=[^/]*[./])/g, "$1");
      const wanted = /^\.[^/]+\//.test(name) ? `_${plain}` : `_parts/${plain}`;
      const place = vacant(wanted, (each) => this.#taken.has(each));
      this.#taken.add(place);
      return place;
    });
  }

  #placeOf(file: File): string {
    const isShared = file.layout || this.site.included.has(file) || this.site.layouts.has(file);
    const isApart = !this.pages.has(file) || (needsHelp([file]) && isShared);
    return isApart ? this.#part(file.path) : `pages/${file.path}`;
  }

  /** Plain text cannot name the layout around it, so a further file joins the two. */
  #layoutOf([, layout, outer]: File[]): string | false {
    if (!layout) return false;
    if (!isPlain(layout) || !outer) return `/${this.#placeOf(layout)}`;
    const place = this.#part(layout.path.replace(/txt$/, "wrapped.txt"));
    if (!this.conversion.hasWritten(place)) {
      const kept = Array.from(outer.values.keys(), this.#rename).map((name) => [name, name] as const);
      const wrapper = path(String(this.#layoutOf(this.site.chain({ path: layout.path }))));
      const inner = call("INCLUDE", path(`/${this.#placeOf(layout)}`));
      this.conversion.write(place, render(block("WRAP", [wrapper, ...bindings(kept)], inner)));
    }
    return `/${place}`;
  }

  #include(use: Use, known?: Known): Written {
    const chain = this.site.chain(use);
    const [file] = chain;
    const args = new Map(Array.from(use.values ?? [], ([name, value]) => [this.#rename(name), literal(value)]));
    // In Alternator the includer's variables beat the file's own, and in webby only arguments do.
    for (const [key, value] of needsHelp(chain) ? valuesOf(chain) : file.values) {
      const name = this.#rename(key);
      if (args.has(name)) continue;
      if (known?.always.has(key)) args.set(name, name);
      else if (known?.sometimes.has(key)) args.set(name, `${name} ?? ${literal(value)}`);
      else if (needsHelp(chain)) args.set(name, literal(value));
    }
    if (use.layout !== undefined || (isPlain(file) && file.layout)) args.set("layout", literal(this.#layoutOf(chain)));
    return call("INCLUDE", path(`/${this.#placeOf(file)}`), ...bindings(args));
  }

  #variable({ name, fallback, written, setting }: Variable, file: File): Written {
    const known = this.site.known.get(file);
    if (name === "content" && (this.site.layouts.has(file) || !known)) {
      const isAlsoBare = this.pages.has(file) || this.site.included.has(file);
      return isAlsoBare ? call("RAW", `content ?? ${literal(fallback ?? written)}`) : call("SLOT");
    }
    if (fallback === undefined && known && !known.sometimes.has(name)) return written;
    const otherwise = fallback ?? (known?.always.has(name) ? undefined : written);
    const expression = this.#rename(name) + (otherwise === undefined ? "" : ` ?? ${literal(otherwise)}`);
    if (setting !== "prose") return call("RAW", expression);
    const values = (this.#values.get(name) ?? []).concat(otherwise ?? []);
    if (!values.some(isMarked)) return call("VAR", expression);
    return values.every(isInert) ? call("RAW", expression) : asHtml(call("RAW", expression));
  }

  #node(node: Node, file: File): Written {
    if (typeof node === "string") return node;
    if (node.kind === "variable") {
      const written = this.#variable(node, file);
      return node.setting === "alone" && written !== node.written ? [NO_PARAGRAPH, written] : written;
    }
    const written = this.#include(node, this.site.known.get(file));
    if (!node.setting || node.setting === "code") return written;
    const chain = this.site.chain(node);
    const outermost = chain.at(-1) as File;
    const opening = outermost.nodes[0] as string;
    const isBlock = outermost.path.endsWith(".md") ? opening.trim() !== "" : isHtml(outermost) && opensBlock(opening);
    // Included plain text would be read as Markdown.
    const isRead = chain.every(isPlain) && (node.setting !== "block" || /\n\s*\n/.test(opening));
    return [node.setting === "alone" && !isBlock ? NO_PARAGRAPH : "", isRead ? asHtml(written) : written];
  }

  write(file: File): void {
    const { conversion, site } = this;
    const [place, isPage] = [this.#placeOf(file), this.pages.has(file)];
    // The old site did not need a layout that every include replaces.
    const lost = file.layout && !site.files.has(file.layout.path) && file.layout;
    if (lost) conversion.warn(`this is left out: ${lost.path} cannot serve as a layout`, lost.at);
    const chain = lost ? [file] : site.chain({ path: file.path });
    const values = Array.from(
      isPage && needsHelp(chain) ? valuesOf(chain) : file.values,
      ([name, value]) => [this.#rename(name), value] as const,
    );
    const body = file.nodes.map((node) => this.#node(node, file));
    const noun = isPage ? "page" : site.layouts.has(file) ? "layout" : "include";
    if (isPlain(file)) {
      const opening = place.startsWith("pages/") && values.length > 0 ? [assign(values), "\n"] : [];
      conversion.write(place, render([opening, body]), noun);
    } else {
      const layout = this.#layoutOf(chain);
      const hasKey = layout || (isPage && file.path.endsWith(".md"));
      const frontMatter = Object.fromEntries([...(hasKey ? [["layout", layout]] : []), ...values]);
      conversion.write(place, render(body, { frontMatter }), noun);
    }
    if (isPage && place.startsWith("_")) {
      conversion.write(`pages/${file.path}`, render(this.#include({ path: file.path })));
    }
  }
}

/** A file that nothing uses could not break the old site, so it does not stop the import. */
function loadUnused(conversion: Conversion, site: AlternatorSite, hidden: string[]): void {
  const left = new Set<string>();
  for (const file of hidden) {
    try {
      if (isRendered(file) && !site.files.has(file)) site.load({ path: file });
      else if (!isRendered(file) && !/^\.(?:DS_Store|gitignore)$/.test(nameOf(file))) {
        left.add(file.replace(/((?:^|\/)\.[^/]*).*/, "$1"));
      }
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      conversion.warn(`${file}, which nothing uses, is left out: ${error.message}`, error.details.at ?? file);
    }
  }
  for (const entry of left)
    conversion.warn("files here that Alternator neither renders nor publishes are left out", entry);
}

export const importer: Importer = {
  convert(conversion) {
    const all = conversion.files();
    const published = all.filter((file) => !isHidden(file));
    const [rendered, copied] = [published.filter(isRendered), published.filter((file) => !isRendered(file))];
    for (const file of published.filter((each) => nameOf(each).startsWith("!"))) {
      conversion.unconverted(`the ! of ${nameOf(file)}`, file, VERSION_1, "it is now published; a dot would hide it");
    }
    const site = new AlternatorSite(conversion);
    for (const file of rendered) {
      const output = file.replace(/\.md$/, ".html");
      if (output !== file && conversion.isFile(output)) {
        throw new Mistake(`this and ${output} would both become ${output}`, { at: file });
      }
      site.load({ path: file });
      site.spread({ path: file });
    }
    loadUnused(conversion, site, all.filter(isHidden));

    const pages = new Set(rendered.map((file) => site.files.get(file) as File));
    const writer = new Writer(conversion, site, pages);
    for (const file of site.files.values()) writer.write(file);
    if (published.length === 0) throw new Mistake("this folder holds nothing that Alternator would publish");
    const compilesAll = rendered.some((file) => /\.(?:txt|min\.js|min\.css)$/.test(file));
    conversion.configure({
      ...(rendered.some((file) => file.endsWith(".md")) && { markdown: { heading_ids: false } }),
      target: [
        ...targetsFor("pages", rendered, compilesAll ? "compile" : undefined),
        ...copyStatic(conversion, copied),
      ],
    });
  },
};
