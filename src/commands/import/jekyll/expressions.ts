import { TypeGuards as is, type Token, TokenizationError, Tokenizer } from "liquidjs";
import type { Data } from "../../../base/data/data.ts";
import { rowOf } from "../../../base/tables.ts";
import type { Context } from "./context.ts";
import { filters } from "./filters.ts";
import { ATOM, binary, COMPARISON, constant, LOGIC, maybe, NULL, type Term, term } from "./terms.ts";
import { keyIn, variable } from "./variables.ts";

const COUNTED = /(?<=content\b.*)strip_html(?=[\s|]*(?:strip\w*[\s|]*)*truncate\b)/;
const EMPTY: Partial<Record<string, Term>> = { empty: term("[]", "list"), blank: term('""', "text") };

export function termOf(token: Token | undefined, context: Context): Term {
  if (is.isQuotedToken(token)) return constant(token.getText().slice(1, -1));
  if (is.isNumberToken(token))
    return constant(token.content).with({ kind: token.getText().includes(".") ? "float" : "number" });
  if (is.isLiteralToken(token))
    return EMPTY[token.literal] ?? (typeof token.content === "boolean" ? constant(token.content) : NULL);
  if (is.isRangeToken(token)) {
    const ends = [token.lhs, token.rhs].map((end) => termOf(end, context).present(0).code);
    return term(`range(${ends.join(", ")})`, "list");
  }
  if (!is.isPropertyAccessToken(token)) return NULL;
  const keys = token.props.map((key) => (is.isWordToken(key) ? constant(key.content) : termOf(key, context)));
  const root = token.variable ? termOf(token.variable, context) : variable(String(keys.shift()?.value), keys, context);
  return keys.reduce((owner, key) => {
    if (owner.value !== undefined) return NULL;
    if (owner.kind === "groups" && key.kind !== "number" && !/^(?:size|first|last)$/.test(String(key.value)))
      return owner.pipe(`where("key", ${key.present().code})`).item(0).at("items", "pages");
    if (key.value !== undefined) return keyIn(owner, key.value as Data & (string | number), context);
    return maybe(`${owner.within(ATOM)}[${key.code}]`, owner.itemKind);
  }, root);
}

/** Like Ruby, this takes what it can read, and passes over the rest. */
function leniently<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof TokenizationError)) throw error;
    return undefined;
  }
}

function loneValue(liquid: string, context: Context): Term {
  const token = leniently(() => new Tokenizer(liquid.replace(/^[\s({]+(?!.*\.\.)/, "")).readValue());
  return termOf(token, context);
}

/** A value and its filters. */
export function valueIn(liquid: string, context: Context): Term {
  const [first = "", ...steps] = liquid.replace(COUNTED, "$&_keeping_lines").match(/(?:"[^"]*"|'[^']*'|[^|])+/g) ?? [];
  return steps.reduce(
    (input, step) => {
      const [, name = "", rest = ""] = /^\s*(\w*)\s*:?(.*)$/s.exec(step) ?? [];
      const args = (rest.match(/(?:"[^"]*"|'[^']*'|[^,])+/g) ?? [])
        .filter((arg) => !/^\s*(?:\w+:|$)/.test(arg))
        .map((arg) => loneValue(arg, context));
      const filter = rowOf(filters, name);
      if (!filter) {
        if (name)
          context.survey.leave(`The filter ${name} is not converted, so its input is used as it is`, context.at);
        return input;
      }
      if (input.value === null && name !== "default" && !/pend$|^plus$/.test(name)) return input;
      // These give the same whether the text is escaped before or after them.
      const commutes =
        /^(?:truncate|strip|escape|xml_escape|normalize|default|upcase|downcase|capitalize|size|number_of)/.test(name);
      const result = filter(commutes ? input : input.escaped(), args, context);
      return commutes && input.isPlain && result.kind !== "number" ? result.with({ isPlain: true }) : result;
    },
    loneValue(first, context),
  );
}

const comparison = (left: Term, operator: string, right: Term) => binary(left, operator, right, COMPARISON, "boolean");

/** To Liquid, only nil and false are false. Most values are never blank, and need no test for that. */
function truthOf(value: Term, { survey }: Context): Term {
  if (value.value !== undefined) return constant(value.value !== null && value.value !== false);
  const isPlainTest =
    value.kind === "boolean" || value.kind === "page" || (value.key && !survey.shapes.get(value.key)?.has("blank"));
  return isPlainTest ? value : comparison(value.orElse(constant(false)), "!=", constant(false));
}

export const negated = (test: Term): Term =>
  test.value === undefined ? term(`not ${test.operand}`, "boolean", COMPARISON) : constant(!test.value);

function compared(left: Term, operator: string, right: Term, context: Context): Term {
  if (operator === "and" || operator === "or") {
    const [a, b] = [truthOf(left, context), truthOf(right, context)];
    const [fixed, other] = a.value === undefined ? [b, a] : [a, b];
    if (fixed.value !== undefined) return fixed.value === (operator === "or") ? fixed : other;
    return binary(a, operator, b, LOGIC, "boolean");
  }
  const isEquality = operator === "==" || operator === "!=";
  if (isEquality && left.value !== undefined && right.value !== undefined)
    return constant((left.value === right.value) === (operator === "=="));
  if (isEquality && right === EMPTY.empty) return comparison(left.pipe("length"), operator, constant(0));
  if (isEquality && right === EMPTY.blank) return operator === "==" ? negated(left) : left.with({ kind: "boolean" });
  if (left.kind === "page" && right.kind === "page") [left, right] = [left.at("url"), right.at("url")];
  return comparison(left, operator === "contains" ? "has" : operator, right);
}

export function conditionOf(liquid: string, context: Context): Term {
  // Ruby ignores parentheses in a condition.
  const tidy = liquid.replace(/("[^"]*"|'[^']*')|[(){}]/g, (_, quoted) => quoted ?? " ").replace("<>", "!=");
  const stack: Term[] = [];
  for (const token of leniently(() => new Tokenizer(tidy).readExpression().postfix) ?? []) {
    if (!is.isOperatorToken(token)) stack.push(termOf(token, context));
    else if (token.operator === "not") stack.push(negated(truthOf(stack.pop() ?? NULL, context)));
    else {
      const [left = NULL, right = NULL] = stack.splice(-2);
      stack.push(compared(left, token.operator, right, context));
    }
  }
  return truthOf(stack[0] ?? NULL, context);
}
