import type { MdastNode } from "satteri";
import { type Edit, insertion } from "../../../markup/splice.ts";

/** A footnote mark in the text of a link or picture, or a link's definition straight under a line of a note. */
export const MAY_MISREAD_NOTES = /\[[^[\]\n]*\[\^|\[\^[^\]\n]+\]:.*(?:\n.+){0,20}?\n {0,3}\[[^\]^\n]+\]:/;

const LINK_START = /(?<!\\)(!?)\[(?:[^[\]\n]|\[\^[^\]\n]+\])*$/;
const LINK_END = /^(?:[^[\]\n]|\[\^[^\]\n]+\])*\](?:\((?:[^()\n]|\([^()\n]*\))*\)|\[[^\]^\n]+\])/;

/** The edits that this node of a note needs. Sätteri takes a mark for a link, and no link may hold another. */
export function editsForNotes(
  node: MdastNode,
  parent: MdastNode | undefined,
  text: string,
  [start, end]: [number, number],
): Edit[] {
  if (node.type === "paragraph" && parent?.type === "footnoteDefinition") {
    const at = text.slice(start, end).search(/\n {0,3}\[[^\]^\n]+\]:/);
    return at < 0 ? [] : [insertion(start + at, "\n")];
  }
  if (node.type !== "footnoteReference") return [];
  const before = LINK_START.exec(text.slice(Math.max(0, start - 500), start));
  const after = before && LINK_END.exec(text.slice(end, end + 2000));
  if (!after) return [];
  if (before[1]) return [insertion(start, "\\"), insertion(end - 1, "\\")];
  return [{ start, end, text: "" }, insertion(end + after[0].length, text.slice(start, end))];
}
