import { parse, stringify } from "smol-toml";
import type { Data, Table } from "../../../../base/data/data.ts";
import { remember } from "../../../../base/memo.ts";
import { tidyPath } from "../../../../base/paths.ts";
import { quietly } from "../../../../base/quietly.ts";
import type { TargetConfig } from "../../../../config/schema.ts";
import { isCompiled, typeOfPath } from "../../../../languages/formats.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { lineBefore } from "../../lines.ts";
import { BUILT_IN, renamer } from "../../names.ts";
import { numbered, refer, Versions } from "../../places.ts";
import { reportUnused, wouldTranslate } from "../../publishing.ts";
import { bindings, call, ELSE, END, literal, member, render, setTo, type Written } from "../../syntax.ts";
import { readJson } from "./json.ts";
import { type Name, type Node, type Print, type Reference, reportLaterTags, type Test } from "./parse.ts";
import { Survey } from "./survey.ts";

/** Where a node stands. */
interface Place {
  /** The new file. */
  file: string;
  /** The top-level keys of the data here. */
  keys: string[];
  round: number;
  /** The variable of the innermost range. */
  element?: string;
}

/** The variables of nested ranges. mend sees only the innermost element, so deeper ranges may start over. */
const ELEMENTS = ["item", "subitem", "subsubitem"];

/** webby sets these itself, or reads them as an argument. */
const RESERVED = [...BUILT_IN, ...ELEMENTS, "loop", "title", "date", "layout"];

/** Only a list's JSON starts with a square bracket. */
const isList = (value: string) => `${value} | json >= "[" and ${value} | json < "]"`;

/** webby would take it for the number that mend prints another way. */
const isOddNumber = (text: string) => text.trim() !== "" && Number.isFinite(+text) && String(+text) !== text;

/** The list or table that prints as this text. */
function structureOf(text: string): Data | undefined {
  const value = /^[[{]/.test(text) ? quietly(() => JSON.parse(text)) : undefined;
  return JSON.stringify(value) === text ? value : undefined;
}

/** TOML has no null, and moves a table's tables behind its other keys. */
const fitsToml = (value: Data): boolean =>
  quietly(() => JSON.stringify(parse(stringify({ value })).value)) === JSON.stringify(value);

/** As plain text, Markdown and Sass are not translated, which mend never does. */
const newPlaceOf = (old: string): string => `src/${old}${wouldTranslate(old) ? ".txt" : ""}`;

/** Gathers a file, in which a statement leaves no line of its own behind. */
class Lines {
  readonly written: Written[] = [];
  #isAtStart = true;

  add(written: Written): void {
    this.written.push(written);
    if (written !== "") this.#isAtStart = typeof written === "string" && written.endsWith("\n");
  }

  /** A block's mark takes its line only if it has one to itself. */
  mark(written: Written, indent: string): void {
    this.written.push(this.#isAtStart ? [indent, written, "\n"] : written);
  }
}

class Project {
  readonly #survey: Survey;
  readonly #versions: Versions;
  readonly #variable = renamer([], RESERVED, (key) => `my_${key.replace(/[^\p{L}\p{N}_]+/gu, "_")}`);
  readonly #converted = new Map<string, string>();

  constructor(private readonly conversion: Conversion) {
    this.#survey = new Survey(conversion);
    this.#versions = new Versions(conversion);
  }

  convert(): void {
    const { conversion } = this;
    const { entry, data: json = "{}" } = conversion.options;
    const data = readJson(json, conversion) as Table;
    const entries = [...new Set(entry.map((each) => tidyPath(`./${each}`)))];
    for (const old of entries) this.#survey.addEntry(old, data);

    const values = Object.entries(data).map(([key, value]) => [this.#variable(key), value] as const);
    const vars = values.filter(([, value]) => fitsToml(value));
    const loaded = values.filter(([, value]) => !fitsToml(value));
    if (loaded.length > 0) conversion.write("data.json", `${JSON.stringify(Object.fromEntries(loaded), null, 2)}\n`);
    const head = loaded.map(([name]) => [setTo(name, member('load("/data.json")', name)), "\n"]);

    const target = entries.map((old): TargetConfig => {
      const path = this.#write(old, Object.keys(data), 0, "page", head);
      // Plain text has no minifier, but an `.html` file included in it would be minified as HTML.
      return { path, output: old, ...(!isCompiled(path) && { mode: "compile", minify: false }) };
    });
    conversion.configure({ target, ...(vars.length > 0 && { vars: Object.fromEntries(vars) as Table }) });
    const unused = conversion.files().filter((file) => !this.#survey.templates.has(file));
    // A file that only a later version's tags use is among these.
    for (const path of unused.filter((file) => typeOfPath(file) === "html"))
      reportLaterTags({ path, text: conversion.bytes(path).toString() }, conversion);
    reportUnused(conversion, unused);
  }

  /** webby refuses a file that includes itself, so each round of a recursion is a file of its own. */
  #write(old: string, keys: string[], round: number, noun: string, head: Written = []): string {
    const file = round > 0 ? numbered(newPlaceOf(old), round + 1) : newPlaceOf(old);
    const lines = new Lines();
    this.#nodes(this.#survey.templates.get(old)?.nodes ?? [], { file, keys, round }, lines);
    return this.#versions.write(file, render([head, lines.written]), noun);
  }

  #nodes(nodes: Node[], place: Place, lines: Lines): void {
    for (const node of nodes) {
      if (typeof node === "string") lines.add(node);
      else if (node.kind === "print") lines.add(this.#print(node, place));
      else if (node.kind === "slot" || node.kind === "include") {
        lines.add(node.kind === "slot" ? call("SLOT") : this.#refer(node, place));
        // What it gives ends in a line break already. A second one reads better, wherever it cannot show.
        if (!this.#survey.saw(node, "exact")) lines.add("\n");
      } else {
        const indent = lineBefore(node.at.source.text, node.at.offset).replace(/[^ \t]/g, "");
        const element = ELEMENTS[ELEMENTS.indexOf(place.element ?? "") + 1] ?? "item";
        if (node.kind === "if") lines.mark(call("IF", this.#test(node, place)), indent);
        else if (node.kind === "range")
          lines.mark(call("EACH", `${element} in ${this.#value(node.name, place)}`), indent);
        else lines.mark(this.#refer(node, place), indent);
        this.#nodes(node.body, node.kind === "range" ? { ...place, element } : place, lines);
        lines.mark(END, indent);
      }
    }
  }

  #refer(node: Reference, place: Place): Written {
    const { kind, path: old, params, at } = node;
    const survey = this.#survey;
    const template = survey.templates.get(old);
    const round = place.round + Number(survey.returning.has(node));
    let file = newPlaceOf(old);
    if (!template) this.conversion.warn(`${old} does not exist, which is an error once this line is used`, at);
    else if (round <= (survey.rounds.get(old) ?? 0)) {
      const keys = [...new Set([...place.keys, ...Object.keys(params)])];
      file = remember(this.#converted, JSON.stringify([old, round, survey.printsAll && keys]), () =>
        this.#write(old, keys, round, kind === "extend" ? "layout" : "include"),
      );
    }
    const args = Object.entries(params).map(([key, value]) => [this.#variable(key), literal(value)] as const);
    // An include would otherwise see what its caller wraps.
    if (kind === "include" && template?.hasSlot) args.push(["content", '""']);
    if (kind === "extend" && template?.hasSlot === false && node.body.length > 0)
      this.conversion.warn(`${old} has no @slot, so the enclosed lines are not shown`, at);
    return refer(kind === "extend" ? "WRAP" : "INCLUDE", place.file, file, ...bindings(args));
  }

  #value({ isElement, steps }: Name, { keys, element }: Place): string {
    if (isElement) return element ? steps.reduce(member, element) : "null";
    const [first, ...rest] = steps;
    if (first !== undefined) return rest.reduce(member, this.#variable(first));
    return `{${keys.map((key) => `${literal(key)}: ${this.#variable(key)}`).join(", ")}}`;
  }

  #print(node: Print, place: Place): Written {
    const { name, how, written, at } = node;
    const survey = this.#survey;
    if (!name) {
      this.conversion.warn(`${written} cannot be read, so it stays as text`, at);
      return written;
    }
    const isOutside = name.isElement && !place.element;
    const isMissing = isOutside || survey.saw(node, "missing");
    if (isMissing) this.conversion.warn(`${written} finds no value, so it prints nothing`, at);
    if (isOutside) return "";
    const value = this.#value(name, place);
    const print = call("RAW", value + (how === "value" ? "" : ` | ${how}`) + (isMissing ? ' ?? ""' : ""));
    if (how !== "length" || !survey.saw(node, "other")) return print;
    this.conversion.warn(`${written} finds a value that is not an array, so it stays as text`, at);
    if (!isMissing && !survey.saw(node, "list")) return written;
    return [call("IF", `not (${value} | json) or ${isList(value)}`), print, ELSE, written, END];
  }

  /** mend compares printed forms, which is what webby does too for all but a few values. */
  #test(node: Test, place: Place): string {
    const { operator, value: text } = node;
    const [value, wanted] = [this.#value(node.name, place), literal(text)];
    const structure = structureOf(text);
    if (operator === "==" || operator === "!=") {
      if (structure || isOddNumber(text)) return `"#!RAW(${value} ?? "")" ${operator} ${wanted}`;
      return `${text === "" ? `(${value} ?? "")` : value} ${operator} ${wanted}`;
    }
    const plain = `${value} has ${wanted}`;
    let has = plain;
    if (isOddNumber(text)) has = `${value} | json has ${literal(wanted)}`;
    else if (structure || text === "") has = `(${plain} or ${value} has ${literal(structure ?? null)})`;
    // webby's `has` also looks inside text and tables.
    if (this.#survey.saw(node, "other")) has = `(${isList(value)} and ${has})`;
    if (has === plain) return `${value} ${operator} ${wanted}`;
    return operator === "has" ? has : `not ${has}`;
  }
}

export const importer: Importer = {
  flags: { entry: "needed", data: "optional" },
  convert: (conversion) => new Project(conversion).convert(),
};
