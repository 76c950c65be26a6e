import type { Table } from "./data.ts";
import { Mistake, type Source } from "./diagnostic.ts";
import { endingOf } from "./paths.ts";

interface Row {
  /** Without the empty ones at its end, which spreadsheets add to make all rows equally long. */
  cells: string[];
  /** With them. */
  width: number;
  line: number;
}

const delimiters: Record<string, string> = { ",": "commas", ";": "semicolons", "\t": "tabs" };

/** Excel reads and writes this as a first line. */
const DECLARATION = /^"?sep=(.)"?[,;\t]*\n/i;

function mistakeAt(source: Source, line: number, message: string, hint?: string): Mistake {
  const offset = source.text.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  return new Mistake(`bad CSV: ${message}`, { at: { source, offset: Math.min(offset, source.text.length) }, hint });
}

/** The rows that hold anything. */
async function rowsOf(source: Source, delimiter: string, relax_quotes = false): Promise<Row[]> {
  const { parse, CsvError } = await import("csv-parse/sync");
  const rows: Row[] = [];
  let line = 1;
  const keep = (record: string[], { lines }: { lines: number }) => {
    const cells = record.slice(0, record.findLastIndex((cell) => cell !== "") + 1);
    if (cells.length > 0) rows.push({ cells, width: record.length, line });
    line = lines + 1;
    return null;
  };
  const options = { delimiter, record_delimiter: "\n", trim: true, relax_quotes, relax_column_count: true };
  try {
    parse(source.text.replace(DECLARATION, "\n"), { ...options, on_record: keep });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote within a value, as in 12" pizza, is harmless. Allowing it from the start would hide unclosed ones.
    if (error.code === "INVALID_OPENING_QUOTE" && !relax_quotes) return rowsOf(source, delimiter, true);
    const fault = error.code === "CSV_QUOTE_NOT_CLOSED" ? "is never closed" : "is closed before its value ends";
    throw mistakeAt(source, line, `a quote in this row ${fault}`, 'inside quotes, write a quote twice: ""');
  }
  return rows;
}

/** Goes by the delimiter in the header. If that has several kinds, the rows under it decide. */
async function read(source: Source): Promise<Row[]> {
  const declared = DECLARATION.exec(source.text)?.[1] ?? (endingOf(source.path) === "tsv" ? "\t" : undefined);
  if (declared) return rowsOf(source, declared);
  const lines = source.text.replace(/"[^"]*"/g, "x").split("\n");
  // A title above the header has no delimiter. Passing over it gets it reported, and not read as the only column.
  const header = lines.find((line) => /[,;\t]/.test(line) && /[^\s,;]/.test(line)) ?? "";
  const [first = ",", ...others] = Object.keys(delimiters).filter((each) => header.includes(each));
  if (others.length === 0) return rowsOf(source, first);
  const readings: [string, Row[]][] = [];
  for (const delimiter of [first, ...others]) {
    const rows = await rowsOf(source, delimiter).catch((): Row[] => []);
    if (rows[0] && rows.every(({ width }) => width === rows[0]?.width)) readings.push([delimiter, rows]);
  }
  const [only, second] = readings;
  if (only && !second) return only[1];
  const names = [first, ...others].map((each) => delimiters[each]).join(" or ");
  const line = (/^\s*/.exec(source.text)?.[0] ?? "").split("\n").length;
  throw mistakeAt(source, line, `the columns could be separated by ${names}`, "add a first line such as sep=;");
}

/** A table for each row, keyed by the header row. Every value is text. */
export async function parseCsv(source: Source): Promise<Table[]> {
  const [header, ...rows] = await read(source);
  if (!header) throw mistakeAt(source, 1, "this file is empty", "its first row must name the columns");
  const names = header.cells.map((name) => name.trim());
  const seen = new Set<string>();
  for (const name of names.filter(Boolean)) {
    if (seen.has(name)) throw mistakeAt(source, header.line, `two columns are named ${name}`);
    seen.add(name);
  }
  // Some programs end every row with a delimiter. If only some rows are longer, their values may have shifted.
  const width = rows.every((row) => row.width > header.width) ? Number.POSITIVE_INFINITY : header.width;
  return rows.map(({ cells, line, ...row }) => {
    const unnamed = cells.findIndex((cell, index) => cell !== "" && !names[index]);
    if (unnamed < 0 && row.width <= width)
      return Object.fromEntries(names.flatMap((name, index) => (name ? [[name, cells[index] ?? ""]] : [])));
    const message = `column ${(unnamed < 0 ? width : unnamed) + 1} of this row has no name in line ${header.line}`;
    const hint = "name every column in the first row, with no title above it, and quote a value that holds a separator";
    throw mistakeAt(source, line, message, hint);
  });
}
