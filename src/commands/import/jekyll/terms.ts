import type { Data } from "../../../base/data/data.ts";
import { alternate, call, inString, literal, member, type Written } from "../syntax.ts";

/** What a value is known to be. `data` is a table or a scalar of the site, `mixed` a list or a scalar,
 * `html` markup that is translated already, and `float` a number that Ruby divides exactly. */
export type Kind =
  | "pages"
  | "page"
  | "groups"
  | "group"
  | "list"
  | "mixed"
  | "data"
  | "text"
  | "markup"
  | "html"
  | "number"
  | "float"
  | "boolean";

const ITEM_KINDS: Partial<Record<Kind, Kind>> = { pages: "page", groups: "group", data: "data" };

/** How tightly an expression binds, from the loosest up. */
export const [LOGIC, COMPARISON, SUM, PIPE, ATOM] = [0, 1, 2, 3, 4];

/** A webby expression, and what is known of its value. */
export class Term {
  /** Liquid prints nothing for a missing value, where webby would stop. */
  mayBeMissing?: boolean;
  /** The key that it was read from. */
  key?: string;
  /** Its value, if that is a constant. */
  value?: Data;
  /** The texts that it joins. */
  parts?: Term[];
  /** It is text that has yet to be escaped. */
  isPlain?: boolean;
  /** For a page's address, the same with the site's root in front. */
  rooted?: Term;

  constructor(
    readonly code: string,
    readonly kind?: Kind,
    readonly level = ATOM,
  ) {}

  /** A copy of which more is known. */
  with(facts: Partial<Term>): Term {
    return Object.assign(new Term(this.code), this, facts);
  }

  /** The code, in parentheses if it binds more loosely than its place needs. */
  within(least: number): string {
    return this.level < least ? `(${this.code})` : this.code;
  }

  /** The code, fit to stand before a filter or beside any operator. */
  get operand(): string {
    return this.within(PIPE);
  }

  get itemKind(): Kind | undefined {
    return this.kind && ITEM_KINDS[this.kind];
  }

  pipe(filters: string, kind?: Kind): Term {
    return term(`${this.operand} | ${filters}`, kind, PIPE).with({ mayBeMissing: this.mayBeMissing });
  }

  at(key: string, kind?: Kind): Term {
    return maybe(member(this.within(ATOM), key), kind).with({ key });
  }

  item(index: string | number): Term {
    return maybe(`${this.within(ATOM)}[${index}]`, this.itemKind);
  }

  orElse(fallback: Term): Term {
    const { mayBeMissing } = fallback;
    return term(`${this.operand} ?? ${fallback.within(ATOM)}`, this.kind, PIPE).with({ mayBeMissing });
  }

  /** The term where webby needs a value. */
  present(fallback: Data = ""): Term {
    return this.mayBeMissing ? this.orElse(constant(fallback)) : this;
  }

  /** As a string, which some filters need. */
  asText(): Term {
    if (this.kind === "text" || this.kind === "data") return this;
    if (this.kind === "mixed") return this.pipe('list | join("")', "text");
    return (this.kind === "list" ? this : term(`[${this.present().code}]`)).pipe('join("")', "text");
  }

  /** With the escaping done that it still needs. */
  escaped(): Term {
    return this.isPlain ? this.asText().pipe("html", "text") : this;
  }
}

export const term = (code: string, kind?: Kind, level?: number): Term => new Term(code, kind, level);

export const maybe = (code: string, kind?: Kind): Term => term(code, kind).with({ mayBeMissing: true });

export function constant(value: Data): Term {
  const kind = ({ string: "text", number: "number", boolean: "boolean" } as const)[typeof value as "string"];
  return term(literal(value), kind).with({ value });
}

export const NULL = constant(null);

export function binary(left: Term, operator: string, right: Term, level: number, kind?: Kind): Term {
  const side = (each: Term) => each.within(level + 1);
  return term(`${side(left)} ${operator} ${side(right)}`, kind, level);
}

export function choice(test: string, yes: Term, no: Term): Term {
  const code = `${test} and ${yes.within(COMPARISON)} or ${no.within(COMPARISON)}`;
  return term(code, yes.kind, LOGIC).with({ mayBeMissing: no.mayBeMissing });
}

/** What prints the value as Liquid would. */
export function printed(value: Term): Written {
  if (value.value !== undefined && !value.isPlain) return String(value.value ?? "");
  if (value.parts && !value.isPlain) return value.parts.map(printed);
  const isSafe = value.isPlain || value.key === "url" || value.kind === "number" || value.kind === "float";
  const whole = value.kind === "list" || value.kind === "mixed" ? value.asText() : value;
  return call(isSafe ? "VAR" : "RAW", whole.present().code);
}

/** How many blocks are open after each part of text and calls in turn. */
export function depthsOf(parts: readonly string[]): number[] {
  let depth = 0;
  return parts.map((part, index) => {
    if (index % 2)
      depth += /^#!(?:IF|EACH|TRANSLATE|WRAP|ESCAPE)\(|^#!SET\([^=]*\)$/.test(part) ? 1 : part === "#!END" ? -1 : 0;
    return depth;
  });
}

/** Text and calls as one string. */
export function stringOf(written: Written): Term {
  const given = alternate(written);
  const depths = depthsOf(given);
  const parts = given.map((part, index) => {
    if (index % 2) return part.replace(/^#![A-Z]+$/, "$&()");
    // The body of a block is not a part of the string, and takes no escapes.
    return depths[index] ? part : inString(part);
  });
  return term(`"${parts.join("")}"`, "text");
}

/** Texts end to end. `+` would add two that look like numbers. */
export function joined(...texts: Term[]): Term {
  const parts = texts
    .flatMap((each) => each.escaped().parts ?? [each.escaped()])
    .filter(({ value }) => value !== "" && value !== null);
  if (parts.every(({ value }) => value !== undefined)) return constant(parts.map(({ value }) => value).join(""));
  const isBase = (part?: Term) => part?.code === "site.baseurl";
  // After `site.baseurl`, a page's address is the one that has the root already.
  const merged = parts.flatMap((part, index) => {
    if (isBase(part) && parts[index + 1]?.rooted) return [];
    return (isBase(parts[index - 1]) && part.rooted) || part;
  });
  if (merged.length === 1 && merged[0]?.key === "url") return merged[0];
  return stringOf(merged.map(printed)).with({ parts: merged });
}

/** The code for an argument that must be a string. */
export const text = (value: Term = constant("")): string => value.asText().present().code;

/** To Liquid, what is not a number counts as 0. */
export function numeric(value: Term = NULL): Term {
  if (value.kind === "number" || value.kind === "float") return value.present(0);
  const code = value.operand;
  const number = value.kind === "data" ? code : `${code} | trim < 1e99 and ${code} | trim`;
  return term(`${number} or 0`, "number", LOGIC);
}
