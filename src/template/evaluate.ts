import { Cell } from "../base/data/cells.ts";
import { tableOf } from "../base/data/data.ts";
import { Mistake } from "../base/diagnostic.ts";
import { byText } from "../base/paths.ts";
import { andThen, type Maybe, mapInOrder } from "../base/promises.ts";
import { suggest } from "../base/suggest.ts";
import { rowOf } from "../base/tables.ts";
import { calculate } from "./arithmetic.ts";
import type { MacroContext } from "./context.ts";
import { subtractionHint } from "./cursor.ts";
import { filters } from "./filters.ts";
import { functions } from "./functions.ts";
import { isUrl, type Piece, partOf } from "./pieces.ts";
import type { Variables } from "./scope.ts";
import { sizesOf } from "./sizes.ts";
import type { Binding, Expression, Operator } from "./tree.ts";
import {
  isList,
  isTrue,
  itemsOf,
  keysOf,
  kindOf,
  Lookup,
  Markup,
  member,
  numberOf,
  textOf,
  type Value,
} from "./values.ts";

const hasMembers = (value: Value) => typeof value === "object" && value !== null && kindOf(value) !== "text";

function equal(a: Value, b: Value, context: MacroContext): Maybe<boolean> {
  if ((a ?? null) === null || (b ?? null) === null) return (a ?? null) === (b ?? null);
  if (typeof a === "number" || typeof b === "number") return numberOf(a) === numberOf(b);
  if (a instanceof Cell && typeof b === "boolean") return a.value === b;
  if (b instanceof Cell && typeof a === "boolean") return b.value === a;
  if (a instanceof Lookup || b instanceof Lookup || hasMembers(a) !== hasMembers(b)) return a === b;
  return andThen(textOf(a, context), (text) => {
    context.spend(0, text.length / 16);
    // `é` may be typed as one character or as two.
    return andThen(textOf(b, context), (other) => text.normalize() === other.normalize());
  });
}

async function has(whole: Value, part: Value, context: MacroContext): Promise<boolean> {
  if (isList(whole)) {
    for (const item of itemsOf(whole, context)) if (await equal(item, part, context)) return true;
    return false;
  }
  if (whole === undefined || part === undefined) return false;
  const text = await textOf(part, context);
  if (hasMembers(whole)) return (await member(whole, text, context)) !== undefined;
  const within = await textOf(whole, context);
  context.spend(0, within.length / 16);
  return within.normalize().includes(text.normalize());
}

/** Not a number when the two have no order, so that every comparison of them is false. */
function order(a: Value, b: Value, { timezone }: MacroContext): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  const [x, y] = sizesOf([a, b], 1, timezone) ?? [];
  if (x !== undefined && y !== undefined) return x - y;
  const isText = (value: Value) => typeof value === "string" || value instanceof Cell;
  return isText(a) && isText(b) ? byText(String(a).normalize(), String(b).normalize()) : Number.NaN;
}

type Comparison = Exclude<Operator, "and" | "or" | "??">;
const comparisons: Record<Comparison, (a: Value, b: Value, context: MacroContext) => boolean | Promise<boolean>> = {
  "==": equal,
  "!=": (a, b, context) => andThen(equal(a, b, context), (isEqual) => !isEqual),
  "<": (a, b, context) => order(a, b, context) < 0,
  "<=": (a, b, context) => order(a, b, context) <= 0,
  ">": (a, b, context) => order(a, b, context) > 0,
  ">=": (a, b, context) => order(a, b, context) >= 0,
  has,
  lacks: async (a, b, context) => !(await has(a, b, context)),
};

const all = (expressions: Expression[], context: MacroContext, each = evaluate): Maybe<Value[]> =>
  mapInOrder(expressions, (expression) => each(expression, context));

export function bind(bindings: Binding[], context: MacroContext): Maybe<Variables> {
  const values = mapInOrder(bindings, ([, expression]) => demand(expression, context));
  return andThen(values, (each) => tableOf(bindings.map(([name], index) => [name, each[index]])));
}

/** The value, or `undefined` if it is missing. It costs a promise only if a filter or a function must wait. */
export function evaluate(expression: Expression, context: MacroContext): Maybe<Value> {
  context.spend(0.25);
  switch (expression.kind) {
    case "literal":
      return expression.value;
    case "name":
      return context.scope.get(expression.name);
    case "member":
      return memberOf(evaluate(expression.of, context), expression.key, context);
    case "string":
      // A URL is relative to the page that prints it, so it cannot become text yet.
      return andThen<Piece[], Value>(context.expand(expression.nodes), (pieces) =>
        pieces.some(isUrl) ? new Markup(partOf("text", pieces)) : context.text(pieces),
      );
    case "list":
      return all(expression.items, context, demand);
    case "table":
      return bind(expression.entries, context);
    case "function": {
      const { name, args, at } = expression;
      return andThen(all(args, context, demand), (values) => rowOf(functions, name)?.apply(values, context, at));
    }
    case "filter":
      return andThen(piped(expression, context), (value) => value ?? filtered(expression, context));
    case "not":
      return andThen(evaluate(expression.operand, context), (value) => !isTrue(value));
    case "arithmetic":
      return andThen(all([expression.left, expression.right], context), (sides) =>
        sides.includes(undefined) ? undefined : calculate(expression.operator, sides[0], sides[1], context),
      );
    case "binary":
      return andThen(evaluate(expression.left, context), (left) => combine(left, expression, context));
  }
}

function memberOf(owner: Maybe<Value>, key: Expression, context: MacroContext): Maybe<Value> {
  if (owner instanceof Promise) return owner.then((each) => memberOf(each, key, context));
  if (key.kind === "literal") return member(owner, String(key.value ?? ""), context);
  const name = andThen(evaluate(key, context), (value) => textOf(value, context));
  return andThen(name, (each) => member(owner, each, context));
}

type Filtering = Expression & { kind: "filter" };

const filtered = ({ name, input, args, at }: Filtering, context: MacroContext): Maybe<Value> =>
  andThen(evaluate(input, context), (value) =>
    value === undefined
      ? value
      : andThen(all(args, context, demand), (values) => rowOf(filters, name)?.apply(value, values, context, at)),
  );

/** A function's own way to a built-in filter's result, if it has one. */
function piped({ name, input, args }: Filtering, context: MacroContext): Maybe<Value> {
  if (input.kind !== "function" || rowOf(filters, name)?.plugin) return undefined;
  const shortcut = rowOf(rowOf(functions, input.name)?.piped ?? {}, name);
  if (!shortcut) return undefined;
  return andThen(all(input.args, context, demand), (own) =>
    andThen(all(args, context, demand), (values) => shortcut(own, values, context)),
  );
}

function combine(
  left: Value,
  { operator, right }: Expression & { kind: "binary" },
  context: MacroContext,
): Maybe<Value> {
  if (operator === "??") return left ?? evaluate(right, context);
  if (operator === "and") return isTrue(left) && evaluate(right, context);
  if (operator === "or") return isTrue(left) ? left : evaluate(right, context);
  return andThen(evaluate(right, context), (other) => comparisons[operator](left, other, context));
}

function display(expression: Expression): string {
  if (expression.kind === "name") return expression.name;
  if (expression.kind === "function") return `${expression.name}(…)`;
  if (expression.kind !== "member") return "(…)";
  return display(expression.of) + (expression.key.kind === "literal" ? `.${expression.key.value}` : "[…]");
}

/** Follows an expression that gave nothing down to the name at fault. */
async function whyMissing(expression: Expression, context: MacroContext): Promise<Mistake> {
  if (expression.kind === "filter" || expression.kind === "function") {
    const { kind, name } = expression;
    const plugin = rowOf<{ plugin?: string }>(kind === "filter" ? filters : functions, name)?.plugin;
    if (plugin && (kind === "function" || (await evaluate(expression.input, context)) !== undefined)) {
      const hint = "return a value from it, or give a fallback after ??";
      return new Mistake(`the ${kind} ${name} of the plugin ${plugin} gave nothing`, { hint });
    }
  }
  if (expression.kind === "filter") return whyMissing(expression.input, context);
  if (expression.kind === "binary") return whyMissing(expression.right, context);
  if (expression.kind === "arithmetic") {
    const { left, right } = expression;
    return whyMissing((await evaluate(left, context)) === undefined ? left : right, context);
  }
  const shown = display(expression);
  const nearTo = (name: string, known: string[]) => subtractionHint(name, known) ?? suggest(name, known);
  let near =
    shown === "title"
      ? "give the page a heading, or a title in its front matter"
      : nearTo(shown, context.scope.names());
  if (expression.kind === "member") {
    const owner = await evaluate(expression.of, context);
    if (owner === undefined) return whyMissing(expression.of, context);
    const key = await textOf(await evaluate(expression.key, context), context);
    near =
      key === "length"
        ? `write ${display(expression.of)} | length`
        : shown.startsWith("env.")
          ? undefined
          : nearTo(key, keysOf(owner));
  }
  return new Mistake(`${shown} is not defined`, { hint: near ?? `define it, or give a fallback after ??` });
}

/** The value, which must be there. */
export function demand(expression: Expression, context: MacroContext): Maybe<Value> {
  const value = evaluate(expression, context);
  if (value !== undefined && !(value instanceof Promise)) return value;
  return andThen(value, (each) =>
    each === undefined ? whyMissing(expression, context).then((mistake) => Promise.reject(mistake)) : each,
  );
}
