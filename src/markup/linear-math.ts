import { byStart, type Edit, insertion, splice } from "./splice.ts";
import { scanTags } from "./tags.ts";

/** The sign that stands before each child of an element, when a formula is written on one line. */
const signs: Record<string, string[]> = { mfrac: ["", "/"], msup: ["", "^"], msubsup: ["", "", "^"], msqrt: ["√"] };

/** MathML with the signs and brackets that its text needs, or `\frac{1}{2}` would read as 12. */
export function withLinearMath(html: string): string {
  const edits: Edit[] = [];
  const open: { name: string; start: number; children: number; tokens: number }[] = [];
  for (const { name, closing, start, end } of scanTags(html)) {
    if (name[0] !== "m" || html[end - 2] === "/") continue;
    if (!closing) open.push({ name, start, children: 0, tokens: /^m[ino]$/.test(name) ? 1 : 0 });
    const child = closing ? open.pop() : undefined;
    const parent = open.at(-1);
    if (!child || !parent) continue;
    parent.tokens += child.tokens;
    const sign = signs[parent.name]?.[parent.children++];
    const isPrime = sign === "^" && html.slice(child.start, end).includes("′");
    if (sign === undefined || isPrime) continue;
    const isGroup = child.tokens > 1 && (sign !== "" || parent.name === "mfrac");
    edits.push(insertion(child.start, isGroup ? `${sign}(` : sign));
    if (isGroup) edits.push(insertion(end, ")"));
  }
  return splice(html, edits.sort(byStart));
}
