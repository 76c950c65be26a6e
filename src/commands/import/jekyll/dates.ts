import { literal } from "../syntax.ts";
import type { Context, Filter } from "./context.ts";
import { choice, constant, NULL, type Term, term } from "./terms.ts";

/** strftime's directives, each with webby's tokens. */
const DIRECTIVES: Partial<Record<string, string>> = {
  ...{ Y: "YYYY", y: "YY", m: "MM", "-m": "M", B: "MMMM", b: "MMM", h: "MMM", d: "DD", "-d": "D", e: "D", j: "DDDD" },
  ...{ A: "dddd", a: "ddd", u: "E", V: "WW", G: "GGGG", H: "HH", "-H": "H", k: "H", I: "hh", "-I": "h", l: "h" },
  ...{ M: "mm", S: "ss", L: "SSS", N: "SSS", p: "A", P: "a", z: "ZZ", ":z": "Z", Z: "zz", s: "X", "%": "%" },
  ...{ F: "YYYY-MM-DD", T: "HH:mm:ss", X: "HH:mm:ss", R: "HH:mm", r: "hh:mm:ss A", D: "MM/DD/YY", x: "MM/DD/YY" },
  c: "ddd MMM D HH:mm:ss YYYY",
};

const tokensFor = (format: string): string =>
  format.replace(
    /%[_0^#]?([-:]?)([a-z%])|[a-z]+|\d+/gi,
    (whole, flag, letter) => DIRECTIVES[flag + letter] ?? DIRECTIVES[letter] ?? `[${whole}]`,
  );

/** Liquid gives back what is not a date. */
function formatted(input: Term, tokens: string, { survey }: Context): Term {
  const filter = `date(${tokens})`;
  if (input.value === "now" || input.value === "today" || input.code === "today()")
    return term("today()").pipe(filter, "text");
  const mayBeOther = input.kind !== "page" && survey.shapes.get(input.key ?? "")?.has("undated");
  if (input.key === "date" && !mayBeOther) return input.pipe(filter, "text");
  const code = input.operand;
  // Compared as text, nothing lies between these two.
  const isDate = mayBeOther ? `${code} > "Jan 1 1000" and ${code} < "1 Jan 9999"` : code;
  return choice(isDate, input.asText().pipe(`trim | ${filter}`, "text"), mayBeOther ? input : constant(""));
}

const fixed =
  (tokens: string): Filter =>
  (input, _, context) =>
    formatted(input, literal(tokens), context);

const styled =
  (month: string): Filter =>
  (input, [type, style], context) => {
    const ordinal = style?.value === "US" ? `${month} Do, YYYY` : `Do ${month} YYYY`;
    return formatted(input, literal(type?.value === "ordinal" ? ordinal : `DD ${month} YYYY`), context);
  };

export const dateFilters: Record<string, Filter> = {
  date(input, [format = NULL], context) {
    if (typeof format.value === "string") return formatted(input, literal(tokensFor(format.value)), context);
    const known = Array.from(context.survey.dateFormats, (each) => `${literal(each)}: ${literal(tokensFor(each))}`);
    return formatted(input, `{${known.join(", ")}}[${format.code}] ?? "YYYY-MM-DD"`, context);
  },
  date_to_xmlschema: fixed("YYYY-MM-DDTHH:mm:ssZ"),
  date_to_rfc822: fixed("ddd, DD MMM YYYY HH:mm:ss ZZ"),
  date_to_string: styled("MMM"),
  date_to_long_string: styled("MMMM"),
};
