import type { Table } from "../../../base/data/data.ts";
import { Mistake, type Source } from "../../../base/diagnostic.ts";
import { rowOf } from "../../../base/tables.ts";
import { valueAt } from "../data.ts";
import { BUILT_IN, isFree } from "../names.ts";
import { call, code, ELSE, END, member, setTo, type Written } from "../syntax.ts";
import { constant, functions, INNER, type Term } from "./go-functions.ts";

export const MARKDOWNIFY = "_shortcodes/_markdownify.html";

const ACTION = /\{\{(-\s)?\s*(\/\*[\s\S]*?\*\/|(?:"(?:\\.|[^"\\])*"|`[^`]*`|[^"`])*?)\s*(\s-)?\}\}/g;
const TOKEN = /"(?:\\.|[^"\\])*"|`[^`]*`|:?=|\)(?:\.\w+)*|[(|,]|[^\s()|,:="`]+/g;
const ESCAPES: Partial<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };
/** The shortcode's own dot, or what a path from it has reached so far. */
const scope = (path: string): Term => ({ code: path, kind: "scope" });

const isValue = (term?: Term): term is Term => term !== undefined && term.kind !== "scope";
const conditionOf = (term?: Term): string => (isValue(term) ? term.code : "false");

const FIELDS: Partial<Record<string, Term>> = {
  ...{ ".inner": INNER, ".innerdeindent": INNER, ".params": { code: "args" } },
  ".isnamedparams": { code: "(args[0] ?? null == null)" },
  ...{ ".page.title": { code: '(page.title ?? "")' }, ".page.relpermalink": { code: "page.url" } },
  ".page.permalink": { code: "page.url | absolute" },
  ".page.file.basefilename": { code: 'page.path | split("/") | last | replace(".md", "")' },
  ...{ ".site.baseurl": { code: "site.url" }, ".site.title": { code: "site.title" } },
  ...{ ".hugo.environment": constant("production"), ".hugo.isproduction": constant(true) },
  ...{ ".hugo.isserver": constant(false), ".hugo.isdevelopment": constant(false) },
  ...{ ".site.isserver": constant(false), ".site.builddrafts": constant(false) },
};

/** A shortcode's template as an include. What is outside the subset counts as empty, and is a gap. */
export class Template {
  /** The offsets of the actions that were not converted. */
  readonly gaps: number[] = [];
  /** How it prints its inner text, if it does. */
  inner?: "html" | "markdown";
  usesMarkdownify = false;

  readonly written: Written[] = [];
  readonly #variables = new Map<string, Term | undefined>([["$", scope("")]]);
  /** The open blocks, each with the dot inside it and the one around it. */
  readonly #blocks: { dot?: Term; outer?: Term; offset: number }[] = [];
  #tokens: string[] = [];

  constructor(
    private readonly source: Source,
    private readonly config: Table,
  ) {
    const { text } = source;
    let [end, trims] = [0, false];
    for (const { 0: whole, 1: left, 2: action = "", 3: right, index } of text.matchAll(ACTION)) {
      const before = trims ? text.slice(end, index).trimStart() : text.slice(end, index);
      this.written.push(left ? before.trimEnd() : before);
      this.#tokens = action.startsWith("/*") ? [] : (action.match(TOKEN) ?? []);
      if (!this.#act(index)) this.gaps.push(index);
      [end, trims] = [index + whole.length, Boolean(right)];
    }
    const offset = text.includes("{{", end) ? text.indexOf("{{", end) : this.#blocks[0]?.offset;
    if (offset !== undefined) throw new Mistake("bad template: this is never closed", { at: { source, offset } });
    this.written.push((trims ? text.slice(end).trimStart() : text.slice(end)).trimEnd());
  }

  get #dot(): Term | undefined {
    return this.#blocks.length > 0 ? this.#blocks.at(-1)?.dot : scope("");
  }

  /** Whether the action could be converted. */
  #act(offset: number): boolean {
    const [first = "", second] = this.#tokens;
    if (/^(?:errorf|warnf|erroridf|warnidf|)$/.test(first)) return true;
    if (first === "end" || first === "else") {
      const block = this.#blocks.at(-1);
      if (!block)
        throw new Mistake(`bad template: this ${first} is in no block`, { at: { source: this.source, offset } });
      block.dot = block.outer;
      if (first === "end") this.#blocks.pop();
      if (!second) return this.#write(first === "end" ? END : ELSE);
      this.#tokens.splice(0, 2);
      const test = this.#pipeline();
      if (second === "with") block.dot = test;
      return this.#write(call("ELSE_IF", conditionOf(test)), test);
    }
    if (/^(?:if|with|range|define|block)$/.test(first)) return this.#open(offset);
    const names = this.#declared();
    const term = this.#pipeline();
    if (names[0]) return this.#assign(names[0], term);
    return isValue(term) && this.#print(term);
  }

  #write(written: Written, ...terms: (Term | undefined)[]): boolean {
    this.written.push(written);
    return terms.every(isValue);
  }

  /** Takes the `$a, $b :=` that an action may start with. */
  #declared(): string[] {
    const end = this.#tokens.findIndex((token) => /^:?=$/.test(token));
    return this.#tokens.splice(0, end + 1).filter((token) => token.startsWith("$"));
  }

  #nameOf(variable: string): string {
    const name = variable.slice(1);
    return isFree(name, [...BUILT_IN, "args", "inner", "loop"]) ? name : `my_${name}`;
  }

  #assign(variable: string, term?: Term): boolean {
    if (!term || term.kind === "scope") {
      // An earlier value is a better guess than none.
      if (term || !this.#variables.has(variable)) this.#variables.set(variable, term);
      return term !== undefined;
    }
    const name = this.#nameOf(variable);
    // A variable that got its first value inside a block may have none after it.
    const mayLack = this.#blocks.length > 0 && this.#variables.has(variable) && !this.#variables.get(variable);
    const isInner = term.code === INNER.code;
    this.#variables.set(variable, isInner ? term : { code: mayLack ? `(${name} ?? "")` : name, kind: term.kind });
    return isInner || this.#write(setTo(name, term.code));
  }

  #open(offset: number): boolean {
    const [keyword, outer] = [this.#tokens.shift(), this.#dot];
    const names = this.#declared();
    const term = keyword === "define" || keyword === "block" ? undefined : this.#pipeline();
    if (keyword !== "range") {
      if (names[0]) this.#assign(names[0], term);
      this.#blocks.push({ dot: keyword === "with" ? term : outer, outer, offset });
      return this.#write(call("IF", conditionOf(term)), term);
    }
    const isList = term !== undefined && /^\[|\| split\([^|]*$/.test(term.code);
    const item = this.#nameOf(names.at(-1) ?? `$item${this.#blocks.length}`);
    this.#blocks.push({ dot: isList ? { code: item } : undefined, outer, offset });
    for (const [index, name] of names.toReversed().entries())
      this.#variables.set(name, isList ? { code: index ? "(loop.index - 1)" : item } : undefined);
    this.#write(isList ? call("EACH", `${item} in ${term.code}`) : call("IF", "false"));
    return isList && isValue(term);
  }

  #print({ code: value, kind }: Term): boolean {
    if (/(?<![\w."])inner\b/.test(value)) {
      this.inner ??= kind === "markdown" ? "markdown" : "html";
      // Markdown arrives translated.
      return this.#write(call("RAW", value));
    }
    if (kind !== "markdown") return this.#write(call(kind === "html" ? "RAW" : "VAR", value));
    this.usesMarkdownify = true;
    return this.#write(code(`#!INCLUDE(/${MARKDOWNIFY}, text = ${value})`));
  }

  #pipeline(): Term | undefined {
    let term = this.#command([]);
    while (this.#tokens[0] === "|") {
      this.#tokens.shift();
      term = this.#command([term]);
    }
    return term;
  }

  #command(piped: (Term | undefined)[]): Term | undefined {
    const isFunction = /^(?!(?:site|page|hugo|true|false|nil)\b)[a-z]/.test(this.#tokens[0] ?? "");
    const head = isFunction ? scope(`.${this.#tokens.shift()?.toLowerCase()}`) : this.#operand();
    const given: (Term | undefined)[] = [];
    while (/^[^|)]/.test(this.#tokens[0] ?? "")) given.push(this.#operand());
    given.push(...piped);
    if (given.length === 0) return isFunction ? undefined : head;
    const name = head?.kind === "scope" ? head.code : "";
    const terms = given.filter(isValue);
    const [first] = terms;
    // Whatever else was done to the inner text, it is still to be shown.
    const otherwise = terms.find((term) => term.code === INNER.code);
    if (name === ".default" && given[0] && !given[1]) return given[0];
    if (!first || terms.length < given.length)
      return name.endsWith(".renderstring") && otherwise ? { ...otherwise, kind: "markdown" } : undefined;
    if (name === ".get") {
      const key = typeof first.value === "string" ? member("args", first.value) : `args[${first.code}]`;
      return { code: `(${key} ?? "")` };
    }
    if (/^\.page\.resources\.get(?:match)?$/.test(name)) return { code: first.code, kind: "file" };
    const key = name.split(".").at(-1) as string;
    const convert = rowOf(functions, key);
    return convert && terms.length >= convert.length ? convert(...terms) : undefined;
  }

  #operand(): Term | undefined {
    const token = this.#tokens.shift() ?? "";
    if (token === "(") {
      const term = this.#pipeline();
      return this.#follow(term, this.#tokens.shift()?.split(".").slice(1) ?? []);
    }
    if (token.startsWith("`")) return constant(token.slice(1, -1));
    if (token.startsWith('"'))
      return constant(token.slice(1, -1).replace(/\\(.)/g, (_, mark) => ESCAPES[mark] ?? mark));
    if (/^(?:true|false|-?\d+(?:\.\d+)?)$/.test(token))
      return constant(/\d/.test(token) ? Number(token) : token === "true");
    const [start = "", ...fields] = token.split(".");
    const base = start === "" ? this.#dot : start.startsWith("$") ? this.#variables.get(start) : scope(`.${start}`);
    return this.#follow(base, fields.filter(Boolean));
  }

  #follow(base: Term | undefined, fields: string[]): Term | undefined {
    if (!base || fields.length === 0) return base;
    const path = `${base.code}.${fields.join(".").toLowerCase()}`.replace(/^\.page\.site/, ".site");
    if (base.kind === "file") return /^(?:Rel)?Permalink$/.test(fields.join()) ? { code: base.code } : undefined;
    if (base.kind !== "scope") return undefined;
    if (path.startsWith(".site.params.")) return constant(valueAt(this.config, path.slice(".site.".length)) ?? "");
    if (path.startsWith(".page.params.")) return { code: `(${path.slice(1).replace(".params", "")} ?? "")` };
    if (path.startsWith(".params.")) return { code: `(args.${fields.at(-1)} ?? "")` };
    return FIELDS[path] ?? scope(path);
  }
}
