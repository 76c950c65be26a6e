import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { remember } from "../../../../base/memo.ts";
import { oneOf } from "../../../../base/suggest.ts";
import type { Conversion } from "../../conversion.ts";
import { enter } from "../../nesting.ts";
import { type Row, rowsOf } from "./data.ts";
import { keysIn, type Node, parse, walk } from "./parse.ts";

interface Component {
  nodes: Node[];
  keys: Set<string>;
  hasSlot: boolean;
  /** The props that any tag gives it. Nothing if there is no such tag. */
  given?: Set<string>;
}

export interface Template {
  /** Its name as a path. */
  stem: string;
  nodes: Node[];
  data: Source;
  rows: Row[];
  frame?: Node[];
  bodies: Map<Row, Node[]>;
  /** The keys that it, its frame or its entries print. */
  keys: Set<string>;
  /** By key, the values that hold tags to expand. */
  live: Map<string, Map<string, Node[]>>;
}

const candidates = {
  component: ["components/*.component.html", "components/*.html"],
  template: ["templates/*.template.html", "templates/*.html"],
  data: ["data/*.data.toml", "data/*.data.json", "data/*.json"],
  frame: ["templates/*.frame.html"],
};

export const pathOfName = (name: string): string => name.replaceAll(":", "/");

const filesFor = (what: keyof typeof candidates, name: string) =>
  candidates[what].map((pattern) => `src/${pattern.replace("*", pathOfName(name))}`);

/** A simple project's components and templates, read as they are needed. */
export class SimpleSite {
  readonly components = new Map<string, Component>();
  readonly templates = new Map<string, Template>();
  hasMath = false;
  /** The templates whose frames and entries are still to be followed. These may use the template itself. */
  readonly #waiting: Template[] = [];

  constructor(private readonly conversion: Conversion) {}

  #find(what: keyof typeof candidates, name: string, at: Span | string): Source {
    const tried = filesFor(what, name);
    const path = this.conversion.firstFile(tried);
    if (path) return this.conversion.read(path);
    throw new Mistake(`no ${what} is named ${name}`, { at, hint: `add ${oneOf(tried)}` });
  }

  parse(source: Source, { start = 0, hasSlots = false, isEntry = false } = {}): Node[] {
    const { conversion } = this;
    const isComponent = (name: string) => filesFor("component", name).some((each) => conversion.isFile(each));
    const onMath = (at: Span) => {
      if (!this.hasMath) conversion.warn("formulas become MathML, so KaTeX's style sheet is no longer linked", at);
      this.hasMath = true;
    };
    const reading = { source, hasSlots, isEntry, isComponent, onMath, warn: conversion.warn.bind(conversion) };
    return parse(reading, start, source.text.length, isEntry && source.path.endsWith(".md"));
  }

  /** Reads all that these nodes use. */
  follow(nodes: readonly Node[], active: readonly string[] = []): void {
    for (const node of walk(nodes)) {
      if (node.kind !== "component" && node.kind !== "template") continue;
      this.load(node.kind, node.name, node.at, active);
      const component = node.kind === "component" && this.components.get(node.name);
      if (!component) continue;
      if (node.children && !component.hasSlot) {
        throw new Mistake(`${node.name} has no <slot>, so it takes no paired tags`, { at: node.at });
      }
      component.given ??= new Set();
      for (const name of node.props.keys()) component.given.add(name);
    }
  }

  load(kind: "component" | "template", name: string, at: Span | string, active: readonly string[] = []): void {
    if ((kind === "component" ? this.components : this.templates).has(name)) return;
    const source = this.#find(kind, name, at);
    const trail = enter(active, source.path, at, `${name} uses itself`);
    const nodes = this.parse(source, { hasSlots: kind === "component" });
    this.follow(nodes, trail);
    if (kind === "component") {
      const hasSlot = [...walk(nodes)].some((node) => node.kind === "slot");
      this.components.set(name, { nodes, keys: keysIn(nodes), hasSlot });
      return;
    }
    const template = this.#template(name, nodes, at);
    for (const values of template.live.values()) for (const value of values.values()) this.follow(value, trail);
    this.templates.set(name, template);
    this.#waiting.push(template);
  }

  #template(name: string, nodes: Node[], at: Span | string): Template {
    const [stem, data] = [pathOfName(name), this.#find("data", name, at)];
    const rows = rowsOf(data, stem, this.conversion);
    const bodies = new Map<Row, Node[]>();
    for (const row of rows) {
      if (!row.entry) continue;
      const { source, start } = row.entry;
      bodies.set(row, this.parse(source, { start, isEntry: true }));
    }
    const frame = bodies.size > 0 ? this.parse(this.#find("frame", name, at)) : undefined;
    const keys = keysIn([nodes, frame ?? [], ...bodies.values()].flat());
    const live: Template["live"] = new Map();
    for (const { values, source } of rows) {
      for (const [key, text] of values) {
        const value = keys.has(key) && text.includes("<") ? this.#value(text, source) : [];
        if ([...walk(value)].some(({ kind }) => kind !== "key")) remember(live, key, () => new Map()).set(text, value);
      }
    }
    return { stem, nodes, data, rows, frame, bodies, keys, live };
  }

  /** A value is read as if it stood, unescaped, where its first tag does, so that messages give the right line. */
  #value(text: string, source: Source): Node[] {
    const [tag = ""] = /<[-:A-Z][\w:{]*|<markdown/.exec(text) ?? [];
    if (!tag) return [];
    const before = source.text.slice(0, Math.max(0, source.text.indexOf(tag)));
    return this.parse({ path: source.path, text: before + text }, { start: before.length });
  }

  followEntries(): void {
    for (let template = this.#waiting.shift(); template; template = this.#waiting.shift()) {
      this.follow([template.frame ?? [], ...template.bodies.values()].flat());
    }
  }
}
