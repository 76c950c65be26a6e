import { block, call } from "../syntax.ts";
import { type Filter, kept } from "./context.ts";
import { dateFilters } from "./dates.ts";
import { listFilters } from "./list-filters.ts";
import {
  asText,
  binary,
  choice,
  constant,
  itemOf,
  joined,
  type Kind,
  LOGIC,
  NULL,
  numeric,
  PIPE,
  pipe,
  present,
  printed,
  SUM,
  stringOf,
  type Term,
  term,
  text,
  within,
} from "./terms.ts";

const simple =
  (filters: string, kind: Kind = "text"): Filter =>
  (input) =>
    pipe(input, filters, kind);
const onText =
  (filters: string, kind: Kind = "text"): Filter =>
  (input) =>
    pipe(asText(input), filters, kind);
const plain: Filter = (input) => ({ ...input, isPlain: true });
const wordsOf = (input: Term) => pipe(asText(input), 'text | split(" ")', "list");

const arithmetic =
  (operator: string): Filter =>
  (input, [other]) =>
    binary(
      numeric(input),
      operator,
      numeric(other),
      SUM,
      input.kind === "float" || other?.kind === "float" ? "float" : "number",
    );

const replace: Filter = (input, [old = NULL, by]) => {
  if (old.value === "" || old.value === null) return input;
  const replaced = pipe(asText(input), `replace(${text(old)}, ${text(by)})`, "text");
  // webby refuses to look for empty text.
  return old.value === undefined
    ? choice(
        `${within(present(old), PIPE)} != ""`,
        replaced,
        choice(`not ${within(old, PIPE)}`, asText(input), constant("")),
      )
    : replaced;
};

const replaceFirst: Filter = (input, [old, by = constant("")], context) => {
  const parts = kept(pipe(present(asText(input)), `split(${text(old)})`), "parts", context);
  const rest = pipe(parts, `skip(1) | join(${text(old)})`, "text");
  return joined(itemOf(parts, "0"), choice(`${parts.code} | length > 1`, by, constant("")), rest);
};

const relativeUrl: Filter = (input) => {
  if (input.rooted) return input.rooted;
  const root = { ...term("site.root", "text"), key: "url" };
  const [first, ...rest] = input.parts ?? [input];
  if (typeof first?.value === "string")
    return /^\w+:|^\/\//.test(first.value) ? input : joined(root, constant(first.value.replace(/^\//, "")), ...rest);
  return choice(`${within(input, PIPE)} has "//"`, input, pipe(joined(root, input), 'replace("//", "/")', "text"));
};

/** Liquid's and Jekyll's filters, each as what gives the same in webby. */
export const filters: Record<string, Filter> = {
  append: (input, [more = NULL]) => joined(input, more),
  prepend: (input, [more = NULL]) => joined(more, input),
  default: (input, [fallback = NULL]) =>
    input.value === null || input.value === ""
      ? fallback
      : {
          ...binary(
            input,
            "or",
            fallback,
            LOGIC,
            input.kind === fallback.kind || fallback.kind === "pages" ? fallback.kind : undefined,
          ),
          mayBeMissing: fallback.mayBeMissing,
        },
  replace,
  remove: replace,
  replace_first: replaceFirst,
  remove_first: replaceFirst,
  ...{ upcase: simple("upper"), downcase: simple("lower"), capitalize: simple("lower | capitalize") },
  ...{ strip: onText("trim"), lstrip: onText("trim"), rstrip: onText("trim"), normalize_whitespace: onText("text") },
  ...{
    escape: plain,
    xml_escape: plain,
    h: plain,
    escape_once: (input) => pipe(asText(input), 'replace("&amp;", "&") | html', "text"),
  },
  ...{ url_encode: onText("url_encode"), cgi_escape: onText("url_encode"), uri_escape: onText('replace(" ", "%20")') },
  strip_newlines: onText('replace("\\n", "")'),
  newline_to_br: onText('replace("\\n", "<br>\\n")'),
  strip_html: (input) => ({
    ...pipe(input.kind === "html" ? input : asText(input), "strip_tags", "text"),
    isPlain: true,
  }),
  // For a count of characters, the line breaks of kramdown's HTML must stay.
  strip_html_keeping_lines(input) {
    const marked = 'replace(">\\n<", ">\\n\\n<") | replace("\\n", "\\u2028") | strip_tags';
    return {
      ...pipe(
        asText(input),
        `${marked} | replace(" \\u2028", "\\u2028") | replace("\\u2028 ", "\\u2028") | replace("\\u2028", "\\n")`,
        "text",
      ),
      isPlain: true,
    };
  },
  markdownify: (input) => (input.kind === "html" ? input : pipe(asText(input), "markdown", "html")),
  smartify: (input) => input,
  scssify: (input) => stringOf(block("TRANSLATE", ["scss"], printed(input))),
  slugify: simple("slug"),
  jsonify: (input) => pipe(present(input, null), "json", "text"),
  inspect: (input) => ({ ...pipe(present(input, null), "json", "text"), isPlain: true }),
  number_of_words: (input) => pipe(wordsOf(input), "length", "number"),
  // webby's own filters cut at a word, and end with another sign.
  truncate(input, [most = constant(50), end = constant("...")], context) {
    const all = kept(present(asText(input)), "full_text", context);
    const start =
      typeof most.value === "number"
        ? Math.max(0, most.value - String(end.value).length)
        : `${within(numeric(most), PIPE)} - 3`;
    return choice(
      `${all.code} | length > ${within(numeric(most), PIPE)}`,
      joined(pipe(all, `slice(0, ${start})`, "text"), end),
      all,
    );
  },
  truncatewords(input, [most = constant(15), end = constant("...")], context) {
    const words = kept(present(wordsOf(input), []), "words", context);
    const count = numeric(most);
    return joined(
      pipe(words, `limit(${count.code}) | join(" ")`, "text"),
      choice(`${words.code} | length > ${within(count, PIPE)}`, end, constant("")),
    );
  },
  split(input, [separator], context) {
    if (separator?.value === " ") return wordsOf(input);
    if (input.value === "" || (input.value !== undefined && input.value === separator?.value))
      return term("[]", "list");
    const parts = pipe(present(asText(input)), `split(${text(separator)})`, "list");
    if (input.key || input.value !== undefined) return parts;
    // Ruby drops what is empty at the end, and lists that a loop has joined rely on that.
    return kept(parts, "parts", context, (name) =>
      block("IF", [`${name}[-1] == ""`], call("SET", `${name} = ${name} | limit(${name} | length - 1)`)),
    );
  },
  slice: (input, [start, count = constant(1)]) =>
    pipe(
      input.kind === "number" ? asText(input) : input,
      `slice(${numeric(start).code}, ${numeric(count).code})`,
      /^(?:pages|list|text)$/.test(input.kind ?? "") ? input.kind : undefined,
    ),

  ...listFilters,
  ...dateFilters,

  ...{ plus: arithmetic("+"), minus: arithmetic("-"), times: arithmetic("*"), modulo: arithmetic("%") },
  divided_by(input, args, context) {
    const quotient = arithmetic("/")(input, args, context);
    return quotient.kind === "float" ? quotient : pipe(quotient, "floor", "number");
  },
  round: (input, [decimals]) => pipe(numeric(input), decimals ? `round(${numeric(decimals).code})` : "round", "number"),
  floor: (input) => pipe(numeric(input), "floor", "number"),
  ceil: (input) => pipe(numeric(input), "ceil", "number"),
  to_integer: (input) => pipe(numeric(input), "floor", "number"),
  abs: (input) => pipe(numeric(input), 'json | replace("-", "")', "number"),
  at_least: (input, [least]) => term(`[${numeric(input).code}, ${numeric(least).code}] | sort | last`, "number", PIPE),
  at_most: (input, [most]) => term(`[${numeric(input).code}, ${numeric(most).code}] | sort | first`, "number", PIPE),

  relative_url: relativeUrl,
  absolute_url: (...args) => ({ ...pipe(relativeUrl(...args), "absolute", "text"), key: "url" }),
};
