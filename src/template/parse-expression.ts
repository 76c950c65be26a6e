import { Mistake } from "../base/diagnostic.ts";
import { limits } from "../base/limits.ts";
import { oneOf, suggest } from "../base/suggest.ts";
import { rowNames, rowOf } from "../base/tables.ts";
import { type Cursor, NAME, subtractionHint } from "./cursor.ts";
import { filters } from "./filters.ts";
import { functions } from "./functions.ts";
import type { Arithmetic, Binding, Expression, Node, Operator } from "./tree.ts";

const word = (pattern: string) => new RegExp(`(?:${pattern})(?![\\w-])`, "y");
const [OR, AND, NOT, CONSTANT] = ["or", "and", "not", "true|false|null"].map(word) as [RegExp, RegExp, RegExp, RegExp];
const COMPARISON = /[=!]=|[<>]=?|(?:has|lacks)(?![\w-])/y;
const [SUM, PRODUCT] = [/[-+]/y, /[*/%]/y];
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/iy;
const KEY = /[\p{L}\p{N}\p{M}_-]+/uy;

/** The `args` of a filter or function that takes any number of them. */
export const ANY_ARGUMENTS = ["…"];

/** Text that holds no call is a literal. */
export function stringOf(nodes: Node[]): Expression {
  const texts = nodes.flatMap((node) => (node.kind === "call" ? [] : [node.text]));
  return texts.length === nodes.length ? { kind: "literal", value: texts.join("") } : { kind: "string", nodes };
}

/**
 * Weakest first: `or`, `and`, `not`, comparisons, `+ -`, `* / %`, then `??` and filters from left to right.
 * `isFile` is false for a value from front matter, where offsets are not places in the file.
 */
export function parseExpression(cursor: Cursor, quoted: (quote: string) => Node[], isFile = true): Expression {
  const placeOf = (token: string) => (isFile ? { source: cursor.source, offset: cursor.at - token.length } : undefined);
  let operators = 0;

  function take(pattern: RegExp | string): string | undefined {
    const token = cursor.token(pattern);
    if (token && ++operators > limits.operators)
      throw new Mistake(`this expression is past the limit of ${limits.operators} operators`);
    return token;
  }

  const chain = (pattern: RegExp, operand: () => Expression) => (): Expression => {
    let left = operand();
    for (let operator = take(pattern); operator; operator = take(pattern)) {
      left = { kind: "binary", operator: operator as Operator, left, right: operand() };
    }
    return left;
  };
  const arithmetic = (pattern: RegExp, operand: () => Expression) => (): Expression => {
    let left = operand();
    for (let operator = take(pattern); operator; operator = take(pattern)) {
      left = { kind: "arithmetic", operator: operator as Arithmetic, left, right: operand() };
    }
    return left;
  };
  const comparison = chain(COMPARISON, arithmetic(SUM, arithmetic(PRODUCT, pipeline)));
  const negation = (): Expression => (take(NOT) ? { kind: "not", operand: cursor.nested(negation) } : comparison());
  const alternatives = chain(OR, chain(AND, negation));
  const whole = () => cursor.nested(alternatives);

  function series<T>(end: string, item: () => T): T[] {
    const items: T[] = [];
    while (!cursor.token(end)) {
      items.push(item());
      if (cursor.token(",")) continue;
      cursor.expect(end, `a comma or ${end}`);
      break;
    }
    return items;
  }

  function argumentsOf(kind: string, name: string, table: Record<string, { args: string[] }>): Expression[] {
    const wanted = rowOf(table, name)?.args;
    if (!wanted) {
      const names = rowNames(table);
      const hint = subtractionHint(name, names) ?? suggest(name, names) ?? `try ${oneOf(names)}`;
      throw new Mistake(`no ${kind} is named ${name}`, { hint });
    }
    const args = cursor.token("(") ? series(")", whole) : [];
    if (wanted === ANY_ARGUMENTS) return args;
    if (args.length > wanted.length || args.length < wanted.filter((each) => each[0] !== "[").length) {
      throw new Mistake(`wrong number of arguments for ${name}`, { hint: `write ${name}(${wanted.join(", ")})` });
    }
    return args;
  }

  function pipeline(): Expression {
    for (let input = members(); ; ) {
      if (take("??")) input = { kind: "binary", operator: "??", left: input, right: members() };
      else if (take(/\|(?!\|)/y)) {
        const name = cursor.expect(NAME, "a filter's name");
        input = { kind: "filter", name, at: placeOf(name), input, args: argumentsOf("filter", name, filters) };
      } else return input;
    }
  }

  function members(): Expression {
    for (let of = atom(); ; ) {
      if (take("."))
        of = { kind: "member", of, key: { kind: "literal", value: cursor.expect(KEY, "a key after the dot") } };
      else if (take("[")) of = { kind: "member", of, key: closedBy("]") };
      else return of;
    }
  }

  function closedBy(end: string): Expression {
    const inner = whole();
    cursor.expect(end);
    return inner;
  }

  function entry(): Binding {
    const quote = cursor.token(/["']/y);
    const key = quote ? stringOf(quoted(quote)) : ({ kind: "literal", value: cursor.expect(KEY, "a key") } as const);
    if (key.kind !== "literal") throw new Mistake("a table's key cannot hold a call");
    cursor.expect(":");
    return [String(key.value), whole()];
  }

  function atom(): Expression {
    const opening = cursor.token(/["'([{]/y);
    if (opening === "(") return closedBy(")");
    if (opening === "[") return { kind: "list", items: series("]", whole) };
    if (opening === "{") return { kind: "table", entries: series("}", entry) };
    if (opening) return stringOf(quoted(opening));
    const number = cursor.token(NUMBER);
    if (number) return { kind: "literal", value: Number(number) };
    const constant = cursor.token(CONSTANT);
    if (constant) return { kind: "literal", value: JSON.parse(constant) };
    const name = cursor.expect(NAME, "a value", "text needs straight quotes, and a call must stand inside them");
    return cursor.text[cursor.at] === "("
      ? { kind: "function", name, at: placeOf(name), args: argumentsOf("function", name, functions) }
      : { kind: "name", name };
  }

  return whole();
}
