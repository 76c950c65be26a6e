import type { FileType } from "../formats/index.ts";
import type { Mistake, Span } from "../source/diagnostic.ts";
import type { Authored, Part, Piece, Url } from "./pieces.ts";
import type { Scope, Variables } from "./scope.ts";
import type { Call, Node } from "./tree.ts";
import type { ReadContext, Value } from "./values.ts";

/** All that a macro may ask of the compiler, for the file that holds the call. Paths start from the project root. */
export interface Context extends ReadContext {
  readonly scope: Scope;
  /** The file being expanded. */
  readonly path: string;
  /** The site's time zone, if it names one. */
  readonly timezone: string | undefined;

  /** The same file, under other variables. */
  within(scope: Scope): Context;
  expand(nodes: readonly Node[]): Promise<Piece[]>;
  report(mistake: Mistake, call: Call): void;
  warn(message: string, at?: Span, hint?: string): void;

  /** Dedents and translates, by default as this file's own type. */
  translate(pieces: readonly Piece[], call?: Call, type?: FileType): Promise<Part>;

  include(path: string, args: Variables, at: Span): Promise<Part>;
  readText(path: string): Authored;
  load(path: string): Promise<Value>;
  pages(pattern: string, withSelf: boolean): Promise<Value>;
  tree(folder: string): Promise<Value>;
  files(pattern: string): Promise<Value>;
  alternates(): Promise<Value>;
  absolute(url: Value): Promise<string>;
  link(path: string): Promise<Url>;
  asset(path: string, call: Call): Promise<Url>;
  image(path: string, options: Value): Promise<Value>;
  use(path: string, call: Call): void;
  /** The page's comments, or the markup that shows them or asks for one. */
  comments(what: "data" | "list" | "form"): Promise<Value>;
}
