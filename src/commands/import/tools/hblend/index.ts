import { createHash } from "node:crypto";
import { posix } from "node:path";
import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { remember } from "../../../../base/memo.ts";
import { climbs, isWithin, nameOf, tidyPath, withoutEnding } from "../../../../base/paths.ts";
import { suggest } from "../../../../base/suggest.ts";
import { typeOfPath } from "../../../../languages/formats.ts";
import { rewriteCssUrls } from "../../../../markup/references.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { enter } from "../../nesting.ts";
import { refer, Versions } from "../../places.ts";
import { pageTargets, reportUnused } from "../../publishing.ts";
import { call, enclose, NOTHING, render, type Written } from "../../syntax.ts";
import { parseTags, type Tag } from "./parse.ts";

type Kind = "html" | "css" | "js";

/** Where a tag stands. */
interface Place {
  component: string;
  /** Of the component's own file, even inside a `content` file. */
  kind: Kind;
  /** The new file. */
  file: string;
  chain: readonly string[];
  isContent?: boolean;
  /** It ends up inside a string or a URL, where no minifier may touch it. */
  isQuoted?: boolean;
  /** The components that a stylesheet or script includes. */
  needs: Set<string>;
}

const ALLOWED: Record<Kind | "content", string[]> = {
  html: ["path", "base64", "content", "include", "link", "css-tags", "js-tags"],
  css: ["path", "base64", "content", "include"],
  js: ["path", "content", "include"],
  content: ["path", "base64", "content", "include"],
};

const ESCAPES = new Map(Object.entries({ string: "string", html: "html", urlencode: "url" }));

/** Later releases look for `nav/` and `./nav` beside the component, and fetch URLs. */
const LATER_PATH = /^\[\[(?:(?:include|link)\s+(?:\.\.?\/|[^\s\]]*\/[\s\]])|\w+\s+https?:\/\/)/i;
const LATER = "paths that are relative to a component, and URLs, belong to a release of hblend after 0.0.4";

const indexOf = (component: string, kind: Kind) => `components/${component}/index.${kind}`;
const pageOf = (component: string) => `pages/${component}.html`;
const newPlaceOf = (old: string) => (isWithin(old, "components") ? old : `shared/${old}`);

class Blend {
  readonly #versions: Versions;
  readonly #used = new Set<string>();
  readonly #pages = new Set<string>();
  /** The components whose HTML is included somewhere, and the bundles that each one's HTML loads. */
  readonly #included = new Set<string>();
  readonly #loads = new Map<string, Set<string>>();
  readonly #bundled = new Set<string>();
  readonly #contents = new Map<string, { file: string; needs: Set<string> }>();
  #hasAssets = false;

  constructor(private readonly conversion: Conversion) {
    this.#versions = new Versions(conversion);
  }

  convert(): void {
    const { conversion } = this;
    if (!conversion.isFolder("components")) throw new Mistake("this project has no components folder");
    for (const file of conversion.files("components"))
      if (/\/index\.(?:html|css|js)$/.test(file)) this.#versions.reserve(file);
    for (const entry of conversion.options.entry) this.#pages.add(this.#entry(entry));
    for (const page of this.#pages) this.#survey(page, []);
    for (const page of this.#pages) this.#writePage(page);
    for (const component of this.#included) this.#writeInclude(component);
    for (const component of this.#bundled) this.#writeBundled(component);
    const assets = this.#hasAssets ? [{ path: "assets", mode: "copy" as const }] : [];
    conversion.configure({ target: [...pageTargets([...this.#pages].map(pageOf)), ...assets] });
    const unused = conversion.files("components").filter((file) => !this.#used.has(file));
    reportUnused(conversion, unused);
  }

  /** hblend would build an empty page for a slip, but here that would be the whole import. */
  #entry(word: string): string {
    const name = tidyPath(`./${word}`);
    if (climbs(name) || this.conversion.isFolder(`components/${name}`)) return this.#component(word);
    const known = this.conversion.folders("components").map((folder) => folder.slice("components/".length));
    const hint = suggest(name, known.filter(Boolean)) ?? "name a folder inside components/";
    throw new Mistake(`--entry ${word} names no component`, { hint });
  }

  #component(word: string, at?: Span): string {
    const name = tidyPath(`./${word}`);
    if (climbs(name)) throw new Mistake(`${word} is outside the components folder`, { at, hint: at && LATER });
    if (!this.conversion.isFolder(`components/${name}`)) {
      const hint = at && `names start from components/; ${LATER}`;
      this.conversion.warn(`there is no component ${name}, so it counts as empty`, at, hint);
    }
    return name;
  }

  #index(component: string, kind: Kind): Source | undefined {
    const file = indexOf(component, kind);
    this.#used.add(file);
    return this.conversion.isFile(file) ? this.conversion.read(file) : undefined;
  }

  /** Finds the pages and the includes first, since a component that is both is written differently. */
  #survey(component: string, outer: readonly string[], at?: Span): Set<string> {
    const chain = enter(outer, indexOf(component, "html"), at);
    return remember(this.#loads, component, () => {
      const loads = new Set<string>();
      const source = this.#index(component, "html");
      for (const tag of source ? parseTags(source) : []) {
        if (typeof tag === "string") continue;
        const [word] = tag.words;
        if (tag.name === "css-tags" || tag.name === "js-tags") loads.add(tag.name);
        else if (word && tag.name === "link") this.#pages.add(this.#component(word, tag.at));
        else if (word && tag.name === "include") {
          const inner = this.#component(word, tag.at);
          this.#included.add(inner);
          for (const each of this.#survey(inner, chain, tag.at)) loads.add(each);
        }
      }
      return loads;
    });
  }

  /** A component's script uses its stylesheet, so one file stands for both and they keep their turn together. */
  #use(component: string, from: string): Written | undefined {
    const file = this.conversion.firstFile([indexOf(component, "js"), indexOf(component, "css")]);
    this.#bundled.add(component);
    return file && refer("USE", from, file);
  }

  #useLine(component: string, from: string): Written {
    const use = this.#use(component, from);
    return use ? [use, "\n"] : [];
  }

  #body(component: string, kind: Kind, file: string, needs = new Set<string>()): Written[] | undefined {
    const source = this.#index(component, kind);
    return source && this.#convert(source, { component, kind, file, chain: [], needs });
  }

  #include(component: string, from: string): Written {
    const file = indexOf(component, "html");
    const hasHtml = this.conversion.isFile(file);
    const use = hasHtml && !this.#pages.has(component) ? undefined : this.#use(component, from);
    return [use ?? [], hasHtml ? refer("INCLUDE", from, file) : []];
  }

  #writePage(component: string): void {
    const [file, index] = [pageOf(component), indexOf(component, "html")];
    const isShared = this.#included.has(component) && this.conversion.isFile(index);
    const body = render(isShared ? refer("INCLUDE", file, index) : (this.#body(component, "html", file) ?? []));
    // hblend writes both bundles even for a page that loads neither. webby writes those that the page names.
    const unloaded = ["css", "js"].filter((kind) => !this.#loads.get(component)?.has(`${kind}-tags`));
    const note = ["<!-- Published, but not loaded:", unloaded.map((kind) => [" ", call("BUNDLE", kind)]), " -->\n"];
    const end = render([this.#useLine(component, file), unloaded.length > 0 ? note : []]);
    this.conversion.write(file, body + (end && /[^\n]$/.test(body) ? "\n" : "") + end, "page");
  }

  #writeInclude(component: string): void {
    const file = indexOf(component, "html");
    const body = this.#body(component, "html", file);
    if (!body) return;
    const use = this.#pages.has(component) ? [] : this.#useLine(component, file);
    this.conversion.write(file, render([use, body]), "include");
  }

  /** All that either file includes comes before both, so the first of them asks for it. */
  #writeBundled(component: string): void {
    const needs = new Set<string>();
    const files = (["css", "js"] as const)
      .map((kind) => ({ kind, file: indexOf(component, kind) }))
      .map((each) => ({ ...each, body: this.#body(component, each.kind, each.file, needs) }));
    needs.delete(component);
    let previous: string | undefined;
    for (const { kind, file, body } of files) {
      if (!body) continue;
      const uses = previous
        ? [refer("USE", file, previous), "\n"]
        : [...needs].map((each) => this.#useLine(each, file));
      this.conversion.write(file, render([uses, body]), kind === "css" ? "stylesheet" : "script");
      previous = file;
    }
  }

  /** A plain URL starts from the bundle in hblend, and from the component's stylesheet in webby. */
  #withRebasedUrls(source: Source, component: string): Source {
    const text = rewriteCssUrls(source.text, (url) => {
      if (/^(?:$|[/#?]|[a-z][\w+.-]*:)|\[\[/i.test(url)) return url;
      const at = { source, offset: Math.max(0, source.text.indexOf(url)) };
      this.conversion.warn(`nothing is published at ${url}`, at, "to publish a file, name it in #!ASSET");
      return posix.join("../".repeat(component.split("/").length + 1), "assets", url);
    });
    return { ...source, text };
  }

  #convert(source: Source, place: Place): Written[] {
    const { kind, component, isContent, isQuoted } = place;
    const rebased = kind === "css" && !isQuoted ? this.#withRebasedUrls(source, component) : source;
    return parseTags(rebased, isContent).map((node) => (typeof node === "string" ? node : this.#tag(node, place)));
  }

  #tag(tag: Tag, place: Place): Written {
    const { name = "", words, at } = tag;
    const { kind, file, isContent } = place;
    if (!ALLOWED[isContent ? "content" : kind].includes(name)) {
      if (isContent) return tag.written;
      this.conversion.warn(`[[${name}]] is no tag of index.${kind}, so it gives nothing`, at);
      return [];
    }
    if (name === "css-tags")
      return ['<link rel="stylesheet" type="text/css" href="', call("BUNDLE", "css"), '" title="default">'];
    if (name === "js-tags") return ['<script src="', call("BUNDLE", "js"), '" type="text/javascript"></script>'];
    const isLater = LATER_PATH.test(tag.written);
    if (isLater) this.conversion.unconverted(tag.written, at, LATER);
    const [word] = words;
    if (!word) {
      if (!isLater) this.conversion.warn(`this [[${name}]] names nothing, so it gives nothing`, at);
      return [];
    }
    if (name === "link") return refer("LINK", file, pageOf(this.#component(word, at)));
    if (name === "include") {
      const component = this.#component(word, at);
      if (kind === "html" && !isContent) return this.#include(component, file);
      if (kind !== "html") place.needs.add(component);
      const use = kind === "html" && this.#use(component, file);
      return use ? [use, NOTHING] : [];
    }
    const old = tidyPath(`components/${place.component}/${word}`);
    const exists = this.conversion.isFile(old, at);
    if (!exists) this.conversion.warn(`${old} does not exist, so it counts as empty`, at);
    if (name !== "content") this.#used.add(old);
    // A script's URLs start from the page, while webby gives them from the script.
    if (name === "path") return [kind === "js" ? "assets/" : "", this.#publish(old, exists, file)];
    if (name === "base64") return exists ? refer("DATA_URI", file, this.#copy(old)) : "data:;base64,";
    return exists ? this.#content(old, tag, place) : [];
  }

  #copy(old: string): string {
    return this.#versions.copy(newPlaceOf(old), old);
  }

  /** `ASSET` would compile a file of a known type and spell an unusual name into the URL, so those are copied. */
  #publish(old: string, exists: boolean, from: string): Written {
    if (exists && !typeOfPath(old) && /^[\w.-]+$/.test(nameOf(old))) return refer("ASSET", from, this.#copy(old));
    const bytes = exists ? this.conversion.bytes(old) : "";
    const stem = withoutEnding(nameOf(old)).replace(/[^\w-]+/g, "-");
    const file = `assets/${stem}.${createHash("md5").update(bytes).digest("hex").slice(0, 8)}${posix.extname(old)}`;
    this.#hasAssets = true;
    return refer("LINK", from, this.conversion.writeOnce(file, bytes, "copied file"));
  }

  #content(old: string, { words, attributes, at }: Tag, outer: Place): Written {
    const { component, kind } = outer;
    const mode = ESCAPES.get(attributes.get("escape") ?? "");
    const isQuoted = outer.isQuoted || mode === "string" || mode === "url";
    const source = this.conversion.read(old, at);
    this.#used.add(old);
    const hasWork = source.text.includes("[[") || (kind === "css" && !isQuoted && /url\(|@import/i.test(source.text));
    let text: Written;
    if (!hasWork || words.includes("no-parse", 1)) text = refer("INCLUDE_RAW", outer.file, this.#copy(old));
    else {
      const chain = enter(outer.chain, old, at);
      const made = remember(this.#contents, JSON.stringify([old, component, kind, isQuoted]), () => {
        // As plain text, it is neither translated nor minified as something that it is not.
        const type = typeOfPath(old);
        const file = newPlaceOf(old) + (!type || (type === kind && !isQuoted) ? "" : ".txt");
        const needs = new Set<string>();
        const body = this.#convert(source, { component, kind, file, chain, isContent: true, isQuoted, needs });
        return { file: this.#versions.write(file, render(body), "include"), needs };
      });
      for (const each of made.needs) outer.needs.add(each);
      text = refer("INCLUDE", outer.file, made.file);
    }
    return mode ? enclose("ESCAPE", mode, text) : text;
  }
}

export const importer: Importer = {
  flags: { entry: "needed" },
  convert: (conversion) => new Blend(conversion).convert(),
};
