import { Mistake, type Source } from "../../base/diagnostic.ts";
import { hides, isKnownKey } from "./keys.ts";

export const KEY_LINE = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*(?:[\p{L}\p{N}_-]+|"[^"\n]*"):(?:\s|$)/u;
export const TOML_KEY_LINE = /^[ \t]*(?:[\w.-]+|"[^"\n]*"|'[^'\n]*')[ \t]*=[ \t]*[^\s=]/m;

/** A key in any syntax, with its value if that is one word. */
const ENTRY = /^[ \t]*["']?([\w-]+)["']?[ \t]*[:=：][ \t]*(?:["']?(\w+)["']?[ \t,]*(?:#.*)?$)?/gm;

const hasKnownKey = (text: string): boolean => [...text.matchAll(ENTRY)].some(([, key = ""]) => isKnownKey(key));
const hasDraftLine = (text: string): boolean =>
  [...text.matchAll(ENTRY)].some(([, key = "", value = ""]) => hides(key, value));

const ANY_KEY_LINE = /^[ \t]*["']?[\p{L}\p{N}_-]+["']?[ \t]*(?:[:：](?!\/)|=)/u;
/** A delimiter, or a mistyped one: too long, too short, with a word after it, or made a dash by a word processor. */
const ROUGH_DELIMITER = /^[\s\u200b]*(?:[-+]{2,}|;;;|[-–—]*[–—]-*|- - -)\s*(?:\w+|#.*)?\s*$/;

const OTHER_RULE = /^[*=_]{3,}[ \t]*\n/;

/** Why the text at the top of a file that has no front matter is not front matter, if it seems meant to be. */
function whyNotFrontMatter(text: string, isPage: boolean): string | undefined {
  const [, joined] = /^\s*(?:-{3,}|\+{3,}) *([\w-]+ *[:=])/.exec(text) ?? [];
  if (joined && hasKnownKey(joined)) return "put its first key on a line of its own";
  const lines = text.split("\n");
  const first = lines.findIndex((line) => ROUGH_DELIMITER.test(line));
  const above = lines.slice(0, first < 0 ? undefined : first).join("\n");

  if (isPage) {
    const [paragraph = ""] = above.trim().split("\n\n", 1);
    const [json] = /^\{\s*"[\s\S]*?\}$/m.exec(paragraph[0] === "{" ? above : "") ?? [];
    if (json && hasKnownKey(json.replace(/[{,]/g, "\n"))) return "correct the JSON, or put it between two lines of ---";
    const isClosed = first > 1 && paragraph === above && hasKnownKey(paragraph);
    const bare = paragraph.replace(OTHER_RULE, "");
    if (ANY_KEY_LINE.test(bare) && (isClosed || hasDraftLine(paragraph))) return "put it between two lines of ---";
  }
  if (first < 0) return undefined;

  const opening = (lines[first] as string).replace(/[ \t]+$/, "");
  const last = lines.findIndex((line, index) => index > first && ROUGH_DELIMITER.test(line));
  const inside = lines.slice(first + 1, last < 0 ? undefined : last).join("\n");
  const [keys = ""] = inside.replace(/^(?:[ \t]*(?:#.*|\[.*\])?\n)*/, "").split("\n\n", 1);
  const isToml = TOML_KEY_LINE.test(keys.split("\n", 1)[0] as string);
  const delimiter = isToml ? "+++" : "---";
  const isAtTop = above.replace(/<!--[\s\S]*?-->/g, "").trim() === "";

  // Eleventy and Hexo take an object of JSON or JavaScript between their delimiters.
  if (isAtTop && keys[0] === "{" && hasDraftLine(inside.replace(/[{},]/g, "\n")))
    return "YAML goes between two lines of exactly ---";
  if (!ANY_KEY_LINE.test(keys)) return undefined;
  // Further down, it is more likely a rule above some prose, or an example in a code block.
  if (!isAtTop && (first > 3 || /```|~~~|<pre|^\s/.test(`${opening}${above}`) || !hasDraftLine(keys))) return undefined;
  // Prose such as `Note: …` may follow a rule too, so a rule that is not the delimiter needs better evidence.
  if (opening.trim() !== delimiter && !hasKnownKey(keys)) return undefined;

  if (above.trim() !== "") return "its first line must be the first of the file";
  if (opening !== delimiter) return `${isToml ? "TOML" : "YAML"} goes between two lines of exactly ${delimiter}`;
  if (!isToml && !KEY_LINE.test(keys)) return "put a colon and a space after each key";
  return `end it with a line of exactly ${delimiter}`;
}

const unread = (source: Source, offset: number, hint: string) =>
  new Mistake("this looks like front matter, but cannot be read as that", { at: { source, offset }, hint });

/** Checks the `top` of a file in which no front matter was found. */
export function refuseDoubtful(source: Source, top: string, isPage: boolean): void {
  const hint = whyNotFrontMatter(top, isPage);
  if (hint) throw unread(source, 0, hint);
}

/** Checks the `top` of a body, which starts at `start`. */
export function refuseLateDraft(source: Source, top: string, start: number): void {
  const [, gap = "", line = ""] = /^(\n*(?:(?:---|\+\+\+)\n)?)(.{0,99})/.exec(top) ?? [];
  if (/[:=]/.test(line) && hasDraftLine(line))
    throw unread(source, start + gap.length, "move it into the front matter above, or set draft to false there");
}
