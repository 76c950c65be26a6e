import { posix } from "node:path";
import { Liquid, LiquidError } from "liquidjs";
import type { Source } from "../../../base/diagnostic.ts";
import { folderOf, isWithin, nameOf } from "../../../base/paths.ts";
import { flatTexts, toTable } from "../data.ts";
import { FRONT_MATTER } from "../markdown.ts";
import { isSass, type JekyllSite } from "./site.ts";
import { STARTER_STYLES, starterStyles } from "./theme.ts";

/** Rouge's classes, each with those that highlight.js gives the same kind of token. */
const CLASSES: Partial<Record<string, string>> = {
  ...{ c1: "comment", k: "keyword", kc: "literal", kt: "type", s: "string", sr: "regexp", ss: "symbol", si: "subst" },
  ...{ mi: "number", m: "number", nb: "built_in", nf: "title", nt: "name", na: "attr", nv: "variable", cp: "meta" },
  ...{ o: "operator", gd: "deletion", gi: "addition", gh: "section", c: "comment", s2: "string" },
};

const withOwnClasses = (selectors: string): string =>
  selectors.replace(/\.([a-z][a-z\d]?)(?=\s*[,{])/g, (whole, name) =>
    CLASSES[name] ? `.hljs-${CLASSES[name]}` : whole,
  );

const isRouge = (css: string) =>
  [/\.c1\b/, /\.k[dt]\b/, /\.s[12r]\b/, /\.n[bfa]\b/].filter((each) => each.test(css)).length > 2;

/** Rouge puts `pre` in wrappers, and webby writes it bare, unless its lines are numbered. */
const WRAPPERS =
  /(?:(?:\b(?:div|figure|pre))?\.highlight(?:er-rouge)?(?![\w-])[ >]*)*(?:\b(?:div|figure|pre))?\.highlight(?![\w-])(?:[ >]+pre(?:\.highlight)?(?![\w.-]))?/g;

/** Makes the old site's Sass and CSS work in the new project. */
export class Styles {
  /** A stylesheet colours Rouge's classes, or is the starter's. */
  coloursCode = false;
  readonly #folders: string[];
  readonly #files: Set<string>;
  readonly #copied = new Set<string>();

  constructor(private readonly site: JekyllSite) {
    const { sass_dir, load_paths } = toTable(site.config.sass);
    this.#folders = flatTexts([sass_dir ?? "_sass", load_paths ?? []]);
    this.#files = new Set(site.files);
  }

  /** Where Liquid chooses or pastes what Sass imports, it is run now, so that those files can be found and copied. */
  withFixedImports(source: Source): Source {
    if (!isSass(source.path) || !/@(?:import|use)\s[^;]*\{\{|\{%-?\s*include/.test(source.text)) return source;
    const { site } = this;
    const templates: Record<string, string> = {};
    const pasted = (text: string) => text.replace(/(?<=\{%-?\s*include)(?:_relative|_cached)/g, "");
    for (const folder of [site.folder("includes"), folderOf(source.path)])
      for (const file of site.files.filter((file) => isWithin(file, folder) && /\.(?:s?css|sass|liquid)$/.test(file)))
        templates[posix.relative(folder, file)] = pasted(site.conversion.read(file).text);
    // Given `templates`, liquidjs reads no file itself.
    const liquid = new Liquid({ templates, jekyllInclude: true, relativeReference: false, renderLimit: 10_000 });
    try {
      return { ...source, text: liquid.parseAndRenderSync(pasted(source.text), { site: site.config }) };
    } catch (error) {
      if (!(error instanceof LiquidError)) throw error;
      return source;
    }
  }

  /** Any file's text, with its Sass imports and its selectors for code changed. */
  adapt(text: string, file: string, isMoved = true): string {
    const hasSass = isSass(file) || text.includes("#!TRANSLATE(scss)");
    const imported = hasSass ? this.#withImports(text, file, isMoved) : text;
    if (imported.includes(STARTER_STYLES) && /@include|@extend|[:(,] *\$/.test(imported)) {
      this.site.conversion.leave("This Sass needs the theme's, so its own rules are left out", file);
      return `${FRONT_MATTER.exec(text)?.[0] ?? ""}@import "/${STARTER_STYLES}";\n`;
    }
    if (!/\.(?:s[ac]|c)ss$/.test(file)) return imported;
    const hasTokens = isRouge(text);
    this.coloursCode ||= hasTokens;
    return imported.replace(/(?<=^|[{};])[^{};]*\{|@extend[^{};]*/g, (selectors) => {
      const bare = this.site.hasLineNumbers ? selectors : selectors.replace(WRAPPERS, "pre");
      return hasTokens ? withOwnClasses(bare) : bare;
    });
  }

  /** webby has no load path, so a file that was found on Jekyll's is named from the root. */
  #withImports(text: string, file: string, isMoved: boolean): string {
    const rule =
      /(?<=^|[;{}])([ \t]*@(?:import|use|forward)\s+)((?:(?:"[^"\n]*"|'[^'\n]*')(?:\s*,(?:\s|\/\/.*)*)?)+|(?!url\()[\w./-]+$)([ \t]*;?)/gm;
    return text.replace(rule, (_, keyword: string, names: string, end: string) => {
      const found = (names.replace(/\s\/\/.*/g, "").match(/"[^"]*"|'[^']*'|[^\s,]+/g) ?? []).flatMap((quoted) => {
        const name = quoted.replace(/^["']|["']$/g, "");
        const path = /^\w+:|^\/\/|\.css$/.test(name) ? name : this.#find(name, file, isMoved);
        return path ? JSON.stringify(path) : [];
      });
      return found.length > 0 ? keyword + found.join(", ") + end : "";
    });
  }

  #find(name: string, from: string, isMoved: boolean): string | undefined {
    const { conversion, theme } = this.site;
    for (const [index, folder] of [folderOf(from), ...this.#folders].entries()) {
      const stem = posix.join(folder, name);
      const stems = [stem, posix.join(folderOf(stem), `_${nameOf(stem)}`), `${stem}/_index`, `${stem}/index`];
      const file = stems
        .flatMap((each) => [each, `${each}.scss`, `${each}.sass`, `${each}.css`])
        .find((each) => each !== from && this.#files.has(each));
      if (!file) continue;
      // Only the `_` keeps a partial from being published.
      const prefix = isWithin(file, "_sass") ? "" : "_sass/other/";
      if (!this.#copied.has(file)) {
        this.#copied.add(file);
        conversion.write(prefix + file, this.adapt(conversion.read(file).text, file, false), "Sass partial");
      }
      return index === 0 && !isMoved && isWithin(from, "_sass") === !prefix ? name : `/${prefix}${stem}`;
    }
    conversion.leave(`Sass cannot find ${name}, so that import is left out`, from);
    return theme && isMoved && !from.endsWith(".sass") ? starterStyles(conversion) : undefined;
  }
}
