import type { Span } from "../../../base/diagnostic.ts";
import { block, setTo, type Written } from "../syntax.ts";
import type { Node } from "./liquid.ts";
import type { Survey } from "./survey.ts";
import { type Kind, type Term, term } from "./terms.ts";

/** Where a piece of Liquid stands. */
export interface Context {
  survey: Survey;
  /** All of the file. */
  nodes: Node[];
  /** The tag in hand. */
  at: Span;
  /** Calls that must run before those of that tag. */
  before: Written[];
  /** The variables of the loops around it, and the arguments of an include that is written in place. */
  bound: Partial<Record<string, Term>>;
  /** The includes that it is written in place of. */
  inlined: string[];
  isMarkdown?: boolean;
  /** Its white space may matter, as it is captured or is not markup. */
  isExact?: boolean;
  /** The variables that `break` and `continue` set. */
  exits?: Partial<Record<string, string>>;
  /** What each variable was last set to. */
  kinds: Map<string, Kind | undefined>;
  /** A name for a variable, which nothing else in the file has. */
  temporary(stem: string): string;
  /** Converts an include, and gives its path in the new project. */
  include(file: string, context: Context): string | undefined;
  /** Reads the Liquid that a filter such as `where_exp` is given as text. */
  read(what: "value" | "condition", liquid: string, context: Context): Term;
}

/** Gives the term that does in webby what a filter does in Liquid. */
export type Filter = (input: Term, args: Term[], context: Context) => Term;

/** Sets a variable before the tag, for a value that is used more than once. `then` may go on to change it. */
export function kept(value: Term, stem: string, context: Context, then?: (name: string) => Written): Term {
  const name = context.temporary(stem);
  context.before.push(setTo(name, value.code), then?.(name) ?? []);
  return term(name, value.kind);
}

/** A list that a loop over the input fills before the tag. Liquid knows the loop's item as `name`. */
export function gathered(
  input: Term,
  name: string,
  kind: Kind,
  context: Context,
  body: (list: string, inner: Context, item: Term) => Written,
): Term {
  const item = term(context.survey.local(name), input.itemKind);
  return kept(term("[]", kind), "found", context, (list) => {
    const inner = { ...context, before: [], bound: { ...context.bound, [name]: item } };
    const written = body(list, inner, item);
    return block("EACH", [`${item.code} in ${input.present([]).code}`], [inner.before, written]);
  });
}

export const pushed = (list: string, item: Term): Written =>
  setTo(list, `${list} | concat([${item.present(null).code}])`);
