import { type Diagnostic, formatPlace, type Place } from "./diagnostic.ts";

/** A source's text must not steer the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\t\n]/gu, "\ufffd");

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]|\p{Emoji_Presentation}/u;

/** White space as wide as the text. */
const padding = (text: string): string =>
  text.replace(/[^\t]/gu, (character) => (WIDE.test(character) ? "  " : /\p{M}/u.test(character) ? "" : " "));

/** A message, then its line with a caret, the calls that led there, and its hint. */
export function frameOf(diagnostic: Diagnostic, where: (place: Place) => string = formatPlace): string {
  const { message, line, excerpt, includedFrom = [], hint } = diagnostic;
  const lines = [message];
  if (excerpt) {
    const gutter = " ".repeat(String(line).length);
    lines.push(`  ${line} | ${excerpt.text}`, `  ${gutter} | ${padding(excerpt.text.slice(0, excerpt.caret))}^`);
  }
  const chain = includedFrom.map((place) => `  included from ${where(place)}`);
  if (chain.length > 12) chain.splice(8, chain.length - 11, `  … and ${chain.length - 11} more`);
  return printable([...lines, ...chain, ...(hint ? [`  hint: ${hint}`] : [])].join("\n"));
}
