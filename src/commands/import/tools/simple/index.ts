import { stringify } from "smol-toml";
import type { Table } from "../../../../base/data/data.ts";
import { Mistake } from "../../../../base/diagnostic.ts";
import { withoutEnding } from "../../../../base/paths.ts";
import type { TargetConfig } from "../../../../config/schema.ts";
import { isCompiled, typeOfPath } from "../../../../languages/formats.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { renamer, STEERING, undashed } from "../../names.ts";
import { pathWithin, vacant } from "../../places.ts";
import { targetsFor, wouldTranslate } from "../../publishing.ts";
import { block, isName, literal, member, setTo, type Written } from "../../syntax.ts";
import { RESULT, type Row } from "./data.ts";
import type { Node } from "./parse.ts";
import { pathOfName, SimpleSite, type Template } from "./site.ts";
import { asWritten, NO_KEYS, type Scope, Writer } from "./write.ts";

/** The keys that mean something in a page's front matter. */
const PAGE_KEYS = [...STEERING, "created_at", "url", "path", "content", "excerpt", "page"];

const inside = (conversion: Conversion, folder: string) =>
  conversion.files(folder).map((file) => pathWithin(folder, file));

/** Components are `.html` files. In an output that is no markup, they must not be minified as HTML. */
const minifying = (output: string) => (["html", "xml"].includes(typeOfPath(output) ?? "") ? {} : { minify: false });

/** What a page needs beyond its folder's target. simple expands every page, and translates none. */
function settingsFor(page: string): Partial<TargetConfig> {
  if (wouldTranslate(page)) return { filetype: "text", ...minifying(page) };
  return { ...(!isCompiled(page) && { mode: "compile" }), ...minifying(page) };
}

/** What is published, and from where. */
class Outputs {
  readonly #sources = new Map<string, string>();
  readonly pages: string[] = [];
  readonly copied: string[] = [];
  readonly targets: TargetConfig[] = [];

  constructor(private readonly conversion: Conversion) {}

  /** The first claim wins. */
  claim(output: string, source: string): boolean {
    const winner = this.#sources.get(output);
    if (winner === undefined) this.#sources.set(output, source);
    else if (winner !== source) this.conversion.warn(`this is not published: ${winner} becomes ${output} too`, source);
    return winner === undefined;
  }

  copy(source: string, output: string): void {
    this.conversion.copy(source, `public/${output}`, "copied file");
    this.copied.push(output);
  }
}

/** Nothing for a file that is not HTML and holds nothing to expand. */
function readPage(conversion: Conversion, site: SimpleSite, path: string): Node[] | undefined {
  if (typeOfPath(path) === "html") return site.parse(conversion.read(path));
  const source = conversion.readIfText(path);
  const nodes = source && site.parse(source);
  return nodes?.some((node) => typeof node !== "string" && node.kind !== "key") ? nodes : undefined;
}

/** A file that no page uses could not break the old site, so it does not stop the import. */
function loadUnused(conversion: Conversion, site: SimpleSite): void {
  for (const kind of ["component", "template"] as const) {
    for (const file of inside(conversion, `src/${kind}s`)) {
      const path = `src/${kind}s/${file}`;
      const [, stem] = new RegExp(String.raw`^((?:[A-Z]\w*/)*[A-Z]\w*)(?:\.${kind})?\.html$`).exec(file) ?? [];
      try {
        if (stem) site.load(kind, stem.replaceAll("/", ":"), path);
        else if (!file.endsWith(".frame.html")) conversion.warn(`this is left out: no ${kind} has such a name`, path);
        site.followEntries();
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        conversion.warn(`${path}, which no page uses, is not fully converted: ${error.message}`, error.details.at);
      }
    }
  }
}

/** Entries become pages with front matter, and the frame their layout. JSON stays as it is. */
function writeTemplate(conversion: Conversion, writer: Writer, template: Template, outputs?: Outputs): void {
  const { stem, rows, keys, live, frame } = template;
  const isListed = template.data.path.endsWith(".toml");
  const data = `data/${stem}.${isListed ? "toml" : "json"}`;
  // webby derives a missing date, and refuses one whose day and month it cannot tell apart.
  const keepsDate = rows.every(({ values }) => !/^\s*\d\d?[-/.]\d\d?[-/.]\d{4}/.test(values.get("date") ?? "1/1/2000"));
  const reserved = keepsDate ? PAGE_KEYS : [...PAGE_KEYS, "date"];
  const names = rows.flatMap(({ values }) => [...values.keys()]);
  const rename = isListed ? renamer(names, reserved, undashed) : String;
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const scopeOf = (record: string): Scope => ({
    live,
    lookUp(key) {
      const count = counts.get(key) ?? 0;
      if (count === 0 && rows.length > 0) return undefined;
      return member(record, rename(key)) + (count < rows.length ? ` ?? ${literal(asWritten(key))}` : "");
    },
  });
  const entryScope = scopeOf(isListed ? "page" : "item");

  function writeEntry(row: Row, body: Node[]): string {
    const { source, output } = row.entry as NonNullable<Row["entry"]>;
    const ending = source.path.endsWith(".md") ? ".md" : ".html";
    const isPublished = outputs?.claim(output, source.path);
    const natural = `${withoutEnding(output)}${ending}`;
    const isNatural = isPublished && output.endsWith(".html") && !conversion.hasWritten(`pages/${natural}`);
    const wanted = isNatural ? `pages/${natural}` : `data/${stem}/${natural}`;
    const place = vacant(wanted, (each) => conversion.hasWritten(each));
    if (isNatural) outputs?.pages.push(natural);
    else if (isPublished) outputs?.targets.push({ path: place, output, ...minifying(output) });
    const frontMatter: Table = { layout: `/layouts/${stem}.html` };
    for (const [key, text] of isListed ? row.values : []) {
      const original = row.frontMatter?.[key];
      // A list that nothing prints is worth more than the empty text that simple makes of it.
      if (keys.has(key) || key === "title") frontMatter[rename(key)] = text;
      else if (original !== undefined) frontMatter[rename(key)] = original;
    }
    const record = `(load("/${data}") | where("${RESULT}", ${literal(row.values.get(RESULT) ?? "")}))[-1]`;
    const around = (written: Written) => (isListed ? written : [setTo("item", record), "\n", written]);
    writer.write(place, body, entryScope, { frontMatter, around, noun: isPublished ? "page" : undefined });
    return `/${place}`;
  }

  // Of two records for one page, simple writes the later last.
  const files = [...template.bodies].reverse().map(([row, body]) => writeEntry(row, body));
  if (isListed) conversion.write(data, stringify({ files: files.reverse() }), "data file");
  else conversion.copy(template.data.path, data, "data file");
  if (frame) writer.write(`layouts/${stem}.html`, frame, { ...entryScope, isFrame: true }, { noun: "layout" });
  const around = (body: Written) =>
    isListed
      ? block("EACH", [`file in load("/${data}").files`], ["\n", setTo("item", "load(file)"), "\n", body])
      : block("EACH", [`item in load("/${data}")`], ["\n", body]);
  writer.write(`templates/${stem}.html`, template.nodes, scopeOf("item"), { around, noun: "include" });
}

/** Data that no template reads is kept, unconverted. */
function keepUnread(conversion: Conversion, site: SimpleSite): void {
  const sources = [...site.templates.values()].flatMap(({ data, rows }) => [
    data,
    ...rows.map((row) => row.entry?.source),
  ]);
  const read = new Set(sources.map((source) => source?.path));
  for (const file of conversion.files("src/data")) {
    if (!read.has(file)) conversion.copy(file, file.replace("src", "unused"), "unused file");
  }
}

export const importer: Importer = {
  convert(conversion) {
    if (!conversion.isFolder("src/pages")) {
      throw new Mistake("this folder has no src/pages", { hint: "name the folder that holds src" });
    }
    const [site, outputs] = [new SimpleSite(conversion), new Outputs(conversion)];
    for (const file of inside(conversion, "src/public")) {
      if (outputs.claim(file, `src/public/${file}`)) outputs.copy(`src/public/${file}`, file);
    }
    const pages = new Map<string, Node[]>();
    for (const file of inside(conversion, "src/pages")) {
      const path = `src/pages/${file}`;
      const nodes = readPage(conversion, site, path);
      site.follow(nodes ?? []);
      if (!outputs.claim(file, path)) continue;
      if (nodes) pages.set(file, nodes);
      else outputs.copy(path, file);
    }
    site.followEntries();
    const used = new Set(site.templates.values());
    loadUnused(conversion, site);

    const writer = new Writer(conversion, site);
    for (const [file, nodes] of pages) {
      writer.write(`pages/${file}`, nodes, NO_KEYS, { takesTags: typeOfPath(file) === "html", noun: "page" });
      outputs.pages.push(file);
      const settings = settingsFor(file);
      if (Object.keys(settings).length > 0) outputs.targets.push({ path: `pages/${file}`, ...settings });
    }
    for (const [name, { nodes, given }] of site.components) {
      const lookUp = (key: string) => ((given?.has(key) ?? isName(key)) ? writer.propName(key) : undefined);
      writer.write(`components/${pathOfName(name)}.html`, nodes, { lookUp }, { noun: "component" });
    }
    for (const template of [...site.templates.values()].reverse()) {
      writeTemplate(conversion, writer, template, used.has(template) ? outputs : undefined);
    }
    keepUnread(conversion, site);

    const named = new Set(outputs.targets.map(({ path }) => path));
    const folders = [...targetsFor("pages", outputs.pages), ...targetsFor("public", outputs.copied, "copy")];
    if (folders.length === 0) throw new Mistake("src holds nothing that simple would publish");
    const hasMarkdown = writer.hasParts || [...used].some(({ bodies }) => bodies.size > 0);
    const markdown = { ...(hasMarkdown && { heading_ids: false }), ...(site.hasMath && { math: true }) };
    conversion.configure({
      ...(site.components.size > 0 && { components: "components" }),
      ...(Object.keys(markdown).length > 0 && { markdown }),
      target: [...folders.filter(({ path }) => !named.has(path)), ...outputs.targets],
    });
  },
};
