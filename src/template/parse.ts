import { LimitReached, Mistake, type Source } from "../base/diagnostic.ts";
import { limits } from "../base/limits.ts";
import { suggest } from "../base/suggest.ts";
import { type Components, fileOfComponent, findComponentTags, parseAttributes } from "./components.ts";
import { Cursor } from "./cursor.ts";
import { type Reading, signatures } from "./parse-arguments.ts";
import { parseExpression } from "./parse-expression.ts";
import { nextStop, type Until, unescaped } from "./stops.ts";
import { COMPONENT, type Macro, macros } from "./table.ts";
import type { Call, Expression, Node } from "./tree.ts";

export interface Parsed {
  nodes: Node[];
  errors: Mistake[];
  warnings: Mistake[];
}

const CLOSERS = ["ELSE", "ELSE_IF", "END", "END_VERBATIM"];
const knownNames = () => [...Object.keys(macros).filter((name) => name !== COMPONENT), ...CLOSERS];
const CALL = /#!(?:([A-Z][A-Z0-9_]*)\(|(ELSE|END|END_VERBATIM)(?!\w))/y;
const NEAR_MISS = /#! ?(\w+)([ \t]*\()?/y;

/** What was read after an unclosed quote or call is guesswork, so the parser stops there. */
class Unclosed extends Mistake {}

const isRecoverable = (error: unknown): error is Mistake =>
  error instanceof Mistake && !(error instanceof Unclosed || error instanceof LimitReached);

class Parser implements Reading {
  readonly cursor: Cursor;
  readonly errors: Mistake[] = [];
  readonly warnings: Mistake[] = [];
  /** The `ELSE`, `END` or end tag at which the last stretch of text stopped. */
  #closer?: Call;
  #calls = 0;

  constructor(
    private readonly source: Source,
    private readonly start: number,
    private readonly components: Components = new Map(),
    private readonly tags: ReadonlyMap<number, string> = new Map(),
  ) {
    this.cursor = new Cursor(source, start);
  }

  expression(isFile?: boolean): Expression {
    return parseExpression(this.cursor, (quote) => this.text(`string ${quote}`), isFile);
  }

  text(until: Until, inBlock = false): Node[] {
    const { cursor, source } = this;
    const nodes: Node[] = [];
    let from = cursor.at;
    const keep = (to: number, text = source.text.slice(from, to)) => {
      if (text) nodes.push({ kind: "markup", text, source, offset: from });
    };
    for (let parentheses = 0; ; ) {
      const { stop, index } = nextStop(source.text, cursor.at, until);
      cursor.at = index + (stop?.length ?? 0);
      if (stop === undefined) {
        if (until.includes(" ")) throw new Unclosed("a quote here is never closed");
        if (until !== "end") throw new Unclosed("this call is never closed", { hint: "its parentheses must balance" });
        keep(index);
        return nodes;
      }
      if (stop === "(" || (parentheses > 0 && (stop === ")" || stop === ","))) {
        parentheses += stop === "(" ? 1 : stop === ")" ? -1 : 0;
      } else if (stop[0] === "\\") {
        keep(index);
        keep(index, unescaped(stop));
        from = cursor.at;
      } else if (stop !== "#!" && stop[0] !== "<") {
        keep(index);
        if (!/^["']$/.test(stop)) cursor.at = index;
        return nodes;
      } else if (stop === "#!" ? this.#isCall(index) : this.tags.has(index)) {
        let slashes = 0;
        while (stop === "#!" && index - slashes > from && source.text[index - slashes - 1] === "\\") slashes++;
        let end = index - Math.ceil(slashes / 2);
        if (slashes % 2 === 1) {
          keep(end);
          from = index;
          continue;
        }
        const line = { start: end };
        const call = this.#attempt(index, () => (stop === "#!" ? this.#call(index, line) : this.#tag(index)));
        end = Math.max(from, line.start);
        keep(end);
        from = cursor.at;
        if (!call) continue;
        if (Object.hasOwn(macros, call.name)) nodes.push(call);
        else if (inBlock) {
          this.#closer = call;
          if (call.range) call.range[0] = end;
          return nodes;
        } else this.#complain(`${display(call)} has no block to belong to`, { at: call });
      }
    }
  }

  #isCall(offset: number): boolean {
    CALL.lastIndex = NEAR_MISS.lastIndex = offset;
    if (CALL.test(this.source.text)) return true;
    const [written, name = "", parenthesis] = NEAR_MISS.exec(this.source.text) ?? [];
    if (
      knownNames().includes(parenthesis ? name.toUpperCase() : name) &&
      this.source.text[offset - 1] !== "\\" &&
      this.warnings.length < limits.errors
    ) {
      const hint = `for a call, write #!${name.toUpperCase()}(…)`;
      this.warnings.push(new Mistake(`${written} is left as text`, { at: { source: this.source, offset }, hint }));
    }
    return false;
  }

  #complain(message: string, details: Mistake["details"]): void {
    if (this.errors.length >= limits.errors) throw new LimitReached(message, details);
    this.errors.push(new Mistake(message, details));
  }

  /** After a mistake, reading goes on behind the call's name. */
  #attempt(offset: number, parse: () => Call | undefined): Call | undefined {
    const errors = this.errors.length;
    const at = { source: this.source, offset };
    if (++this.#calls > limits.calls)
      throw new LimitReached(`this file is past the limit of ${limits.calls} calls`, { at });
    try {
      return this.cursor.nested(parse);
    } catch (error) {
      if (error instanceof Unclosed && !error.details.at) [error.details.at, this.errors.length] = [at, errors];
      if (!isRecoverable(error)) throw error;
      this.#complain(error.message, { ...error.details, at });
      return undefined;
    }
  }

  /** If the call from `offset` to here is alone on its line, moves both ends out to take that line. */
  #takeLine(offset: number, line: { start: number }): boolean {
    const { text } = this.source;
    let start = offset;
    while (start > this.start && (text[start - 1] === " " || text[start - 1] === "\t")) start--;
    if ((start > this.start && text[start - 1] !== "\n") || !this.cursor.match(/[ \t]*(?:\n|$)/y)) return false;
    line.start = start;
    return true;
  }

  #call(offset: number, line: { start: number }): Call | undefined {
    const { cursor, source } = this;
    cursor.at = offset;
    const [, called, bare = ""] = cursor.match(CALL) ?? [];
    const call: Call = { kind: "call", name: called ?? bare, source, offset };
    if (CLOSERS.includes(call.name)) {
      if (called) signatures[called === "ELSE_IF" ? "(expr)" : "()"](this, call, macros.IF as Macro);
      if (bare === "ELSE" && /^ ?IF\(/i.test(source.text.slice(cursor.at, cursor.at + 4))) {
        this.warnings.push(
          new Mistake("the IF after this #!ELSE is left as text", { at: call, hint: "write #!ELSE_IF(…)" }),
        );
      }
      return { ...call, tookLines: this.#takeLine(offset, line), range: [offset, offset] };
    }
    const macro = macros[call.name];
    if (!macro) {
      const hint = suggest(call.name, knownNames()) ?? `to keep it as text, write \\#!${call.name}(`;
      throw new Mistake(`no macro is named ${call.name}`, { hint });
    }
    let opensBlock = macro.block !== undefined || call.name === "VERBATIM";
    let isBroken = false;
    try {
      opensBlock = signatures[macro.signature](this, call, macro) === true || opensBlock;
    } catch (error) {
      // The block is still read, or its END would be reported too.
      if (!macro.block || !isRecoverable(error)) throw error;
      this.#complain(error.message, { ...error.details, at: call });
      isBroken = true;
    }
    call.tookLines = (opensBlock || macro.isSilent) && this.#takeLine(offset, line);
    if (call.name === "VERBATIM") this.#verbatim(call);
    else if (opensBlock) this.#block(call, "END", macro.block ?? []);
    return isBroken ? undefined : call;
  }

  #verbatim(call: Call): void {
    const { cursor, source } = this;
    const offset = cursor.at;
    const end = cursor.match(/#!END_VERBATIM(?:\(\)|(?!\w))/g);
    if (!end) throw new Unclosed("this #!VERBATIM is never closed", { hint: "end it with #!END_VERBATIM" });
    const line = { start: end.index };
    this.#takeLine(end.index, line);
    call.body = [{ kind: "markup", text: source.text.slice(offset, line.start), source, offset }];
  }

  #block(call: Call, end: string, allowed: string[]): void {
    for (let branch = call; ; ) {
      const start = this.cursor.at;
      branch.body = this.text("end", true);
      const closer = this.#closer;
      this.#closer = undefined;
      branch.range = [start, closer?.range?.[0] ?? start];
      call.endsLine = closer?.tookLines;
      if (closer?.name === end) return;
      if (!closer) {
        const hint = `end it with ${display({ ...call, name: end })}${call.name === COMPONENT ? ", or close the tag with />" : ""}`;
        return void this.#complain(`this ${display(call)} is never closed`, { at: call, hint });
      }
      if (!allowed.includes(closer.name) || branch.name === "ELSE") {
        const hint = `the open block is ${display(call)}, which ends with ${display({ ...call, name: end })}`;
        this.#complain(`${display(closer)} does not belong here`, { at: closer, hint });
        if (!closer.name.startsWith("ELSE")) return;
      }
      call.branches ??= [];
      call.branches.push(closer);
      branch = closer;
    }
  }

  #tag(offset: number): Call | undefined {
    const { cursor, source } = this;
    const word = this.tags.get(offset) as string;
    const isEnd = source.text[offset + 1] === "/";
    cursor.at = offset + word.length + (isEnd ? 2 : 1);
    if (isEnd) {
      cursor.expect(">");
      return this.components.has(word) ? { kind: "call", name: `</${word}>`, source, offset } : undefined;
    }
    const path: Node[] = [{ kind: "markup", text: `/${fileOfComponent(word, this.components)}` }];
    const { bindings, isEmpty } = parseAttributes(cursor, (quote) => this.text(`quote ${quote}`));
    const call: Call = { kind: "call", name: COMPONENT, word, path, bindings, source, offset };
    if (!isEmpty) this.#block(call, `</${word}>`, []);
    return call;
  }
}

const display = ({ name, word }: Call): string =>
  name === COMPONENT ? `<${word}>` : name.startsWith("<") ? name : `#!${name}`;

/** Any text gives a tree, located errors, or both. */
export function parse(source: Source, start = 0, components?: Components, isMarkdown = false): Parsed {
  const parser = new Parser(
    source,
    start,
    components,
    components && findComponentTags(source.text, start, components, isMarkdown),
  );
  const { errors, warnings } = parser;
  try {
    return { nodes: parser.text("end"), errors, warnings };
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return { nodes: [], errors: [...errors, error], warnings };
  }
}

/** A whole text as one expression. */
export function parseWholeExpression(source: Source): Expression {
  const parser = new Parser(source, 0);
  const expression = parser.expression(false);
  parser.cursor.expect(/$/y, "the end of the expression");
  if (parser.errors[0]) throw parser.errors[0];
  return expression;
}
