import { Mistake, type Source } from "./diagnostic.ts";

export type Data = null | boolean | number | string | Data[] | Table;
export type Table = { [key: string]: Data };

export const NO_BREAK_HINT = "this line holds a no-break space, which only looks like a space";

export function isTable(value: unknown): value is Table {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Later tables win, and tables within them merge by key too. */
export function mergeTables(under: Table, over: Table): Table {
  const merged = Object.entries(over).map(([key, value]) => {
    const old = Object.hasOwn(under, key) ? under[key] : undefined;
    return [key, isTable(old) && isTable(value) ? mergeTables(old, value) : value];
  });
  return { ...under, ...Object.fromEntries(merged) };
}

export async function parseJson(source: Source): Promise<Data> {
  try {
    return JSON.parse(source.text);
  } catch (error) {
    // The engine's own message often leaves the place out.
    const { parse, printParseErrorCode } = await import("jsonc-parser");
    const errors: import("jsonc-parser").ParseError[] = [];
    try {
      parse(source.text, errors, { disallowComments: true });
    } catch {
      // It is nested too deeply for this parser.
    }
    const [first] = errors;
    const words = first && printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
    const reason = words?.toLowerCase() ?? (error as Error).message;
    throw new Mistake(`bad JSON: ${reason}`, { at: { source, offset: first?.offset ?? 0 } });
  }
}
