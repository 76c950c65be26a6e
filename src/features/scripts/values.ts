import { quietly } from "../../base/quietly.ts";
import { scanScript } from "../../markup/js-tokens.ts";
import { markup } from "../../template/pieces.ts";
import { type Flat, slice, withPlaceholders } from "../../template/text/placeholders.ts";

type Range = [start: number, end: number];

const BEFORE_EXPRESSION = /(?:[(,=:?[+]|&&|\|\||=>|\breturn)\s*$/;
const AFTER_EXPRESSION = /^\s*(?:[,;)\]}+?]|[=!]=|&&|\|\||\.[a-z]|$)|^[ \t]*\n/;
/** The bundler follows these arguments, and the minifier keeps the white space of the elements that they name. */
const READS_ARGUMENT = /\b(?:import|require|URL|\w*Worker|register|querySelector\w*|getElement\w+)\(\s*$/;

function isExpressionAt(text: string, [start, end]: Range): boolean {
  const [before, after] = [text.slice(Math.max(0, start - 60), start), text.slice(end, end + 60)];
  const isBranch = /\?\s*$/.test(before) && /^\s*:/.test(after);
  return isBranch || (BEFORE_EXPRESSION.test(before) && !READS_ARGUMENT.test(before) && AFTER_EXPRESSION.test(after));
}

/** The strings that hold a value, and the values that stand in the code as JSON. */
function literalsIn(text: string, values: Range[]): Range[] {
  const spans = [...scanScript(text)];
  const json = values.filter(
    ([from, to]) =>
      !spans.some(({ start, end }) => start <= from && from <= end) &&
      quietly(() => JSON.parse(text.slice(from, to))) !== undefined,
  );
  const strings = spans.flatMap(({ opener, start, end }): Range[] => {
    const isWhole = /^["'`]$/.test(opener) && text[start - 1] === opener && text[end] === opener;
    return isWhole && values.some(([from, to]) => start <= from && to <= end) ? [[start - 1, end + 1]] : [];
  });
  return [...json, ...strings].sort((a, b) => a[0] - b[0]);
}

/**
 * A script with a name in place of each literal that holds a value, so that a layout's script is the same for every page,
 * and is bundled and minified once. `restore` puts the literals into the bundle. Nothing if the script has none.
 */
export function liftValues(flat: Flat[]): { flat: Flat[]; restore(bundle: Flat[]): Flat[] } | undefined {
  const { text, texts, placeholders } = withPlaceholders(flat);
  let offset = 0;
  const values = flat.flatMap((piece, index): Range[] => {
    const start = offset;
    offset += texts[index]?.length ?? 0;
    return piece.kind === "markup" && !piece.source && piece.text ? [[start, offset]] : [];
  });
  const [lifted, literals] = [[] as Flat[], [] as string[]];
  let done = 0;
  for (const range of values.length > 0 ? literalsIn(text, values) : []) {
    const literal = text.slice(...range);
    if (literal.includes(placeholders.prefix) || !isExpressionAt(text, range)) continue;
    lifted.push(...slice(flat, texts, done, range[0]), markup(` $webbyValue${literals.length}$`));
    literals.push(/^["'`]/.test(literal) ? literal : `(${literal})`);
    done = range[1];
  }
  if (literals.length === 0) return undefined;

  const restore = (piece: Flat): Flat[] =>
    piece.kind !== "markup"
      ? [piece]
      : piece.text
          .split(/\$webbyValue(\d+)\$/)
          .map((part, index) =>
            index % 2 === 0
              ? markup(part)
              : { kind: "finished", text: literals[Number(part)] ?? "", isExpression: true },
          );
  return { flat: [...lifted, ...slice(flat, texts, done)], restore: (bundle) => bundle.flatMap(restore) };
}
