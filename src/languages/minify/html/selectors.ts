import { decodeEscapes, tokenize } from "../../../markup/css-tokens.ts";
import { CUSTOM, LINES } from "../script-spacing.ts";
import { childrenOf, hasPlaceholder, type TreeNode, withoutPlaceholders } from "./tree.ts";

/**
 * One step of a selector, loosened: scripts change classes and attributes, so an element that has any one of the
 * marks is taken to match. States such as `:hover` and tests such as `:not()` are taken to hold.
 */
interface Compound {
  tag?: string;
  /** In lower case, as `.class`, `#id` or `[attribute`. */
  marks: string[];
  /** The selectors in each `:is()`. Only their subjects are matched. */
  choices: Selector[][];
  /** Only an element whose own text has lines matches. */
  needsLines?: boolean;
}

/** The ancestors that a selector asks for, outermost first, then its subject. */
export type Selector = Compound[];

const choice = /^(?::(?:is|where|matches|-\w+-any)|::slotted)\($/;
const generated = /^::?(?:before|after|marker|placeholder)$/;
const anything = (): Compound => ({ marks: [], choices: [] });

const nameOf = (text: string) => decodeEscapes(text).toLowerCase();

const subjectOf = (selector: Selector) => selector.at(-1) as Compound;

/** Tailwind writes `:is(.a > *)` and `.a:is(.b *)`, where the `*` alone would match every element. */
function narrowed(ancestors: Compound[], subject: Compound): Selector[] {
  const { tag, marks, choices } = subject;
  const [only] = choices;
  if (only && choices.length === 1 && !tag && marks.length + ancestors.length === 0) return only;
  const isMarked = (list: Selector[]) => list.every((selector) => subjectOf(selector).marks.length > 0);
  return [[...ancestors, marks.length > 0 ? { ...subject, choices: choices.filter(isMarked) } : subject]];
}

/** Reads selectors up to a closing parenthesis or the end. */
function readList(pieces: Iterator<string>): Selector[] {
  const list: Selector[] = [];
  let ancestors: Compound[] = [];
  let subject = anything();
  let stylesText = true;
  for (;;) {
    const text = pieces.next().value?.toLowerCase() ?? ")";
    const sign = text.trim();
    if (sign === "," || sign === ")") {
      if (stylesText) for (const selector of narrowed(ancestors, subject)) list.push(selector);
      if (sign === ")") return list;
      [ancestors, subject, stylesText] = [[], anything(), true];
    } else if (sign === "" || sign === ">") {
      ancestors.push(subject);
      subject = anything();
    } else if (sign === "+" || sign === "~") subject = anything();
    else if (text.endsWith("(") && !text.endsWith("\\(")) {
      const inner = readList(pieces);
      if (choice.test(text)) subject.choices.push(inner);
    } else if (generated.test(text)) stylesText = false;
    else if (text === "|") subject.tag = undefined;
    else if (text === LINES) subject.needsLines = true;
    else if (text === CUSTOM) subject.marks.push(CUSTOM);
    else if (text === ":root") subject.tag = "html";
    else if (/^[.#]/.test(text)) subject.marks.push(nameOf(text));
    else if (text.startsWith("[")) {
      const name = /^\[\s*([-\w]+)\s*(?:[~|^$*]?=|\])/.exec(text)?.[1];
      // The browser sets `open` itself.
      if (name && name !== "open") subject.marks.push(`[${name}`);
    } else if (/^[-\w\u0080-\uffff\\]/.test(text)) subject.tag = nameOf(text);
  }
}

/** A selector list as its simple selectors, combinators and parentheses. */
function partsOf(text: string): string[] {
  const parts: string[] = [];
  let inBrackets = false;
  for (const token of tokenize(text.trim())) {
    const last = parts.at(-1) ?? "";
    if (token.type === "comment" || (token.type === "space" && /^[>+~,]$|(?<!\\)\($/.test(last))) continue;
    if (inBrackets || /^(?:::?|\.)$/.test(last)) parts[parts.length - 1] += token.text;
    else if (last && !last.trim() && /^[>+~,)]$/.test(token.text)) parts[parts.length - 1] = token.text;
    else parts.push(token.text);
    inBrackets = token.text === "[" || (inBrackets && token.text !== "]");
  }
  return parts;
}

export function parseSelectors(text: string): Selector[] {
  return readList(partsOf(text).values()).map((selector) => {
    const subject = subjectOf(selector);
    // A marked subject is rare enough to keep wherever it is, and themes toggle classes on <html> and <body>.
    if (subject.marks.length > 0) return [subject];
    return selector.filter((step) => step === subject || (step.tag !== "html" && step.tag !== "body"));
  });
}

const BREAK = /[\n\t]| {2}/;

/** Whether an element holds text of its own, with white space inside it that minifying would change. */
export function hasLines(element: TreeNode): boolean {
  const children = childrenOf(element);
  if (!children.some(({ value }) => value && BREAK.test(value))) return false;
  const isBroken = (text: string) => BREAK.test(text.trim());
  // A lone placeholder among elements may stand for more of them.
  if (!children.some(({ value }) => value && /\S/.test(withoutPlaceholders(value))))
    return children.some(({ value }) => value && isBroken(value));
  return isBroken(children.map(({ value, attrs }) => value ?? (attrs ? "x" : "")).join(""));
}

/** All that `matcher` reads of an element, apart from its text. */
export function signatureOf({ nodeName, attrs = [] }: TreeNode): string {
  if (attrs.length === 0) return nodeName;
  let signature = nodeName;
  for (const { name, value } of attrs)
    signature += name === "class" || name === "id" ? `\0${name}=${value}` : `\0${name}`;
  return signature;
}

/** Says whether compounds may match `element`. `scripted` holds names that a script may give to any element. */
export function matcher(element: TreeNode, scripted: ReadonlySet<string>): (compound: Compound) => boolean {
  const name = element.nodeName.toLowerCase();
  const tag = name.slice(name.indexOf(":") + 1);
  const marks = new Set<string>();
  for (const { name, value } of element.attrs ?? []) {
    marks.add(`[${name.toLowerCase()}`);
    const sign = name === "class" ? "." : name === "id" ? "#" : "";
    if (!sign) continue;
    if (hasPlaceholder(value)) marks.add(sign);
    for (const word of value.toLowerCase().split(/[\t\n\f\r ]+/)) if (word) marks.add(sign + word);
  }
  if (name.includes("-")) marks.add(CUSTOM);
  const has = (mark: string) => marks.has(mark) || marks.has(mark.charAt(0));
  const matches = (compound: Compound): boolean => {
    if (compound.tag !== undefined && compound.tag !== tag && compound.tag !== name) return false;
    if (compound.needsLines && !hasLines(element)) return false;
    if (compound.marks.some(has)) return true;
    if (compound.choices.length > 0) return compound.choices.some((list) => list.map(subjectOf).some(matches));
    return compound.marks.every((mark) => scripted.has(mark.slice(1)));
  };
  return matches;
}
