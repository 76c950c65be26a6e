import type { Data } from "../../../base/data/data.ts";
import { alternate, call, literal, member, type Written } from "../syntax.ts";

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

/** How tightly an expression binds, from the loosest up. */
export const [LOGIC, COMPARISON, SUM, PIPE, ATOM] = [0, 1, 2, 3, 4];

/** A webby expression, and what is known of its value. */
export interface Term {
  code: string;
  level: number;
  kind?: Kind;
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
}

export const term = (code: string, kind?: Kind, level = ATOM): Term => ({ code, level, kind });

export const maybe = (known: Term): Term => ({ ...known, mayBeMissing: true });

export function constant(value: Data): Term {
  const kind = ({ string: "text", number: "number", boolean: "boolean" } as const)[typeof value as "string"];
  return { ...term(literal(value), kind), value };
}

export const NULL = constant(null);

/** The code, in parentheses if it binds more loosely than its place needs. */
export const within = ({ code, level }: Term, least: number): string => (level < least ? `(${code})` : code);

export const pipe = (input: Term, filters: string, kind?: Kind): Term => ({
  ...term(`${within(input, PIPE)} | ${filters}`, kind, PIPE),
  mayBeMissing: input.mayBeMissing,
});

export const keyOf = (owner: Term, key: string, kind?: Kind): Term => ({
  ...maybe(term(member(within(owner, ATOM), key), kind)),
  key,
});

export const itemOf = (list: Term, index: string): Term =>
  maybe(term(`${within(list, ATOM)}[${index}]`, itemKind(list.kind)));

export const itemKind = (kind?: Kind): Kind | undefined =>
  kind === "pages" ? "page" : kind === "groups" ? "group" : kind === "data" ? kind : undefined;

export const orElse = (value: Term, fallback: Term): Term => ({
  ...term(`${within(value, PIPE)} ?? ${within(fallback, ATOM)}`, value.kind, PIPE),
  mayBeMissing: fallback.mayBeMissing,
});

/** The term where webby needs a value. */
export const present = (value: Term, fallback: Data = ""): Term =>
  value.mayBeMissing ? orElse(value, constant(fallback)) : value;

export function binary(left: Term, operator: string, right: Term, level: number, kind?: Kind): Term {
  const side = (each: Term) => within(each, level + 1);
  return term(`${side(left)} ${operator} ${side(right)}`, kind, level);
}

export const choice = (test: string, yes: Term, no: Term): Term => ({
  ...term(`${test} and ${within(yes, COMPARISON)} or ${within(no, COMPARISON)}`, yes.kind, LOGIC),
  mayBeMissing: no.mayBeMissing,
});

/** What prints the value as Liquid would. */
export function printed(value: Term): Written {
  if (value.value !== undefined && !value.isPlain) return String(value.value ?? "");
  if (value.parts && !value.isPlain) return value.parts.map(printed);
  const isSafe = value.isPlain || value.key === "url" || value.kind === "number" || value.kind === "float";
  const whole = value.kind === "list" ? pipe(value, 'join("")') : value;
  return call(isSafe ? "VAR" : "RAW", present(value.kind === "mixed" ? pipe(value, 'list | join("")') : whole).code);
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
    // The body of a block is not a part of the string, and takes no escapes.
    return index % 2 ? part.replace(/^#![A-Z]+$/, "$&()") : depths[index] ? part : literal(part).slice(1, -1);
  });
  return term(`"${parts.join("")}"`, "text");
}

/** With the escaping done that it still needs. */
export const escaped = (value: Term): Term => (value.isPlain ? pipe(asText(value), "html", "text") : value);

/** As a string, which some filters need. */
export const asText = (value: Term): Term =>
  value.kind === "text" || value.kind === "data"
    ? value
    : pipe(
        value.kind === "list" ? value : value.kind === "mixed" ? pipe(value, "list") : term(`[${present(value).code}]`),
        'join("")',
        "text",
      );

/** Texts end to end. `+` would add two that look like numbers. */
export function joined(...texts: Term[]): Term {
  const parts = texts
    .flatMap((each) => escaped(each).parts ?? [escaped(each)])
    .filter(({ value }) => value !== "" && value !== null);
  if (parts.every(({ value }) => value !== undefined)) return constant(parts.map(({ value }) => value).join(""));
  const merged = parts.flatMap((part, index) =>
    parts[index + 1]?.rooted && part.code === "site.baseurl"
      ? []
      : parts[index - 1]?.code === "site.baseurl"
        ? (part.rooted ?? part)
        : part,
  );
  return merged.length === 1 && merged[0]?.key === "url"
    ? merged[0]
    : { ...stringOf(merged.map(printed)), parts: merged };
}

/** The code for an argument that must be a string. */
export const text = (value: Term = constant("")): string => present(asText(value)).code;

/** To Liquid, what is not a number counts as 0. */
export function numeric(value: Term = NULL): Term {
  if (value.kind === "number" || value.kind === "float") return present(value, 0);
  const code = within(value, PIPE);
  return term(
    value.kind === "data" ? `${code} or 0` : `${code} | trim < 1e99 and ${code} | trim or 0`,
    "number",
    LOGIC,
  );
}
