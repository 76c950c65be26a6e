import { fstatSync } from "node:fs";
import { relative, resolve } from "node:path";
import { frameOf } from "../../base/code-frame.ts";
import { type Diagnostic, fail, formatPlace, isError, type Place, reasonOf } from "../../base/diagnostic.ts";
import { writeAll } from "../../base/waiting.ts";

/** More than this many would scroll the first, and most useful, out of sight. */
const MOST = 200;

// Node's streams take several milliseconds to set up, and report a failed write only later.
function write(descriptor: 1 | 2, text: string): void {
  // A Windows console takes UTF-8 only through its stream. A file or a pipe takes the bytes.
  if (process.platform === "win32" && fstatSync(descriptor).isCharacterDevice()) {
    return void (descriptor === 1 ? process.stdout : process.stderr).write(text);
  }
  writeAll(descriptor, Buffer.from(text));
}

/** A result, on standard output. */
export function print(text: string): void {
  try {
    write(1, text);
  } catch (error) {
    throw fail(`cannot write to standard output: ${reasonOf(error)}`);
  }
}

export const printJson = (report: object): void => print(`${JSON.stringify(report)}\n`);

/** A message, on standard error. If nobody is there to read it, the work goes on. */
export function tell(text: string): void {
  try {
    write(2, text);
  } catch {
    // There is nowhere left to say so.
  }
}

// Loading the tty module takes several milliseconds, which a pipe or a file need not pay.
export const isTerminal = (): boolean =>
  fstatSync(2).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(2) && process.env.TERM !== "dumb";

const colours = { error: 31, warning: 33, note: 36, bold: 1 };

export const paint = (colour: keyof typeof colours, text: string): string =>
  !process.env.NO_COLOR && isTerminal() ? `\x1b[${colours[colour]}m${text}\x1b[0m` : text;

/** A path as the user would type it from here. */
export const fromHere = (path: string, root = "."): string => relative(".", resolve(root, path)) || ".";

/** A folder as a shell's `cd` would take it. */
export function forShell(folder: string): string {
  const path = folder.replace(/^-/, "./-");
  if (/^[\p{L}\p{N}_./-]+$/u.test(path)) return path;
  return process.platform === "win32" ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
}

export const counted = (count: number, noun: string): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;

/** The last line of a command that needs a built site. `undone` says what it therefore left out. */
export const buildFailure = (errors: number, undone: string): string =>
  `${paint("error", "Failed")} to build, with ${counted(errors, "error")}; ${undone}\n`;

/** Notes show only when `isVerbose`. Paths start from `root`. */
export function printDiagnostics(diagnostics: readonly Diagnostic[], root = ".", isVerbose = false): void {
  const where = (place: Partial<Place>) => formatPlace({ ...place, path: place.path && fromHere(place.path, root) });
  const shown = diagnostics.filter(({ severity }) => isVerbose || severity !== "note");
  // Errors come last, where the eye is.
  const [errors, others] = [shown.filter(isError), shown.filter((each) => !isError(each))];
  for (const each of [...(isVerbose ? others : others.slice(0, MOST)), ...errors]) {
    const lead = each.path ? `${paint("bold", where(each))}: ` : "";
    tell(`${lead}${paint(each.severity, each.severity)}: ${frameOf(each, where)}\n`);
  }
  if (!isVerbose && others.length > MOST)
    tell(`${counted(others.length - MOST, "more warning")}: see them with --verbose\n`);
}
