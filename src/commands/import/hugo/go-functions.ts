import type { Data } from "../../../base/data/data.ts";
import { literal } from "../syntax.ts";

/** A value in a Go template, as an expression that a filter can follow. */
export interface Term {
  code: string;
  /** `markdown` is text that is still to be translated, and `file` the path of a bundle's file. */
  kind?: "html" | "markdown" | "file" | "scope";
  value?: Data;
}

export const constant = (value: Data): Term => ({ code: literal(value), value });
export const INNER: Term = { code: "inner", kind: "html" };

const plain = (code: string): Term => ({ code });
const joined =
  (operator: string) =>
  (...terms: Term[]) =>
    plain(`(${terms.map(({ code }) => code).join(` ${operator} `)})`);
const filter =
  (name: string) =>
  (input: Term): Term => ({ code: `${input.code} | ${name}`, kind: input.kind });
const list = (...terms: Term[]) => plain(`[${terms.map(({ code }) => code).join(", ")}]`);
const print = (...terms: Term[]) => plain(`${list(...terms).code} | join("")`);
const same = (input: Term) => input;
const safe = (input: Term): Term => (input.kind === "markdown" ? input : { code: input.code, kind: "html" });
const markdownify = (...terms: Term[]): Term => ({ code: (terms.at(-1) as Term).code, kind: "markdown" });
const rooted = (root: string) => (path: Term) =>
  plain(`((${path.code} has "//" or ${path.code} | first == "/") and ${path.code} or ${root} + ${path.code})`);

function printf({ value }: Term, ...terms: Term[]): Term | undefined {
  if (typeof value !== "string" || /%[^svd]/.test(value)) return undefined;
  const texts = value.split(/%[svd]/);
  return print(
    ...texts.flatMap((text, index) => [...(text ? [constant(text)] : []), ...terms.slice(index, index + 1)]),
  );
}

/** Hugo's functions, by their names in lower case and without a namespace such as `strings.`. */
export const functions: Partial<Record<string, (...terms: Term[]) => Term | undefined>> = {
  ...{ and: joined("and"), or: joined("or"), ne: joined("!="), lt: joined("<"), le: joined("<=") },
  ...{ gt: joined(">"), ge: joined(">="), in: joined("has"), contains: joined("has") },
  ...{ lower: filter("lower"), tolower: filter("lower"), upper: filter("upper"), toupper: filter("upper") },
  ...{ trimspace: filter("trim"), chomp: filter("trim"), title: filter("capitalize"), humanize: filter("capitalize") },
  ...{ urlize: filter("slug"), anchorize: filter("slug"), urlquery: filter("url_encode"), jsonify: filter("json") },
  ...{ safehtml: safe, safehtmlattr: safe, safecss: safe, safejs: safe, htmlunescape: safe, markdownify },
  ...{ safeurl: same, string: same, int: same, emojify: same, htmlescape: same, renderstring: markdownify },
  ...{ relurl: rooted("site.root"), absurl: rooted("site.url"), print, println: print, printf, slice: list },
  eq: (first, ...others) => joined("or")(...others.map((other) => joined("==")(first, other))),
  not: (input) => plain(`(not ${input.code})`),
  len: (input) => plain(`${input.code} | length`),
  plainify: (input) => plain(`${input.code} | strip_tags`),
  default: (fallback, input) => ({ ...joined("or")(input, fallback), kind: input.kind }),
  cond: (test, yes, no) => plain(`${list(no, yes).code}[${test.code} and 1 or 0]`),
  isset: (table, key) => plain(`((${table.code})[${key.code}] ?? null != null)`),
  index: (table, key) => plain(`((${table.code})[${key.code}] ?? "")`),
  split: (input, separator) => filter(`split(${separator.code})`)(input),
  delimit: (input, separator) => filter(`join(${separator.code})`)(input),
  replace: (input, old, fresh) => filter(`replace(${old.code}, ${fresh.code})`)(input),
  trim: (input, { value }) => (typeof value === "string" && !value.trim() ? filter("trim")(input) : undefined),
  hasprefix: (input, start) => plain(`(${input.code} | slice(0, ${start.code} | length) == ${start.code})`),
  hassuffix: (input, end) => plain(`(${input.code} | slice(0 - ${end.code} | length) == ${end.code})`),
};
