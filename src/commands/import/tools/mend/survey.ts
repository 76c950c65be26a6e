import { type Data, isTable, type Table } from "../../../../base/data/data.ts";
import { Mistake } from "../../../../base/diagnostic.ts";
import { limits } from "../../../../base/limits.ts";
import { remember } from "../../../../base/memo.ts";
import { typeOfPath } from "../../../../languages/formats.ts";
import { advance, startOf } from "../../../../markup/escape-context.ts";
import type { Conversion } from "../../conversion.ts";
import { type Name, type Node, parseTemplate, type Reference, type Template, type Test } from "./parse.ts";

const DEEPEST = 32;

/** What a node has met: the kinds of its value, or `exact` for a place where a blank line could matter. */
type Sight = "missing" | "list" | "other" | "exact";

interface Setting {
  data: Table;
  element?: Data;
  slot?: () => void;
  depth: number;
  /** How often a file has come back to one that led to it. */
  round: number;
}

function lookUp({ isElement, steps }: Name, { data, element }: Setting): Data | undefined {
  let value = isElement ? element : data;
  for (const step of steps) {
    if (Array.isArray(value)) value = /^\d+$/.test(step) ? value[Number(step)] : undefined;
    else value = isTable(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  }
  return value;
}

const printed = (value: Data = null) =>
  value === null ? "" : typeof value === "string" ? value : JSON.stringify(value);

function holds({ operator, value: wanted }: Test, value?: Data): boolean {
  if (operator === "==" || operator === "!=") return (printed(value) === wanted) === (operator === "==");
  return (Array.isArray(value) && value.some((each) => printed(each) === wanted)) === (operator === "has");
}

/**
 * Reads the templates and follows them with the data, printing nothing. That finds mend's errors, and tells the few
 * expressions that need a guard in webby from the many that read better without one.
 */
export class Survey {
  readonly templates = new Map<string, Template>();
  /** The references that lead back to a file above them. */
  readonly returning = new Set<Reference>();
  /** The last round in which each file is used. */
  readonly rounds = new Map<string, number>();
  readonly #sights = new Map<Node, Set<Sight>>();
  #steps = 0;
  #escaping = startOf("html");
  /** Some file prints all the data. */
  printsAll = false;

  constructor(private readonly conversion: Conversion) {}

  saw(node: Node, sight: Sight): boolean {
    return this.#sights.get(node)?.has(sight) ?? false;
  }

  addEntry(path: string, data: Table): void {
    const { nodes } = this.#load(path, []);
    this.#steps = 0;
    this.#escaping = startOf(typeOfPath(path) === "html" ? "html" : "text");
    this.#follow(nodes, { data, depth: 0, round: 0 });
  }

  #load(path: string, outer: readonly string[], from?: Reference): Template {
    return remember(this.templates, path, () => {
      const template = parseTemplate(this.conversion.read(path, from?.at), this.conversion);
      const chain = [...outer, path];
      for (const each of template.references) {
        if (chain.includes(each.path)) this.returning.add(each);
        else if (this.conversion.isFile(each.path, each.at)) this.#load(each.path, chain, each);
      }
      return template;
    });
  }

  #note(node: Node, sight: Sight): void {
    remember(this.#sights, node, () => new Set<Sight>()).add(sight);
  }

  #follow(nodes: Node[], setting: Setting): void {
    for (const node of nodes) {
      if (typeof node === "string") {
        this.#escaping = advance(this.#escaping, node);
        continue;
      }
      if (++this.#steps > limits.steps) throw new Mistake("this page takes too many steps to build", { at: node.at });
      if (node.kind === "slot" || "params" in node) {
        if (node.kind === "slot") setting.slot?.();
        else this.#refer(node, setting);
        if (this.#escaping.mode !== "text" || this.#escaping.pre > 0) this.#note(node, "exact");
      } else if (node.name) {
        const value = lookUp(node.name, setting);
        this.#note(node, value === undefined ? "missing" : Array.isArray(value) ? "list" : "other");
        this.printsAll ||= value === setting.data;
        if (node.kind === "if" && holds(node, value)) this.#follow(node.body, setting);
        if (node.kind !== "range") continue;
        if (!Array.isArray(value)) {
          const what = value === undefined ? "missing" : "not an array";
          throw new Mistake(`#range needs an array, but this value is ${what}`, { at: node.at });
        }
        for (const element of value) this.#follow(node.body, { ...setting, element });
      }
    }
  }

  #refer(node: Reference, setting: Setting): void {
    const { path, params, body, at } = node;
    const template = this.templates.get(path);
    if (!template) throw new Mistake(`${path} does not exist`, { at });
    if (setting.depth >= DEEPEST) throw new Mistake(`files are nested more than ${DEEPEST} deep`, { at });
    const round = setting.round + Number(this.returning.has(node));
    this.rounds.set(path, Math.max(round, this.rounds.get(path) ?? 0));
    let isPlaced = false;
    const slot = () => {
      isPlaced = true;
      this.#follow(body, setting);
    };
    this.#follow(template.nodes, { data: { ...setting.data, ...params }, slot, depth: setting.depth + 1, round });
    // webby expands the enclosed lines even if no slot takes them.
    if (!isPlaced) slot();
  }
}
