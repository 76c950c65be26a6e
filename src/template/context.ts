import type { Mistake, Span } from "../base/diagnostic.ts";
import type { Maybe } from "../base/promises.ts";
import type { FileType } from "../languages/formats.ts";
import type { Part, Piece } from "./pieces.ts";
import type { Scope } from "./scope.ts";
import type { Call, Node } from "./tree.ts";
import type { ReadContext, Value } from "./values.ts";

/** What the template language asks of whoever renders the file that holds a call. */
export interface MacroContext extends ReadContext {
  readonly scope: Scope;
  /** The file being expanded, from the project root. */
  readonly path: string;
  /** The site's time zone, if it names one. */
  readonly timezone: string | undefined;

  /** The same file, under other variables. */
  within(scope: Scope): MacroContext;
  expand(nodes: readonly Node[]): Maybe<Piece[]>;
  /** Renders a loop, unless that has been done with the same items and variables. */
  loop(call: Call, items: readonly Value[], render: (context: MacroContext) => Maybe<Piece[]>): Maybe<Piece[]>;
  /** Dedents and translates, by default as this file's own type. */
  translate(pieces: readonly Piece[], call?: Call, type?: FileType): Maybe<Part>;
  report(mistake: Mistake, call: Call): void;
  warn(message: string, at?: Span, hint?: string): void;
}
