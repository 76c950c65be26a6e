import { Mistake } from "../../../../base/diagnostic.ts";
import { remember } from "../../../../base/memo.ts";
import { climbs, isWithin, tidyPath } from "../../../../base/paths.ts";
import type { Element, Node } from "../../../../languages/translate/txtweb-parse.ts";
import { enter } from "../../nesting.ts";
import { bindings, block, call, inString, literal, path, render, type Written } from "../../syntax.ts";
import { bodyOf, type Dialect, inQuotes, isInside, print, slot } from "./print.ts";
import { type Call, type Component, type File, type Project, spanOf, variableFor } from "./project.ts";
import type { Markup } from "./spacing.ts";

type Place = Parameters<Dialect["fill"]>[1];

/** A component once it is written: its ends, and where each of its parameters lands. */
interface Converted extends Omit<Markup, "written"> {
  places: Map<string, Set<Place>>;
}

/** The section that an argument passes, if it passes one. */
export const sectionIn = (value: string): string | undefined => /^@(\S+)$/.exec(value)?.[1];

/** Writes each component once, when it is first needed. */
export class Components {
  readonly #done = new Map<Component, Converted>();
  #active: string[] = [];

  constructor(readonly project: Project) {
    project.nameParameters();
    for (const component of project.components.values()) this.converted(component);
  }

  converted(component: Component, at?: Mistake["details"]["at"]): Converted {
    const { conversion, files } = this.project;
    const outer = this.#active;
    const chain = enter(outer, component.source, at, "these components form a cycle");
    return remember(this.#done, component, () => {
      this.#active = chain;
      const writer = new Writer(this, files.get(component.source) as File);
      const markup = writer.print(writer.file.nodes);
      conversion.write(component.path, render(writer.body(markup)), component.slot ? "layout" : "include");
      this.#active = outer;
      return { ...markup, places: writer.places };
    });
  }
}

/** Converts one file, with the components, sections and embeds that it uses. */
export class Writer implements Dialect {
  readonly places: Converted["places"] = new Map();
  /** Sections by their variables, each after those that it uses. */
  readonly captures = new Map<string, Markup>();
  readonly taken: Set<string>;
  readonly #sections = new Map<string, Markup | undefined>();
  readonly #sectionVariables = new Map<string, string>();
  readonly #project: Project;

  constructor(
    private readonly components: Components,
    readonly file: File,
  ) {
    this.#project = components.project;
    this.taken = new Set(file.component?.variables.values());
  }

  print(nodes: readonly Node[]): Markup {
    return print(nodes, this, this.#project);
  }

  /** The whole file, once `own` is printed. */
  body(own: Markup): Written {
    for (const [name, section] of this.file.sections) {
      if (this.#sections.has(name)) continue;
      this.#project.conversion.warn(`this is left out, as nothing passes @${name}`, spanOf(this.file, section));
    }
    return bodyOf(this.captures, own);
  }

  /** Text and the keys of parameters, in turn. */
  #split(text: string, { component }: File = this.file): string[] {
    if (!component?.variables.size || !text.includes("#")) return [text];
    const keys = [...component.variables.keys()].sort((a, b) => b.length - a.length);
    const choices = keys.map((key) => key.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")).join("|");
    const after = this.#project.grammar === "base" ? "\\d" : "[\\p{L}\\p{N}_]";
    return text.split(new RegExp(`#(${choices})(?!${after})`, "u"));
  }

  #variable(key: string, places: Iterable<Place>): string {
    const known = remember(this.places, key, () => new Set());
    for (const place of places) known.add(place);
    return this.file.component?.variables.get(key) as string;
  }

  fill(text: string, where: Place): Written {
    if (where === "name" && this.#project.grammar === "base") return text;
    return this.#split(text).map((part, index) => {
      if (index % 2 === 0) return part;
      const name = this.#variable(part, [where]);
      return name === "content" ? slot(name) : call("RAW", name);
    });
  }

  /** An expression for text that may hold this file's own parameters. */
  #expression(text: string, places: Iterable<Place>): string {
    const parts = this.#split(text).map((part, index) => (index % 2 ? this.#variable(part, places) : part));
    if (parts.length === 3 && !parts[0] && !parts[2]) return parts[1] as string;
    return `"${parts.map((part, index) => (index % 2 ? `#!RAW(${part})` : inString(part))).join("")}"`;
  }

  special(node: Node, parents: readonly Element[]): Markup | undefined {
    if (node.kind === "text") return undefined;
    const { calls, grammar, conversion } = this.#project;
    const called = calls.get(node);
    if (called) return this.#include(called, node);
    if (grammar === "pages") return node.name === "!embed" ? this.#embed(node, parents) : undefined;
    if (!node.name.startsWith("#") || node.children) return undefined;
    conversion.warn(`${node.name} gives nothing, as placeholders work only in a skeleton`, spanOf(this.file, node));
    return { written: "" };
  }

  section(name: string, element: Element): Markup {
    const section = this.file.sections.get(name);
    const at = spanOf(this.file, element);
    if (!section) throw new Mistake(`this file has no section @${name}`, { at, hint: `add a line @${name}` });
    if (!this.#sections.has(name)) {
      this.#sections.set(name, undefined);
      this.#sections.set(name, this.print(section.nodes));
    }
    const markup = this.#sections.get(name);
    if (!markup) throw new Mistake(`the section @${name} contains itself`, { at });
    return markup;
  }

  /** What a call passes, by the component's variables. Its slot is `content`, and what it omits has no `places`. */
  argumentsOf({ component, values }: Call, element: Element) {
    const at = spanOf(this.file, element);
    const { places, startsBlock, endsBlock } = this.components.converted(component, at);
    const given = new Map<string, { text: string; section?: string; places?: Iterable<Place> }>();
    for (const [key, name] of component.variables) {
      const value = values.get(key);
      const lands = places.get(key);
      if (value === undefined) {
        // It must stay as written, and not find a variable of the caller's.
        if (lands) given.set(name, { text: `#${key}` });
        continue;
      }
      if (lands?.has("name") && value.includes(" ")) {
        const message = `#${key} stands for the name of a tag or an attribute, so its several words go out as they are`;
        this.#project.conversion.warn(message, at, 'write them as HTML, such as class="wide"');
      }
      const section = this.#project.grammar === "pages" ? sectionIn(value) : undefined;
      given.set(name, { text: lands?.has("value") ? inQuotes(value) : value, section, places: lands ?? [] });
    }
    return { given, startsBlock, endsBlock };
  }

  #include(called: Call, element: Element): Markup {
    const { given, ...edges } = this.argumentsOf(called, element);
    let content: Markup | undefined;
    const expressions = new Map<string, string>();
    for (const [name, { text, section, places }] of given) {
      if (!places) expressions.set(name, literal(text));
      else if (section === undefined) expressions.set(name, this.#expression(text, places));
      else if (name === "content") content = this.section(section, element);
      else expressions.set(name, this.#capture(section, element));
    }
    const args = [path(`/${called.component.path}`), ...bindings(expressions)];
    return { written: content ? block("WRAP", args, content.written) : call("INCLUDE", ...args), ...edges };
  }

  #capture(section: string, element: Element): string {
    const markup = this.section(section, element);
    const name = remember(this.#sectionVariables, section, () => variableFor(section, this.taken));
    this.captures.set(name, markup);
    return name;
  }

  /** Every text that this one becomes, over the calls of its file. */
  #readings(text: string, file: File, around: readonly File[] = []): Set<string> {
    const parts = this.#split(text, file);
    if (parts.length === 1) return new Set([text]);
    if (around.includes(file)) return new Set();
    const readings = (file.component?.calls ?? []).flatMap(({ values, from }) => {
      const filled = parts.map((part, index) => (index % 2 ? (values.get(part) ?? `#${part}`) : part));
      return [...this.#readings(filled.join(""), from, [...around, file])];
    });
    return new Set(readings);
  }

  #embed(element: Element, parents: readonly Element[]): Markup {
    const { conversion, blocks } = this.#project;
    const at = spanOf(this.file, element);
    const named = element.fields[0] ?? "";
    if (!named) throw new Mistake("!embed needs a path", { at });
    const sources = [...this.#readings(named, this.file)].map((each) => tidyPath(`./${each}`));
    const folder = sources.every((source) => isWithin(source, "public")) ? "" : "_embedded/";
    for (const source of sources) {
      if (climbs(source)) throw new Mistake(`${named} is outside the project`, { at });
      const { text } = conversion.read(source, at);
      if (isInside(parents, /^style$/i)) blocks.addStyles(text);
      if (folder && !conversion.hasWritten(folder + source)) conversion.copy(source, folder + source);
    }
    if (isInside(parents, /^(?:pre|textarea)$/i)) {
      conversion.warn("the embedded file keeps its white space, which shows here", at);
    }
    const place = `/${folder}${named.replace(/^\/+/, "")}`;
    const argument = this.#split(place).length > 1 ? `#!RAW(${this.#expression(place, ["text"])})` : path(place);
    return { written: call("INCLUDE_RAW", argument) };
  }
}
