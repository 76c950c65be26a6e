import { getSystemErrorMap } from "node:util";
import { perOwner } from "./memo.ts";

/** A decoded file. Its path starts from the project root and has forward slashes. */
export interface Source {
  path: string;
  text: string;
  /** Only a byte-order mark or the `encoding` key said how to read the file. */
  undeclared?: boolean;
  /** What was amiss in reading it, for whoever uses it to report. */
  warnings?: Mistake[];
}

export interface Span {
  source: Source;
  offset: number;
}

export interface Place {
  path: string;
  line?: number;
  column?: number;
}

/** A message for the author, as plain data, so that it crosses threads and fits in the cache. */
export interface Diagnostic extends Partial<Place> {
  severity: "error" | "warning" | "note";
  message: string;
  hint?: string;
  /** The line, or the part of a long one around the place, and how far into that the place is. */
  excerpt?: { text: string; caret: number };
  /** The calls that led here, nearest first. */
  includedFrom?: Place[];
}

/** Something the author can mend. Whoever catches one that has no place gives it the place of the call. */
export class Mistake extends Error {
  constructor(
    message: string,
    /** `missing` is the path of a file that is not there. */
    readonly details: { hint?: string; at?: Span | string; chain?: readonly Span[]; missing?: string } = {},
  ) {
    super(message);
  }

  copy(): Mistake {
    return new (this.constructor as typeof Mistake)(this.message, { ...this.details });
  }
}

/** Going on after this one would only repeat the excess. */
export class LimitReached extends Mistake {}

/** Ends a command, with messages that are ready to print. */
export class Failure extends Error {
  /** The folder that the messages' paths start from, if not the current one. */
  root?: string;

  constructor(
    readonly diagnostics: Diagnostic[],
    readonly status: 1 | 2 = 1,
  ) {
    super(diagnostics.map((each) => [formatPlace(each), each.message].filter(Boolean).join(": ")).join("\n"));
  }
}

export const fail = (message: string, hint?: string, status: 1 | 2 = 1): Failure =>
  new Failure([{ severity: "error", message, hint }], status);

export const isError = ({ severity }: Diagnostic): boolean => severity === "error";

export const formatPlace = ({ path, line, column }: Partial<Place>): string =>
  [path, line, column].filter((part) => part !== undefined).join(":");

const lineStartsOf = perOwner(({ text }: Source) => [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)]);

/** Where a line starts, counting from 1. */
export const offsetOfLine = (source: Source, line: number): number =>
  lineStartsOf(source)[line - 1] ?? source.text.length;

function placeOf({ source, offset }: Span): Required<Place> {
  const starts = lineStartsOf(source);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((starts[middle] as number) <= offset) low = middle;
    else high = middle;
  }
  return { path: source.path, line: low + 1, column: offset - (starts[low] as number) + 1 };
}

export function diagnose(
  severity: Diagnostic["severity"],
  message: string,
  { hint, at, chain = [] }: Mistake["details"] = {},
): Diagnostic {
  const rest = { hint, includedFrom: chain.length > 0 ? chain.map(placeOf) : undefined };
  if (typeof at !== "object") return { severity, message, path: at, ...rest };
  const place = placeOf(at);
  const caret = Math.min(place.column - 1, 80);
  const text = at.source.text.slice(at.offset - caret, at.offset - caret + 160).split("\n", 1)[0] as string;
  return { severity, message, ...place, excerpt: { text, caret }, ...rest };
}

export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** The operating system's reason, such as "permission denied". */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return (isSystemError(error) && getSystemErrorMap().get(error.errno ?? 0)?.[1]) || error.message;
}

/** A mistake in a shared include shows once, however many pages meet it. */
export function uniqueDiagnostics(diagnostics: Iterable<Diagnostic>): Diagnostic[] {
  const seen = new Map<string, Diagnostic>();
  for (const each of diagnostics) {
    const key = `${formatPlace(each)} ${each.message}`;
    if (!seen.has(key)) seen.set(key, each);
  }
  return [...seen.values()];
}
