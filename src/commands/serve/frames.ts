import { frameOf } from "../../base/code-frame.ts";
import { type Diagnostic, formatPlace } from "../../base/diagnostic.ts";

const MOST_FRAMES = 20;

/** A message as a browser shows it, in parts. The second part, if there is one, is the character at fault. */
export type Frame = string[];

/** The character is marked, because a caret on a line of its own would lose its place once lines wrap. */
function partsOf(diagnostic: Diagnostic): Frame {
  const { severity, excerpt } = diagnostic;
  const text = [formatPlace(diagnostic), severity, frameOf(diagnostic)].filter(Boolean).join(": ");
  const [, head, line = "", tail] = /^(.*?\n {2}\d+ \| )([^\n]*)\n +\| \s*\^(.*)$/s.exec(text) ?? [];
  if (!excerpt || !head) return [text];
  const [marked = " ", ...rest] = line.slice(excerpt.caret);
  return [head + line.slice(0, excerpt.caret), marked, rest.join("") + tail];
}

export function framesOf(diagnostics: readonly Diagnostic[]): Frame[] {
  const more = diagnostics.length - MOST_FRAMES;
  return [...diagnostics.slice(0, MOST_FRAMES).map(partsOf), ...(more > 0 ? [[`… and ${more} more`]] : [])];
}
