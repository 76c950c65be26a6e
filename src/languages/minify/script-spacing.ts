import { scanScript } from "../../markup/js-tokens.ts";
import { findReferences } from "../../markup/references.ts";
import type { Spacing } from "./types.ts";

// A script may read the white space of the elements that it names, or style them so that it shows. Keeping all of it
// would leave whole pages unminified, so most of these selectors match only text that has lines.

/** A pseudo-class of webby's own: the element itself holds text with a line break or a run of spaces inside it. */
export const LINES = ":-webby-lines";
/** A pseudo-class of webby's own: the element is a custom one. */
export const CUSTOM = ":-webby-custom";

/** What code from another site may style or read: text in an element with a class, and the usual utility classes. */
export const FOREIGN_SELECTORS = [
  `[class]${CUSTOM}${LINES}`,
  ".whitespace-pre.whitespace-pre-line.whitespace-pre-wrap.whitespace-break-spaces.text-pre.text-pre-line.text-pre-wrap.pre.pre-line.pre-wrap",
];

const SETS_SPACE = /white-?space[\\"'`\]\s]*[:=,][\\"'`\s]*(?:pre|break-spaces)/i;
const READ = String.raw`\??\.(?:(?:textContent|innerText|innerHTML|outerHTML|firstChild|childNodes)\b(?!\s*\+?=[^=])|(?:text|html)\(\))`;
const READS_TEXT = new RegExp(READ);
const READ_AT_ONCE = new RegExp(String.raw`^.\s*\)\s*${READ}`);
/** An element is a global variable too, named by its id. */
const READS_GLOBAL = new RegExp(String.raw`(?<![\w$.])(?:window\.)?([a-z]\w{2,})${READ}`, "gi");
const NAME = /^[a-z_][\w-]*$/i;
const SELECTOR = /^[\w-]*[#.[][\w\s#.>+~,:()[\]=^$*"'-]{1,100}$/;

export const setsSpace = (code: string): boolean => SETS_SPACE.test(code);

/** The class and attribute names that code seems to set. */
export function namesSetBy(code: string): string[] {
  const calls = code.match(
    /(?:classList\s*\.\s*[art]|className|(?:add|toggle)Class|(?:set|toggle)Attribute)[^;]{0,200}/g,
  );
  const strings = calls?.flatMap((call) => call.match(/(["'`]).*?\1/g) ?? []) ?? [];
  return strings.flatMap((string) => string.toLowerCase().slice(1, -1).split(" "));
}

/** The simple selectors for the elements that a string names, given the code in front of it. */
function namedBy(text: string, before: string): string[] {
  if (NAME.test(text) && /(?:Id|^\$|\W\$|\bid|\bel)\($/i.test(before) && !/^(?:html|body)$/.test(text))
    return [`#${text}`];
  if (/ClassName\($/.test(before)) return text.split(" ").flatMap((name) => (NAME.test(name) ? `.${name}` : []));
  const isQuery = /(?:Selector(?:All)?|TagName|closest|define)\($/.test(before);
  if (!isQuery && !(SELECTOR.test(text) && (/^[#.][a-z_]/i.test(text) || /(?:\$|jQuery|find)\($/.test(before))))
    return [];
  return text.split(",").flatMap((selector) => {
    const plain = selector.replace(/(?<=\[[\w-]+)[^\w-].*?\]|\]/g, "]").replace(/:[\w-]+(?:\(.*?\))?/g, "");
    const compounds = plain.trim().split(/[\s>+~]+/);
    const subject = compounds.at(-1) ?? "";
    return subject.match(/[#.][a-z_][\w-]*|\[[\w-]+\]/gi) ?? (NAME.test(subject) ? subject : []);
  });
}

/** The selectors of the elements whose white space a script may read. */
export function selectorsIn(code: string): string[] {
  const [named, read] = [new Set<string>(), new Set<string>()];
  for (const { opener, start, end } of scanScript(code)) {
    if (!"\"'`".includes(opener) || end - start > 200) continue;
    const isRead = READ_AT_ONCE.test(code.slice(end, end + 40));
    for (const each of namedBy(code.slice(start, end), code.slice(Math.max(0, start - 21), start - 1).trimEnd()))
      (isRead ? read : named).add(each);
  }
  const readsText = READS_TEXT.test(code);
  for (const [, name] of readsText ? code.matchAll(READS_GLOBAL) : []) named.add(`#${name}`);
  // The id comes from a variable.
  if (readsText && /getElementById\(\s*[^"'\s]/.test(code)) named.add("[id]");
  // An element matches a compound if it has any one of its marks.
  const marks = [...named].filter((each) => !NAME.test(each)).join("");
  const subjects = [...(marks ? [marks] : []), ...[...named].filter((each) => NAME.test(each))];
  return [...read, ...subjects.map((subject) => subject + LINES)];
}

/** What matters to white space in a script file. */
export function scanCode(code: string): Spacing {
  const imports = findReferences(code, "js").flatMap(({ kind, url }) => (kind === "script" ? url : []));
  const selectors = setsSpace(code) ? [`*${LINES}`, ...selectorsIn(code)] : selectorsIn(code);
  return { imports, selectors, classes: [...new Set(namesSetBy(code))] };
}
