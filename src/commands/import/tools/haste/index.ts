import { Mistake, type Span } from "../../../../base/diagnostic.ts";
import { climbs, endingOf, folderOf, nameOf, tidyPath } from "../../../../base/paths.ts";
import type { TargetConfig } from "../../../../config/schema.ts";
import { isTranslated, typeOfPath } from "../../../../languages/formats.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { isSpace, renderKeepingLines } from "../../lines.ts";
import { renamer, reservedWhere } from "../../names.ts";
import { checkCycle, checkDepth } from "../../nesting.ts";
import { mergeTargets, reportUnused, targetsFor } from "../../publishing.ts";
import { assign, block, call, path, render, slotAt, type Written } from "../../syntax.ts";
import { DEEPEST, descendants, isUse, type Node, type Parsed, parse, type Use } from "./parse.ts";

interface File extends Parsed {
  path: string;
  isEntry: boolean;
  hasSlot: boolean;
  uses: Map<Use, File>;
  /** The variables that every chain of files that leads here defines. */
  inherited?: Set<string>;
}

const ELEMENTS: Record<string, string> = { css: "style", js: "script" };
const PREFORMATTED = /<(?:pre|textarea|listing|xmp|plaintext)\b|white-space:\s*(?:pre|break)/i;

function locate({ name, at }: Use, conversion: Conversion): string {
  const stem = tidyPath(`${folderOf(at.source.path)}/${name.replaceAll(".", "/").replaceAll(":", "../")}`);
  const choices = [`${stem}.html`, ...(/\.(?:css|js)$/.test(name) ? [stem.replace(/\/(?=[^/]*$)/, ".")] : [])];
  if (climbs(stem)) {
    throw new Mistake(`${choices[0]} is outside the project`, { at, hint: "import a folder that holds it too" });
  }
  const found = conversion.firstFile(choices);
  if (found) return found;
  throw new Mistake(`<t:${name}> needs ${choices.join(" or ")}, which does not exist`, { at });
}

/** The entries and all that they use, each before the files that it uses. */
function gather(entries: Iterable<string>, conversion: Conversion): File[] {
  const templates = new Map<string, File>();
  const files: File[] = [];
  function visit(path: string, around: readonly string[], at?: Span): File {
    checkCycle(around, path, at, "this file uses itself");
    checkDepth(around.length, at, DEEPEST);
    const known = at && templates.get(path);
    if (known) return known;
    const parsed = parse(conversion.read(path, at), !at);
    const nodes = descendants(parsed.nodes);
    const hasSlot = nodes.some((node) => typeof node === "object" && node.kind === "content");
    const file: File = { ...parsed, path, isEntry: !at, hasSlot, uses: new Map() };
    for (const use of nodes.filter(isUse))
      file.uses.set(use, visit(locate(use, conversion), [...around, path], use.at));
    if (at) templates.set(path, file);
    files.push(file);
    return file;
  }
  for (const entry of entries) visit(entry, []);
  files.reverse();
  // Nothing reaches a page from outside, not even one that is a template too.
  for (const file of files) if (file.isEntry) Object.assign(templates.get(file.path) ?? {}, { inherited: new Set() });
  for (const file of files) {
    for (const used of new Set(file.uses.values())) {
      const names = used.inherited ?? [...(file.inherited ?? []), ...file.variables.keys()];
      used.inherited = new Set([...names].filter((name) => defines(file, name)));
    }
  }
  return files;
}

const defines = (file: File, name: string): boolean => file.variables.has(name) || file.inherited?.has(name) === true;

/** The one tag around all of a page, which is then its layout. */
function wrapperOf({ nodes, uses, isEntry, path }: File): Use | undefined {
  const [only, other] = nodes.filter((node) => !isSpace(node));
  if (!isEntry || other !== undefined || !isUse(only) || only.body.length === 0) return undefined;
  const used = uses.get(only);
  return used?.hasSlot && [path, used.path].every((each) => typeOfPath(each) === "html") ? only : undefined;
}

const placeOf = (file: File) => `/${file.isEntry ? "pages" : "templates"}/${file.path}`;

class Writer {
  readonly layouts: Set<File | undefined>;
  readonly #nameOf: (foreign: string) => string;
  readonly #isLoose: boolean;
  /** `SLOT` would take such a body for none. */
  readonly #hasBlankBody: boolean;

  constructor(files: readonly File[]) {
    const [names, unsure] = [new Set<string>(), new Set<string>()];
    for (const file of files) {
      for (const name of file.variables.keys()) names.add(name);
      for (const node of descendants(file.nodes)) {
        if (typeof node === "string" || node.kind !== "variable") continue;
        names.add(node.name);
        if (!defines(file, node.name)) unsure.add(node.name);
      }
    }
    const nodes = files.flatMap((file) => descendants(file.nodes));
    this.layouts = new Set(files.map((file) => file.uses.get(wrapperOf(file) as Use)));
    this.#nameOf = renamer(names, reservedWhere(unsure));
    this.#isLoose = !nodes.some((node) => typeof node === "string" && PREFORMATTED.test(node));
    this.#hasBlankBody = nodes.some((node) => isUse(node) && node.body.length > 0 && node.body.every(isSpace));
  }

  #use(use: Use, file: File): Written {
    const used = file.uses.get(use) as File;
    const place = path(placeOf(used));
    // An include would otherwise see its caller's content.
    const args = used.hasSlot && (!file.isEntry || this.#hasBlankBody) ? ['content = ""'] : [];
    const written =
      use.body.length > 0 ? block("WRAP", [place], this.#nodes(use.body, file)) : call("INCLUDE", place, ...args);
    const element = ELEMENTS[endingOf(used.path)];
    return element ? [`<${element}>\n`, written, `\n</${element}>`] : written;
  }

  #nodes(nodes: readonly Node[], file: File): Written {
    return nodes.map((node) => {
      if (typeof node === "string") return node;
      if (node.kind === "use") return this.#use(node, file);
      if (node.kind === "variable") {
        return call("RAW", this.#nameOf(node.name) + (defines(file, node.name) ? "" : ' ?? ""'));
      }
      return this.#hasBlankBody && !node.escaping.code ? call("RAW", "content") : slotAt(node.escaping);
    });
  }

  source(file: File): string {
    const variables = Array.from(file.variables, ([name, value]) => [this.#nameOf(name), value] as const);
    const wrapper = wrapperOf(file);
    const body = wrapper ? this.#nodes(wrapper.body, file) : [this.#nodes(file.nodes, file), file.isEntry ? "\n" : ""];
    // The front matter of a layout would lose to the page's, so its variables are set. That line leaves no trace.
    if (this.layouts.has(file) && variables.length > 0) {
      return `${render(assign(variables))}\n${renderKeepingLines(body, {}, this.#isLoose)}`;
    }
    const layout = wrapper && { layout: placeOf(file.uses.get(wrapper) as File) };
    return renderKeepingLines(body, { ...Object.fromEntries(variables), ...layout }, this.#isLoose);
  }
}

/** An entry is HTML under its own name, whatever its ending says. */
function overridesFor(entry: string): TargetConfig[] {
  const type = typeOfPath(entry);
  const isCompiledAsItIs = type && !isTranslated(type) && !/\.min\.\w+$/i.test(entry);
  return isCompiledAsItIs ? [] : [{ path: `pages/${entry}`, filetype: type && !isTranslated(type) ? type : "html" }];
}

export const importer: Importer = {
  flags: { entry: "needed" },
  convert(conversion) {
    const entries = [...new Set(conversion.options.entry.map(tidyPath))];
    const stray = entries.find((entry) => climbs(entry) || entry.startsWith("/"));
    if (stray) throw new Mistake(`--entry ${stray} is not a path inside ${conversion.options.source}`);
    const files = gather(entries, conversion);
    const writer = new Writer(files);
    const templates = new Map(files.filter((file) => !file.isEntry).map((file) => [file.path, file]));
    for (const file of files) {
      // A page that is a template too is written once, unless `@content` makes the two differ.
      const twin = file.isEntry ? templates.get(file.path) : undefined;
      const text =
        twin && !twin.hasSlot ? renderKeepingLines([call("INCLUDE", path(placeOf(twin))), "\n"]) : writer.source(file);
      conversion.write(placeOf(file), text, file.isEntry ? "page" : writer.layouts.has(file) ? "layout" : "include");
    }
    const used = new Set(files.map((file) => file.path));
    const unused = conversion.files().filter((file) => !used.has(file) && !nameOf(file).startsWith("."));
    reportUnused(conversion, unused);
    conversion.configure({ target: mergeTargets([...targetsFor("pages", entries), ...entries.flatMap(overridesFor)]) });
  },
};
