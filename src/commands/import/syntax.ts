import { dump } from "js-yaml";
import type { Data, Table } from "../../base/data/data.ts";
import { Mistake } from "../../base/diagnostic.ts";
import type { EscapeContext } from "../../markup/escape-context.ts";
import { divide } from "../../site/pages/front-matter.ts";
import { findComponentTags } from "../../template/components.ts";

/** webby source: a string is text that must come out as it is, and `code` is syntax. */
export type Written = string | { code: string } | readonly Written[];

export const code = (text: string): Written => ({ code: text });

/** A call that gives nothing. Beside a block's mark or a `SET`, it keeps that from taking its line with it. */
export const NOTHING = code('#!RAW("")');

/** A literal in an expression. */
export const literal = (value: Data): string =>
  JSON.stringify(value).replace(/#(?=!)|\ufeff/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Text as it stands between the quotes of a string. */
export const inString = (text: string): string => literal(text).slice(1, -1);

/** Whether an expression can spell this as a bare name. */
export const isName = (name: string): boolean =>
  /^[\p{L}_][\p{L}\p{N}_-]*$/u.test(name) && !/^(?:true|false|null|not|and|or|has|lacks)$/.test(name);

/** The expression for a key of the value `of`. */
export const member = (of: string, key: string): string =>
  /^[\w-]+$/.test(key) ? `${of}.${key}` : `${of}[${literal(key)}]`;

/** A path as a call's argument. */
export function path(text: string): string {
  if (/^[^\s"'(),#]+(?: [^\s"'(),#]+)*$/.test(text)) return text;
  return /["\n]|#!/.test(text) ? `#!RAW(${literal(text)})` : `"${text}"`;
}

/** `args` are syntax already: see `path`, `literal` and `bindings`. */
export const call = (name: string, ...args: string[]): Written => code(`#!${name}(${args.join(", ")})`);

/** Names and their expressions, as further arguments of a call. */
export const bindings = (entries: Iterable<readonly [name: string, expression: string]>): string[] =>
  Array.from(entries, ([name, expression]) => `${name} = ${expression}`);

export const setTo = (name: string, expression: string): Written => call("SET", `${name} = ${expression}`);

/** Gives variables these values. */
export const assign = (values: readonly (readonly [name: string, value: Data])[]): Written =>
  call("SET", ...bindings(values.map(([name, value]) => [name, literal(value)])));

/** A call of two arguments, the second of them further calls, or text that has no parentheses. */
export const enclose = (name: string, first: string, last: Written): Written => [
  code(`#!${name}(${first}, `),
  last,
  code(")"),
];

/** Captured markup as plain text, so that it is not minified as HTML where it lands in a script or a stylesheet. */
export const asText = (expression: string): Written => call("RAW", `[${expression}] | join`);

export const slotAt = (escaping: EscapeContext): Written => (escaping.code ? asText('content ?? ""') : call("SLOT"));

export const ELSE = code("#!ELSE");
export const END = code("#!END");

/** Text goes in a block rather than an argument, so its commas and parentheses need no care. */
export const block = (name: string, args: string[], body: Written): Written => [call(name, ...args), body, END];

/** Text and syntax in turn, starting and ending with text. */
export function alternate(written: Written, parts = [""]): string[] {
  if (typeof written === "string") parts[parts.length - 1] += written;
  else if ("code" in written) parts.push(written.code, "");
  else for (const each of written) alternate(each, parts);
  return parts;
}

interface RenderOptions {
  /** The project has components, so a capitalised tag in the text must not be taken for one. */
  hasComponents?: boolean;
  frontMatter?: Table;
}

const CALL = /(?<!\\)(\\*)(#!(?:[A-Z][A-Z0-9_]*\(|(?:ELSE|END|END_VERBATIM)(?!\w)))/g;
/** Decoding would change these, or take the file for a binary one. */
const UNSAFE = /[^\P{Cc}\t\n\x7f-\x9f]+|^\ufeff|^%(?=PDF-)/u;
const TOC = /(?<=<)[tT][oO][cC](?=[\s/>])/;
const COMPONENT = /<(?=\/?[A-Z]\w*[\s/>:])/;

/** A `<toc>` would turn the outline on. Markdown would join what `RAW` gives to the rest, and so make the tag again. */
const hide = (text: string): Written =>
  /^toc$/i.test(text) ? call("ESCAPE", "html", text) : call("RAW", literal(text));

/** Whether what follows a `<` names an HTML element in capitals, such as `DIV`, which webby leaves alone. */
function namesElement(text = ""): boolean {
  const [name] = /^\/?[A-Z][A-Z\d]+(?![\w:])/.exec(text) ?? [];
  return name !== undefined && findComponentTags(`<${name.replace("/", "")}>`, 0, new Map(), false).size === 0;
}

function escapeText(text: string, isBeforeCall: boolean, hasComponents = false): string {
  const hidden = [UNSAFE, TOC, ...(hasComponents ? [COMPONENT] : [])].map(({ source }) => source).join("|");
  const parts = alternate(
    text
      .split(new RegExp(`(${hidden})`, "u"))
      .map((part, index, all) => (index % 2 && !(part === "<" && namesElement(all[index + 1])) ? hide(part) : part)),
  );
  return parts
    .map((part, index) => {
      if (index % 2) return part;
      const escaped = part.replace(CALL, "$1$1\\$2");
      return isBeforeCall || index < parts.length - 1 ? escaped.replace(/(?<!\\)\\+$/, "$&$&") : escaped;
    })
    .join("");
}

/** The text of a source file that builds to what was written. */
export function render(written: Written, { frontMatter = {}, hasComponents }: RenderOptions = {}): string {
  const parts = alternate(written);
  const texts = parts.map((part, index) => {
    const next = parts[index + 1] ?? "";
    if (index % 2 === 0) return escapeText(part, next.startsWith("#!"), hasComponents);
    // A bare `#!END` would run into the text after it.
    return /^#![A-Z]+$/.test(part) && /^[\w(]/.test(next) ? `${part}()` : part;
  });
  const body = texts.join("");
  const hasKeys = Object.keys(frontMatter).length > 0;
  const head = hasKeys ? `---\n${dump(frontMatter, { lineWidth: -1 })}---\n` : "";
  return head + (staysText(head, body) ? "" : '#!RAW("")') + body;
}

/** Whether no part of a body would be taken for front matter. */
function staysText(head: string, body: string): boolean {
  try {
    return divide({ path: "", text: head + body }, true).start === head.length;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return false;
  }
}
