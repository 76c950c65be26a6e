import { block, setTo } from "../syntax.ts";
import { type Filter, kept } from "./context.ts";
import { dateFilters } from "./dates.ts";
import { listFilters } from "./list-filters.ts";
import {
  binary,
  choice,
  constant,
  joined,
  LOGIC,
  NULL,
  numeric,
  PIPE,
  printed,
  SUM,
  stringOf,
  type Term,
  term,
  text,
} from "./terms.ts";

const simple =
  (filters: string): Filter =>
  (input) =>
    input.pipe(filters, "text");
const onText =
  (filters: string): Filter =>
  (input) =>
    input.asText().pipe(filters, "text");
const plain: Filter = (input) => input.with({ isPlain: true });
const presentText = (input: Term) => input.asText().present();
const splitAt = (input: Term, separator?: Term) => presentText(input).pipe(`split(${text(separator)})`);
const wordsOf = (input: Term) => input.asText().pipe('text | split(" ")', "list");

function arithmetic(operator: string): Filter {
  return (input, [other]) => {
    const kind = input.kind === "float" || other?.kind === "float" ? "float" : "number";
    return binary(numeric(input), operator, numeric(other), SUM, kind);
  };
}

const replace: Filter = (input, [old = NULL, by]) => {
  if (old.value === "" || old.value === null) return input;
  const replaced = input.asText().pipe(`replace(${text(old)}, ${text(by)})`, "text");
  if (old.value !== undefined) return replaced;
  // webby refuses to look for empty text.
  return choice(`${old.present().operand} != ""`, replaced, choice(`not ${old.operand}`, input.asText(), constant("")));
};

const replaceFirst: Filter = (input, [old, by = constant("")], context) => {
  const parts = kept(splitAt(input, old), "parts", context);
  const rest = parts.pipe(`skip(1) | join(${text(old)})`, "text");
  return joined(parts.item(0), choice(`${parts.code} | length > 1`, by, constant("")), rest);
};

function relativeUrl(input: Term): Term {
  if (input.rooted) return input.rooted;
  const root = term("site.root", "text").with({ key: "url" });
  const [first, ...rest] = input.parts ?? [input];
  if (typeof first?.value === "string")
    return /^\w+:|^\/\//.test(first.value) ? input : joined(root, constant(first.value.replace(/^\//, "")), ...rest);
  return choice(`${input.operand} has "//"`, input, joined(root, input).pipe('replace("//", "/")', "text"));
}

/** Liquid's and Jekyll's filters, each as what gives the same in webby. */
export const filters: Record<string, Filter> = {
  append: (input, [more = NULL]) => joined(input, more),
  prepend: (input, [more = NULL]) => joined(more, input),
  default(input, [fallback = NULL]) {
    if (input.value === null || input.value === "") return fallback;
    const kind = input.kind === fallback.kind || fallback.kind === "pages" ? fallback.kind : undefined;
    return binary(input, "or", fallback, LOGIC, kind).with({ mayBeMissing: fallback.mayBeMissing });
  },
  replace,
  remove: replace,
  replace_first: replaceFirst,
  remove_first: replaceFirst,
  ...{ upcase: simple("upper"), downcase: simple("lower"), capitalize: simple("lower | capitalize") },
  ...{ strip: onText("trim"), lstrip: onText("trim"), rstrip: onText("trim"), normalize_whitespace: onText("text") },
  escape: plain,
  xml_escape: plain,
  h: plain,
  escape_once: onText('replace("&amp;", "&") | html'),
  ...{ url_encode: onText("url_encode"), cgi_escape: onText("url_encode"), uri_escape: onText('replace(" ", "%20")') },
  strip_newlines: onText('replace("\\n", "")'),
  newline_to_br: onText('replace("\\n", "<br>\\n")'),
  strip_html: (input) =>
    (input.kind === "html" ? input : input.asText()).pipe("strip_tags", "text").with({ isPlain: true }),
  // For a count of characters, the line breaks of kramdown's HTML must stay.
  strip_html_keeping_lines(input) {
    const marked = 'replace(">\\n<", ">\\n\\n<") | replace("\\n", "\\u2028") | strip_tags';
    const unmarked = 'replace(" \\u2028", "\\u2028") | replace("\\u2028 ", "\\u2028") | replace("\\u2028", "\\n")';
    return input.asText().pipe(`${marked} | ${unmarked}`, "text").with({ isPlain: true });
  },
  markdownify: (input) => (input.kind === "html" ? input : input.asText().pipe("markdown", "html")),
  smartify: (input) => input,
  scssify: (input) => stringOf(block("TRANSLATE", ["scss"], printed(input))),
  slugify: simple("slug"),
  jsonify: (input) => input.present(null).pipe("json", "text"),
  inspect: (input) => input.present(null).pipe("json", "text").with({ isPlain: true }),
  number_of_words: (input) => wordsOf(input).pipe("length", "number"),
  // webby's own filters cut at a word, and end with another sign.
  truncate(input, [most = constant(50), end = constant("...")], context) {
    const all = kept(presentText(input), "full_text", context);
    const count = numeric(most).operand;
    const start = typeof most.value === "number" ? Math.max(0, most.value - String(end.value).length) : `${count} - 3`;
    return choice(`${all.code} | length > ${count}`, joined(all.pipe(`slice(0, ${start})`, "text"), end), all);
  },
  truncatewords(input, [most = constant(15), end = constant("...")], context) {
    const words = kept(wordsOf(input).present([]), "words", context);
    const count = numeric(most);
    return joined(
      words.pipe(`limit(${count.code}) | join(" ")`, "text"),
      choice(`${words.code} | length > ${count.operand}`, end, constant("")),
    );
  },
  split(input, [separator], context) {
    if (separator?.value === " ") return wordsOf(input);
    if (input.value === "" || (input.value !== undefined && input.value === separator?.value))
      return term("[]", "list");
    const parts = splitAt(input, separator).with({ kind: "list" });
    if (input.key || input.value !== undefined) return parts;
    // Ruby drops what is empty at the end, and lists that a loop has joined rely on that.
    return kept(parts, "parts", context, (name) =>
      block("IF", [`${name}[-1] == ""`], setTo(name, `${name} | limit(${name} | length - 1)`)),
    );
  },
  slice: (input, [start, count = constant(1)]) =>
    (input.kind === "number" ? input.asText() : input).pipe(
      `slice(${numeric(start).code}, ${numeric(count).code})`,
      /^(?:pages|list|text)$/.test(input.kind ?? "") ? input.kind : undefined,
    ),

  ...listFilters,
  ...dateFilters,

  ...{ plus: arithmetic("+"), minus: arithmetic("-"), times: arithmetic("*"), modulo: arithmetic("%") },
  divided_by(input, args, context) {
    const quotient = arithmetic("/")(input, args, context);
    return quotient.kind === "float" ? quotient : quotient.pipe("floor", "number");
  },
  round: (input, [decimals]) => numeric(input).pipe(decimals ? `round(${numeric(decimals).code})` : "round", "number"),
  floor: (input) => numeric(input).pipe("floor", "number"),
  ceil: (input) => numeric(input).pipe("ceil", "number"),
  to_integer: (input) => numeric(input).pipe("floor", "number"),
  abs: (input) => numeric(input).pipe('json | replace("-", "")', "number"),
  at_least: (input, [least]) => term(`[${numeric(input).code}, ${numeric(least).code}] | sort | last`, "number", PIPE),
  at_most: (input, [most]) => term(`[${numeric(input).code}, ${numeric(most).code}] | sort | first`, "number", PIPE),

  relative_url: relativeUrl,
  absolute_url: (input) => relativeUrl(input).pipe("absolute", "text").with({ key: "url" }),
};
