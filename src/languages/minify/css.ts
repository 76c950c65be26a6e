import type { Targets } from "lightningcss";
import { resolveBrowsers } from "./css/browsers.ts";
import { loadLightning, unreadable } from "./css/lightning.ts";
import { copies, Lowering } from "./css/lower.ts";
import { maximize } from "./css/max.ts";
import { findMistakes, tokenProblem } from "./css/mistakes.ts";
import { print } from "./css/plain.ts";
import { shortener } from "./css/shorten.ts";
import { MAX_DEPTH, parse, type Sheet } from "./css/tree.ts";
import type { Minified, MinifyOptions, Note } from "./types.ts";

type Contents = "rules" | "declarations";

const MAX_COPIES = 100_000;

/** Minifies the decoded value of a `style` attribute. */
export const minifyDeclarations = (text: string, options: MinifyOptions): Minified =>
  minifyCss(text, options, "declarations");

export function minifyCss(source: string, options: MinifyOptions, holds: Contents = "rules"): Minified {
  const { levels, browsers, fragment } = options;
  if (!levels.css && !browsers) return { text: source, notes: [] };
  const original = parse(source, fragment);
  let sheet = original;
  if (sheet.depth > MAX_DEPTH) return leftAlone(source, "it nests too deeply");
  if (browsers && copies(sheet.nodes) > MAX_COPIES) return leftAlone(source, "its nesting is too large to flatten");
  if (fragment && endsInsideToken(sheet)) return leftAlone(source, "it ends inside a comment, string or bracket");

  const notes = fragment ? [] : findMistakes(sheet, holds);
  const targets = browsers ? targetsOrWarning(browsers, notes) : undefined;
  let text = source;
  if (targets) {
    text = new Lowering(targets, notes).lower(sheet.nodes);
    sheet = parse(text, fragment);
  }
  if (levels.css) {
    const found: Note[] = [];
    text = squeeze(sheet, options, holds, targets, found);
    // After lowering, offsets are no longer those of the author's text.
    for (const note of found) notes.push(targets ? { ...note, offset: 0 } : note);
  }
  if (fragment) text = withEdges(text, original);
  // A @charset counts only as the very first text, so one that was ignored must stay ignored.
  if (text.startsWith("@charset") && !source.startsWith("@charset")) text = ` ${text}`;
  return { text, notes };
}

function squeeze(
  { nodes }: Sheet,
  { levels, fragment }: MinifyOptions,
  holds: Contents,
  targets: Targets | undefined,
  notes: Note[],
): string {
  const whole = holds === "declarations" && !fragment;
  if (levels.css === "max" && nodes.length > 0) {
    if (!whole) return maximize(nodes, targets, notes);
    const lightning = loadLightning();
    try {
      return lightning.declarations(print(nodes), { targets });
    } catch (error) {
      notes.push(unreadable("these declarations were not merged", error, 0));
    }
  }
  return print(nodes, shortener(notes), whole);
}

function targetsOrWarning(browsers: string, notes: Note[]): Targets | undefined {
  try {
    return resolveBrowsers(browsers);
  } catch (error) {
    const message = `CSS was not lowered for browsers = "${browsers}": ${(error as Error).message}`;
    notes.push({ severity: "warning", message, offset: 0 });
    return undefined;
  }
}

/** What follows such a fragment decides how its last part is read. */
function endsInsideToken({ tokens, unclosed }: Sheet): boolean {
  const last = tokens.at(-1);
  return (last !== undefined && tokenProblem(last) !== undefined) || unclosed.some(({ text }) => text !== "{");
}

/** A space at the edge of a fragment counts where a selector or value runs on past that edge. */
function withEdges(text: string, { nodes: [first], tokens }: Sheet): string {
  const before = tokens[0]?.type === "space" && first?.kind === "statement" && !/^[@;]/.test(text);
  const after = tokens.at(-1)?.type === "space" && !/(?:^|[{};,\s]|\*\/|\]\]>)$/.test(text.slice(-3));
  return (before ? " " : "") + text + (after ? " " : "");
}

function leftAlone(text: string, reason: string): Minified {
  return { text, notes: [{ severity: "note", message: `this CSS was left as it is: ${reason}`, offset: 0 }] };
}
