import type { Table } from "../../../../base/data/data.ts";
import { remember } from "../../../../base/memo.ts";
import { folderOf, nameOf, withoutEnding } from "../../../../base/paths.ts";
import type { Element, Node } from "../../../../languages/translate/txtweb-parse.ts";
import type { Conversion } from "../../conversion.ts";
import { call, literal, render } from "../../syntax.ts";
import { Components, Writer } from "./components.ts";
import { bodyOf, slot } from "./print.ts";
import { elementsIn, type File, Project, sourcesIn, spanOf, variableFor } from "./project.ts";
import type { Markup } from "./spacing.ts";

interface Page {
  folder: string;
  fragments: Map<string, File>;
}

interface Placeholder {
  name: string;
  /** What it gives when the page has no such fragment. The `#name ><` form has none. */
  fallback?: string;
}

/** The placeholders of a skeleton, by the nodes that they replace. */
function placeholdersIn(skeleton: File): Map<Node, Placeholder> {
  const found = new Map<Node, Placeholder>();
  const nameIn = (text: string) => /^#(?:\{(.+)\}|(.+))$/.exec(text)?.findLast(Boolean);
  for (const element of elementsIn(skeleton.nodes)) {
    const { children } = element;
    const only = children?.length === 1 && children[0]?.kind === "text" ? children[0] : undefined;
    const name = nameIn(children ? (only?.text ?? "") : element.name);
    if (name) found.set(only ?? element, { name, fallback: only?.text });
  }
  return found;
}

/** Text that `SLOT`, which escapes strings, will print as it is. */
const plainText = ({ nodes }: File): string | undefined =>
  nodes.length === 1 && nodes[0]?.kind === "text" && !/[&<]/.test(nodes[0].text) ? nodes[0].text : undefined;

/** A skeleton as a layout, and the pages that use it. */
class Skeleton extends Writer {
  readonly #placeholders: Map<Node, Placeholder>;
  /** For each fragment that some page has and this skeleton shows. */
  readonly #variables = new Map<string, string>();
  /** Fragments that are shown in a script or a style sheet, where a string would be escaped. */
  readonly #inCode = new Set<string>();

  constructor(
    private readonly all: Components,
    file: File,
    private readonly pages: Page[],
  ) {
    super(all, file);
    this.#placeholders = placeholdersIn(file);
    const placeholders = [...this.#placeholders.values()];
    const names = [...new Set(placeholders.map(({ name }) => name))].filter((name) => this.#having(name) > 0);
    // A page always has content, so nothing could fall back in its place.
    const candidates = names.filter(
      (name) => this.#allHave(name) || !placeholders.some((each) => each.name === name && each.fallback),
    );
    const hasMarkup = (name: string) =>
      pages.some(({ fragments }) => fragments.get(name)?.nodes.some(({ kind }) => kind === "element"));
    const content = candidates.find((name) => /^(?:main|content|body)$/.test(name)) ?? candidates.find(hasMarkup);
    // A page with no title would be given its first heading for one.
    if (!this.#allHave("title")) this.taken.add("title");
    for (const name of names) this.#variables.set(name, name === content ? "content" : variableFor(name, this.taken));
  }

  #having(name: string): number {
    return this.pages.filter(({ fragments }) => fragments.has(name)).length;
  }

  #allHave(name: string): boolean {
    return this.#having(name) === this.pages.length;
  }

  override special(node: Node, parents: readonly Element[]): Markup | undefined {
    const placeholder = this.#placeholders.get(node);
    if (!placeholder) return super.special(node, parents);
    const { name, fallback } = placeholder;
    const variable = this.#variables.get(name);
    const lacking = this.pages.filter(({ fragments }) => !fragments.has(name)).map(({ folder }) => folder);
    if (!fallback && lacking.length > 0) {
      const message = `#${name} gives nothing where there is no ${name}.txt: ${lacking.join(", ")}`;
      this.all.project.conversion.warn(message, spanOf(this.file, node));
    }
    if (!variable) return { written: fallback ?? "" };
    if (parents.some((parent) => /^(?:script|style)$/i.test(parent.name))) this.#inCode.add(name);
    const fallsBack = fallback && lacking.length > 0;
    return { written: fallsBack ? call("RAW", `${variable} ?? ${literal(fallback)}`) : slot(variable) };
  }

  #page({ fragments }: Page, layout: string): string {
    const frontMatter: Table = { layout };
    const captures = new Map<string, Markup>();
    let content: Markup = { written: "" };
    for (const [name, fragment] of fragments) {
      const [variable, text] = [this.#variables.get(name), plainText(fragment)];
      const markup = () => new Writer(this.all, fragment).print(fragment.nodes);
      if (!variable) {
        const message = `this is left out, as ${this.file.source.path} has no #${name}`;
        this.all.project.conversion.warn(message, fragment.source.path);
      } else if (variable === "content") content = markup();
      else if (text !== undefined && !this.#inCode.has(name)) frontMatter[variable] = text;
      else captures.set(variable, markup());
    }
    return render(bodyOf(captures, content), { frontMatter });
  }

  /** Gives the paths of the new pages. */
  write(): string[] {
    const { conversion } = this.all.project;
    const layout = `${withoutEnding(this.file.source.path).replace("contents", "_layouts")}.html`;
    const markup = this.print(this.file.nodes);
    conversion.write(layout, render(["<!DOCTYPE html>", markup.startsBlock ? "\n" : "", this.body(markup)]), "layout");
    return this.pages.map((page) => {
      const folder = page.folder.replace("contents", "pages");
      const path = /^\d{3}$/.test(nameOf(folder)) ? `${folder}.html` : `${folder}/index.html`;
      return conversion.write(path, this.#page(page, `/${layout}`));
    });
  }
}

/** The base and index layouts, which differ in their skeletons' name. Gives the paths of the new pages. */
export function convertContents(conversion: Conversion, skeletonName: string): string[] {
  const project = new Project(conversion, "base");
  const pages = new Map<string, Page>();
  const pageOf = (folder: string) => remember(pages, folder, () => ({ folder, fragments: new Map() }));
  // Even an empty folder is a page. Linked ones are met through their files.
  for (const folder of conversion.folders("contents")) pageOf(folder);
  const skeletons = new Map<string, File>();
  for (const source of sourcesIn(conversion, "contents")) {
    const [file, name] = [project.read(source), nameOf(source)];
    const page = pageOf(folderOf(source));
    if (name === skeletonName) skeletons.set(page.folder, file);
    else page.fragments.set(withoutEnding(name), file);
  }
  const skeletonOf = (folder: string): File => skeletons.get(folder) ?? skeletonOf(folderOf(folder));
  const users = new Map<File, Page[]>();
  for (const page of pages.values()) remember(users, skeletonOf(page.folder), () => []).push(page);
  const components = new Components(project);
  return [...users].flatMap(([file, using]) => new Skeleton(components, file, using).write());
}
