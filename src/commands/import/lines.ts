import type { Table } from "../../base/data/data.ts";
import { alternate, code, NOTHING, render, type Written } from "./syntax.ts";

const ASSIGNMENT = /^#!SET\([^)]* = /;
const TAKES_LINE = /^#!(?:SET|IF|WRAP|END)\b/;

export const isSpace = (node: unknown): boolean => typeof node === "string" && !/[^ \t\n]/.test(node);

/** What stands before an offset on its line. */
export const lineBefore = (text: string, offset: number): string =>
  text.slice(text.lastIndexOf("\n", offset) + 1, offset);

/** The offset of the next line break, or else of the text's end. */
export function lineEnd(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

/** Gives back the white space that a mark alone on its line would take. `isLoose`: any run of it is as good as another. */
function keepLines(parts: string[], isLoose: boolean): Written {
  return parts.map((part, index) => {
    if (index % 2 === 0) return part;
    const [before = "", after = ""] = [parts[index - 1], parts[index + 1]];
    const indent = before.slice(before.lastIndexOf("\n") + 1);
    const startsLine = /^[ \t]*$/.test(indent) && (index === 1 || before.includes("\n"));
    const endsLine = /^[ \t]*\n/.test(after) || (index === parts.length - 2 && /^[ \t]*$/.test(after));
    if (!TAKES_LINE.test(part) || !startsLine || !endsLine || indent + after === "") return code(part);
    if (indent === "" || (isLoose && before.includes("\n"))) {
      return isLoose && /^[ \t]*\n[ \t]+\S/.test(after) ? code(part) : [code(part), "\n"];
    }
    return ASSIGNMENT.test(part) ? [code(part), `\n${indent}`] : [code(part), NOTHING];
  });
}

/** `render` for a tool that pastes text and never trims it. */
export const renderKeepingLines = (written: Written, frontMatter: Table = {}, isLoose = false): string =>
  render(keepLines(alternate(written), isLoose), { frontMatter });
