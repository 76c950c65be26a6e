import { Mistake, offsetOfLine, type Source } from "../diagnostic.ts";
import { loadLibrary } from "../library.ts";
import { endingOf } from "../paths.ts";
import { quietly } from "../quietly.ts";
import { type Cell, valuesOf } from "./cells.ts";
import { tableOf } from "./data.ts";
import { isNumeral } from "./numerals.ts";

interface Row {
  /** The cells without the empty ones at the end, which spreadsheets add to make all rows equally long. */
  cells: string[];
  /** The number of cells, with those empty ones. */
  width: number;
  line: number;
  followsGap: boolean;
}

/** A file as one delimiter divides it, without any title. */
interface Sheet {
  delimiter: string;
  header?: Row;
  rows: Row[];
}

/** No text holds this, so it leaves each line whole. */
const NO_DELIMITER = "\0";

const delimiters: Record<string, string> = { ",": "commas", ";": "semicolons", "\t": "tabs" };

/** Excel reads and writes this as a first line. */
const DECLARATION = /^"?sep=(.)"?[,;\t]*\n/i;

const mistakeAt = (source: Source, line: number, message: string, hint?: string): Mistake =>
  new Mistake(`bad CSV: ${message}`, { at: { source, offset: offsetOfLine(source, line) }, hint });

/** The rows that hold anything. */
function rowsOf(source: Source, delimiter: string, quotes: "strict" | "relaxed" | "text" = "strict"): Row[] {
  const { parse, CsvError }: typeof import("csv-parse/sync") = loadLibrary("csv-parse/sync");
  const rows: Row[] = [];
  let [line, followsGap] = [1, false];
  const keep = (record: string[], { lines }: { lines: number }) => {
    const cells = record.slice(0, record.findLastIndex((cell) => cell !== "") + 1);
    if (cells.length > 0) rows.push({ cells, width: record.length, line, followsGap });
    [line, followsGap] = [lines + 1, cells.length === 0];
    return null;
  };
  const options = { delimiter, record_delimiter: "\n", trim: true, relax_column_count: true, on_record: keep };
  // Excel quotes values between tabs, but most programs do not, and then a quote is only text.
  const mayBeText = delimiter === "\t" && quotes !== "text";
  try {
    parse(source.text.replace(DECLARATION, "\n"), {
      ...options,
      quote: quotes !== "text",
      relax_quotes: quotes === "relaxed",
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote within a value, as in 12" pizza, is harmless. Allowing it from the start would hide unclosed ones.
    if (error.code === "INVALID_OPENING_QUOTE" && quotes === "strict") return rowsOf(source, delimiter, "relaxed");
    if (mayBeText) return rowsOf(source, delimiter, "text");
    const fault = error.code === "CSV_QUOTE_NOT_CLOSED" ? "is never closed" : "is closed before its value ends";
    throw mistakeAt(source, line, `a quote in this row ${fault}`, 'inside quotes, write a quote twice: ""');
  }
  const swallowsRows =
    mayBeText && rows.some(({ cells }) => cells.some((cell) => cell.includes("\t") && cell.includes("\n")));
  return swallowsRows ? rowsOf(source, delimiter, "text") : rows;
}

const LONGEST_TITLE = 12;

const filled = ({ cells }: Row): number => cells.filter(Boolean).length;
const indentOf = ({ cells }: Row): number => cells.findIndex(Boolean);
/** A year may name a column. */
const holdsNumber = ({ cells }: Row): boolean => cells.some((cell) => isNumeral(cell) && !/^(?:19|20)\d\d$/.test(cell));

/** A title's rows have one cell each, or else are narrower than all the rest and set apart by a gap. */
function headerIndex(rows: Row[]): number {
  const isHeader = (row: Row, index: number) => {
    if (filled(row) < 2 || holdsNumber(row) || index === rows.length - 1) return false;
    const [above, below] = [rows.slice(0, index), rows.slice(index)];
    const isSetApart = row.followsGap && below.every(({ width }) => width >= row.cells.length);
    return above.every(
      (each) =>
        (filled(each) === 1 && indentOf(each) <= indentOf(row)) ||
        (isSetApart && each.cells.length < filled(row) && index < below.length),
    );
  };
  return Math.max(0, rows.slice(0, LONGEST_TITLE + 1).findLastIndex(isHeader));
}

function sheetOf(source: Source, delimiter: string): Sheet {
  const all = rowsOf(source, delimiter);
  const [header, ...rows] = all.slice(headerIndex(all));
  return { delimiter, header, rows };
}

const isEven = ({ header, rows }: Sheet): boolean =>
  header !== undefined && header.width > 1 && rows.every(({ width }) => width === header.width);

/** Goes by the delimiter in the first line. If that has none or several, or is a title, the rows under it decide. */
function read(source: Source): Sheet {
  const declared = DECLARATION.exec(source.text)?.[1] ?? (endingOf(source.path) === "tsv" ? "\t" : undefined);
  if (declared) return sheetOf(source, declared);
  const lines = source.text
    .replace(/"[^"]*"/g, "x")
    .split("\n")
    .filter((line) => /[^\s,;]/.test(line));
  const used = Object.keys(delimiters).filter((each) => lines.some((line) => line.includes(each)));
  const atTop = used.filter((each) => lines[0]?.includes(each));
  const line = (/^\s*/.exec(source.text)?.[0] ?? "").split("\n").length;
  const refuse = (among: string[]) => {
    const names = among.map((each) => delimiters[each]).join(" or ");
    return mistakeAt(source, line, `the columns could be separated by ${names}`, "add a first line such as sep=;");
  };
  for (const candidates of [atTop, used.filter((each) => !atTop.includes(each))]) {
    const sheets = candidates.map((each) => quietly(() => sheetOf(source, each)));
    const [only, ...others] = sheets.filter((sheet): sheet is Sheet => sheet !== undefined && isEven(sheet));
    if (!only) continue;
    if (others.length > 0) throw refuse([only, ...others].map(({ delimiter }) => delimiter));
    const isProse = !only.header?.followsGap && lines.slice(1).every((line) => line.includes(`${only.delimiter} `));
    if (atTop.length > 0 || !isProse) return only;
    const hint = "leave an empty line under a title, or put a column's values in quotes";
    throw mistakeAt(source, line, "this line could be a title, or the name of the only column", hint);
  }
  if (atTop.length > 1) throw refuse(atTop);
  // Under a title, nearly every line has the delimiter. In a single column, a comma is part of some text or number.
  const divides = (each: string) =>
    lines.filter((line) => line.includes(each) && !isNumeral(line)).length > Math.max(1, lines.length / 2);
  return sheetOf(source, atTop[0] ?? used.findLast(divides) ?? NO_DELIMITER);
}

/** A table for each row, keyed by the header row. */
export function parseCsv(source: Source): Record<string, string | Cell>[] {
  const { delimiter, header, rows } = read(source);
  if (!header) throw mistakeAt(source, 1, "this file is empty", "its first row must name the columns");
  const names = header.cells.map((name) => name.trim());
  const seen = new Set<string>();
  for (const name of names.filter(Boolean)) {
    if (seen.has(name)) throw mistakeAt(source, header.line, `two columns are named ${name}`);
    seen.add(name);
  }
  // Some programs end every row with a delimiter. If only some rows are longer, their values may have shifted.
  const width = rows.every((row) => row.width > header.width) ? Number.POSITIVE_INFINITY : header.width;
  for (const { cells, line, ...row } of rows) {
    const unnamed = cells.findIndex((cell, index) => cell !== "" && !names[index]);
    if (unnamed < 0 && row.width <= width) continue;
    const message = `column ${(unnamed < 0 ? width : unnamed) + 1} of this row has no name in line ${header.line}`;
    throw mistakeAt(source, line, message, "name every column in the header, and quote a value that holds a separator");
  }
  const columns = valuesOf(
    names.map((_, index) => rows.map(({ cells }) => cells[index] ?? "")),
    delimiter,
  );
  const aliases = new Map(
    names.map((name, index) => [name.toLowerCase(), index] as const).filter(([name]) => name && !seen.has(name)),
  );
  return rows.map((_, row) => {
    const table = tableOf(names.flatMap((name, index) => (name ? [[name, columns[index]?.[row] ?? ""] as const] : [])));
    // A heading such as `Price` also answers to `price`, without being listed twice.
    for (const [name, index] of aliases) Object.defineProperty(table, name, { value: columns[index]?.[row] });
    return table;
  });
}
