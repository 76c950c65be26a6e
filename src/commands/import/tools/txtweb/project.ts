import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { withoutEnding } from "../../../../base/paths.ts";
import { TextError } from "../../../../base/text-error.ts";
import {
  attributesOf,
  type Element,
  type Grammar,
  type Node,
  type ParseOptions,
  parseTxtweb,
  withoutComments,
} from "../../../../languages/translate/txtweb-parse.ts";
import type { Conversion } from "../../conversion.ts";
import { BUILT_IN, claim, isFree, STEERING, spelled } from "../../names.ts";
import { Blocks } from "./spacing.ts";

export interface File {
  source: Source;
  nodes: Node[];
  sections: Map<string, { nodes: Node[]; offset: number }>;
  /** The component that this file is. */
  component?: Component;
}

export interface Call {
  component: Component;
  from: File;
  /** By the name or number that follows `#` in the component. */
  values: Map<string, string>;
}

export interface Component {
  source: string;
  /** In the new project. */
  path: string;
  calls: Call[];
  /** A variable for each parameter that some call passes. Any other `#word` is text. */
  variables: Map<string, string>;
  /** The parameter that takes a page's content, if this component serves as a layout. */
  slot?: string;
}

/** For a component that nothing calls. Entities and colours are not parameters. */
const likelyParameters = {
  base: /(?<=(?<!&)#)[1-9]\d?(?!\w)/g,
  pages: /(?<=(?<!&)#)(?![\da-f]{3}\b|[\da-f]{6}\b)\p{L}[\p{L}\p{N}_]*/giu,
};

const RESERVED = [...BUILT_IN, ...STEERING, "loop", "item", "date", "created_at"];

/** A free name like `wanted`, which is added to `taken`. A parameter's number becomes `arg1`. */
export function variableFor(wanted: string, taken: Set<string>): string {
  const name = spelled(wanted).replace(/^(?![\p{L}_])/u, "arg");
  return claim(isFree(name, RESERVED) && !taken.has(name) ? name : `${name}_text`, taken);
}

export function* elementsIn(nodes: readonly Node[]): Generator<Element> {
  for (const node of nodes) {
    if (node.kind !== "element") continue;
    yield node;
    yield* elementsIn(node.children ?? []);
  }
}

export const spanOf = ({ source }: File, { offset }: { offset: number }): Span => ({ source, offset });

/** The old project's files as trees, and who calls which component. */
export class Project {
  readonly components = new Map<string, Component>();
  readonly files = new Map<string, File>();
  readonly calls = new Map<Element, Call>();
  readonly unclosed = new Set<Element>();
  readonly blocks = new Blocks();

  /** `isContent` tells the words that may stand between the elements of a component. */
  constructor(
    readonly conversion: Conversion,
    readonly grammar: Grammar,
    isContent?: ParseOptions["isContent"],
  ) {
    for (const source of sourcesIn(conversion, "components")) this.#addComponent(source);
    for (const component of this.components.values()) this.read(component.source, component, isContent);
    const assets = ["public", "styles", "css"].flatMap((folder) => conversion.files(folder));
    for (const sheet of assets.filter((path) => path.endsWith(".css"))) {
      // A stylesheet is only copied, so it need not be readable. It may then restyle anything.
      this.blocks.addStyles(conversion.readIfText(sheet)?.text ?? "*{display:inline}");
    }
  }

  #addComponent(source: string): void {
    const parts = withoutEnding(source).split("/").slice(1);
    if (!parts.every((part) => part.startsWith("_"))) {
      const message = "the names of a component and of its folders must start with _";
      if (this.grammar === "pages") throw new Mistake(message, { at: source });
      this.conversion.warn(`this is left out: ${message}`, source);
      return;
    }
    const name = parts.join("");
    const twin = this.components.get(name);
    if (twin) throw new Mistake(`this and ${twin.source} are both called ${name}`, { at: source });
    const path = `_includes/${parts.map((part) => part.slice(1) || part).join("/")}.html`;
    this.components.set(name, { source, path, calls: [], variables: new Map() });
  }

  read(path: string, component?: Component, isContent?: ParseOptions["isContent"]): File {
    const source = this.conversion.read(path);
    const file: File = { source, nodes: [], sections: new Map(), component };
    this.files.set(path, file);
    const text = this.grammar === "pages" ? withoutComments(source.text) : source.text;
    const heads = this.grammar === "pages" ? [...text.matchAll(/^@(\S+)[ \t]*$/gm)] : [];
    const parse = (start: number, end?: number) => this.#parse(file, text.slice(start, end), start, isContent);
    file.nodes = parse(0, heads[0]?.index);
    for (const [index, { 0: head, 1: name = "", index: offset }] of heads.entries()) {
      if (file.sections.has(name)) throw new Mistake(`there are two sections @${name}`, { at: { source, offset } });
      file.sections.set(name, { nodes: parse(offset + head.length, heads[index + 1]?.index), offset });
    }
    return file;
  }

  #parse(file: File, text: string, start: number, isContent?: ParseOptions["isContent"]): Node[] {
    const { grammar, conversion } = this;
    const isCall = (name: string) => grammar === "base" && name.startsWith("_");
    try {
      const { nodes, unclosed } = parseTxtweb(text, grammar, { isCall, isContent }, start);
      for (const element of elementsIn(nodes)) this.#survey(element, file);
      for (const element of unclosed) {
        this.unclosed.add(element);
        conversion.warn(`this ${element.name} is never closed, so it gets no end tag`, spanOf(file, element));
      }
      return nodes.filter((node) => {
        if (grammar === "base" || node.kind === "element") return true;
        conversion.warn("this is left out, as txtweb drops text outside every element", spanOf(file, node));
        return false;
      });
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      throw new Mistake(error.message, { at: spanOf(file, error), hint: error.hint });
    }
  }

  #survey(element: Element, from: File): void {
    const { name, fields, children = [] } = element;
    const at = spanOf(from, element);
    if (name === "style") for (const child of children) if (child.kind === "text") this.blocks.addStyles(child.text);
    if (this.grammar === "pages" && element.children && /^_|^!embed$/.test(name)) {
      throw new Mistake(`${name} takes no children`, { at, hint: "end it with \\" });
    }
    if (!name.startsWith("_")) return;
    const component = this.components.get(name);
    if (!component) throw new Mistake(`no component is named ${name}`, { at });
    if (this.grammar === "base" && from.component) throw new Mistake("a component cannot use a component", { at });
    const numbered = fields.length > 1 || fields[0] ? fields : [];
    const values = new Map(
      this.grammar === "pages" ? attributesOf(element) : numbered.map((value, index) => [`${index + 1}`, value]),
    );
    const call = { component, from, values };
    component.calls.push(call);
    this.calls.set(element, call);
  }

  /** Once every file is read, and every slot chosen. */
  nameParameters(): void {
    for (const { source, calls, variables, slot } of this.components.values()) {
      const taken = new Set<string>();
      const { text } = (this.files.get(source) as File).source;
      const passed = calls.flatMap(({ values }) => [...values.keys()]);
      for (const key of new Set(calls.length > 0 ? passed : text.match(likelyParameters[this.grammar]))) {
        variables.set(key, key === slot ? "content" : variableFor(key, taken));
      }
    }
  }
}

/** The files of a folder that txtweb reads. */
export function sourcesIn(conversion: Conversion, folder: string): string[] {
  return conversion.files(folder).filter((path) => {
    if (!path.endsWith(".txt")) conversion.warn("this is left out, as txtweb reads only .txt files here", path);
    return path.endsWith(".txt");
  });
}
