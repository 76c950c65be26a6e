import { andThen, inOrder, type Maybe } from "../../base/promises.ts";
import type { Settings } from "../../config/settings.ts";
import { isTranspiled, type Language } from "../../languages/formats.ts";
import { compact } from "../../languages/minify/html/compact.ts";
import { entity, withoutNonXml } from "../../markup/escape.ts";
import { advance, type EscapeContext, isSameContext, startOf } from "../../markup/escape-context.ts";
import { escapeValue } from "../../markup/escape-value.ts";
import { hasJsx } from "../../markup/js-tokens.ts";
import { withoutProlog } from "../../markup/prolog.ts";
import { mayNavigate } from "../../markup/script-url.ts";
import { type Authored, isAuthored, LONG, markup, type Part, type Piece, type Printed } from "../pieces.ts";
import { withoutMarks } from "./editable.ts";
import { minifyPieces, type TextOptions } from "./minify.ts";
import type { Flat } from "./placeholders.ts";
import { readable } from "./placeholders.ts";
import { disarmScriptUrls, type UrlValue } from "./script-urls.ts";

/** The minifier reads these to decide what is safe, so it must see their real values. */
const MINIFIER_READS = /^(?:class|id|style|type|rel|as|http-equiv|integrity|xml:space|encoding|contenteditable|on.*)$/;

/** A layout's text starts in the same few contexts on every page, so it is tokenized once for each. */
const scanned = new WeakMap<Authored, { from: EscapeContext; to: EscapeContext }[]>();

function contextAfter(piece: Authored, from: EscapeContext): EscapeContext {
  const known = scanned.get(piece) ?? [];
  for (const each of known) if (each.from === from || isSameContext(each.from, from)) return each.to;
  const to = advance(from, piece.text);
  if (piece.source) scanned.set(piece, [{ from, to }, ...known.slice(0, 3)]);
  return to;
}

/** Whether the minifier can do without seeing text that stands here. */
export function canHold({ mode, attribute, quote, code }: EscapeContext, text: string): boolean {
  if (!/\S/.test(text)) return false;
  if (mode === "value")
    return quote.trim() !== "" && !MINIFIER_READS.test(attribute) && !/'sha\d|&#39;sha\d/.test(text);
  if (mode === "raw") return !code || (code.language === "json" && code.within === '"');
  return mode === "text";
}

/** Text as a piece that the minifier does not see. */
export const heldAt = ({ mode, code }: EscapeContext, text: string): Flat => ({
  kind: "finished",
  text,
  isText: mode === "text" || (mode === "raw" && !code),
});

/** Whether an include here must keep its bytes: it is shown as text, is data for a script, or is exempt. */
const keepsBytes = ({ mode, code, pre, isExempt }: EscapeContext): boolean =>
  isExempt || pre > 0 || mode === "text" || (mode === "raw" && !code);

const atLeastOn = (levels: Settings["levels"]) =>
  Object.fromEntries(Object.entries(levels).map(([type, level]) => [type, level || true])) as Settings["levels"];

/** XML without its declaration and doctype, and with the entities of that doctype written out. */
function asHtml(pieces: readonly Piece[]): readonly Piece[] {
  const [first, ...rest] = pieces;
  if (first?.kind !== "markup") return pieces;
  const { text, entities } = withoutProlog(first.text);
  if (text === first.text) return pieces;
  const expanded = (each: string) => each.replace(/&([^\s&;]+);/g, (whole, name) => entities.get(name) ?? whole);
  const start = { ...first, text, offset: (first.offset ?? 0) + first.text.length - text.length };
  return [start, ...rest].map((piece) => (piece.kind === "markup" ? { ...piece, text: expanded(piece.text) } : piece));
}

class Flattener {
  readonly flat: Flat[] = [];
  readonly urlValues: UrlValue[] = [];
  #at: EscapeContext;
  /** An empty value stood where an unquoted attribute's value should start. */
  #owesValue = false;
  /** The `script` or `style` element, or the `comment`, that the include in hand must not close. */
  #guarded?: string;

  constructor(
    private readonly language: Language,
    private readonly options: TextOptions,
    isJsx: boolean,
  ) {
    this.#at = startOf(language, isJsx);
  }

  add(pieces: readonly Piece[]): Maybe<void> {
    return inOrder(pieces, this.#piece);
  }

  readonly #piece = (piece: Piece): Maybe<void> => {
    switch (piece.kind) {
      case "markup":
        return this.#authored(piece);
      case "value":
        return this.#value(piece);
      case "part":
        return piece.language === "js" ? andThen(this.#script(piece), (part) => this.#part(part)) : this.#part(piece);
      case "block":
        return this.#takesMinified
          ? void this.flat.push(heldAt(this.#at, compact(piece.text)))
          : this.#authored(markup(piece.text));
      case "raw":
        return this.#authored(this.#at.mode === "comment" ? markup(this.#inComment(piece.text)) : piece);
      default:
        if (piece.kind !== "url" || !piece.pending) return this.#flat(piece as Flat);
        return andThen(this.options.pendingUrl(piece), (known) =>
          known.kind === "value" ? this.#value(known) : this.#flat(known),
        );
    }
  };

  /** TypeScript is compiled among a script's statements. In a string, a comment or a code sample it is text. */
  #script(part: Part): Maybe<Part> {
    if (!isTranspiled(part.path ?? "")) return part;
    const { code } = this.#at;
    const isCode = code?.language === "js" && !code.within && !this.options.isShown;
    return isCode ? this.options.includedScript(part, this.flat) : { ...part, language: "text" };
  }

  #flat(piece: Flat): void {
    if (isAuthored(piece)) this.#authored(piece);
    else if (piece.kind === "finished") this.#finished(piece.text);
    else if (piece.kind === "prose" && !this.#takesMinified) this.#authored(markup(piece.original));
    else {
      this.flat.push(piece);
      if (this.#at.mode === "value" && !this.#at.quote) this.#at = advance(this.#at, "url");
      this.#owesValue = false;
    }
  }

  /** XML allows no two hyphens in a comment. HTML's conditional comments must keep theirs. */
  #inComment(text: string): string {
    return this.options.isXml ? text.replace(/-(?=-|$)/g, "- ") : text.replace(/(?<=--!?)>/g, "&gt;");
  }

  #guard(text: string): string {
    if (!this.#guarded) return text;
    if (this.#guarded === "comment") return this.#inComment(text);
    const safe = text.replace(this.#guarded === "script" ? /<(?=\/script)/gi : /<(?=\/style)/gi, "<\\");
    // Between `<!--` and `-->`, a start tag would take the element's end tag for itself.
    return this.#guarded === "script" && safe.includes("<!--") && this.#at.code
      ? safe.replace(/(?<=<)s(?=cript[\s/>])/gi, (letter) => `\\u00${letter === "s" ? 73 : 53}`)
      : safe;
  }

  /** Anywhere else, the comments that mark editable Markdown would show as text. */
  get #takesMarks(): boolean {
    const { isShown, isXml, isFragment } = this.options;
    return this.#at.mode === "text" && !isShown && !isXml && !isFragment;
  }

  #authored(given: Authored): void {
    const bare = given.source || this.#takesMarks ? given : withoutMarks(given);
    const piece = this.#guarded ? { ...bare, text: this.#guard(bare.text) } : bare;
    if (this.#owesValue && piece.text) {
      this.#owesValue = false;
      if (/^(?:[\s>]|\/>)/.test(piece.text)) this.#authored(markup('""'));
    }
    this.flat.push(piece);
    this.#at = contextAfter(piece, this.#at);
  }

  #finished(text: string, isValue = false): void {
    // A minifier may change the quotes around a placeholder in code, which only data can bear.
    const isData = text.length >= LONG && !isValue && (!this.#at.code || !/[^\w+/=%.:;,~-]/.test(text));
    if (isData || canHold(this.#at, text)) this.flat.push(heldAt(this.#at, this.#guard(text)));
    else if (text) this.#authored(markup(text));
  }

  #value(value: Printed): void {
    const { text, isJson } = value;
    const at = this.#at;
    let escaped = escapeValue(text, at, isJson);
    if (this.options.isRules) escaped = escaped.replace(/[\r\n]+/g, " ");
    // A fragment may end up between quotes.
    if (this.options.isFragment && at.mode === "text") escaped = escaped.replace(/["'`\\]/g, entity);
    if (this.options.isXml && at.mode !== "code") {
      escaped = withoutNonXml(escaped);
      if (at.mode === "value") escaped = escaped.replace(/[\t\n]/g, entity);
    } else if (text[0] === "\n" && /^(?:pre|textarea)$/.test(at.tag)) {
      // Browsers drop a line break that directly follows these tags.
      const before = this.flat.findLast((piece) => !("text" in piece) || piece.text !== "");
      if (before?.kind === "markup" && before.text.endsWith(">")) escaped = `\n${escaped}`;
    }
    if (text === "" && at.mode === "value" && !at.quote) this.#owesValue = true;
    const index = this.flat.length;
    if (escaped && mayNavigate(at)) this.urlValues.push({ index, at });
    this.#finished(escaped, true);
    if (this.flat[index]?.kind === "finished") this.options.onHeld?.(value, index, at);
  }

  /** Whether a translator's HTML may be minified here, with no minifier to see it. */
  get #takesMinified(): boolean {
    const { levels, isXml, isShown } = this.options;
    const { mode, pre, isExempt } = this.#at;
    return levels.html === true && !isXml && !isShown && mode === "text" && pre === 0 && !isExempt;
  }

  /** Whether the minifier of the whole text will also minify that language here. */
  #sees(language: Language): boolean {
    const { mode, code, tag } = this.#at;
    if (language === "text") return true;
    if (language === "html") return !code && mode !== "code" && (mode !== "raw" || tag !== "script");
    if (language === "xml") return mode === "text";
    if (mode === "code") return code?.language === language;
    return code?.language === language && language !== "json" && this.language === "html" && !this.options.isXml;
  }

  #part(part: Part): Maybe<void> {
    const { language, pieces: given, isForced } = part;
    const { mode, tag } = this.#at;
    const isInHtml = language === "xml" && this.language === "html" && mode === "text" && !this.options.isXml;
    const pieces = isInHtml && !this.options.isShown ? asHtml(given) : given;
    const outer = this.#guarded;
    if (mode === "raw" && (tag === "script" || tag === "style")) this.#guarded = tag;
    else if (mode === "comment") this.#guarded = mode;
    return andThen(!isForced && this.#sees(language) ? this.add(pieces) : this.#alone({ ...part, pieces }), () => {
      this.#guarded = outer;
    });
  }

  /** Adds a part that must be minified by itself. */
  async #alone({ language, pieces, isForced }: Part): Promise<void> {
    const isShown = !isForced && (this.options.isShown || keepsBytes(this.#at));
    const levels = isForced ? atLeastOn(this.options.levels) : this.options.levels;
    const isInText = this.#at.mode === "text" || this.language === "text";
    const isXml = language === "xml" || (language === "html" && this.options.isXml && isInText);
    const options = { ...this.options, levels, isShown, isXml, isFragment: true, onHeld: undefined };
    for (const piece of readable(await minifyPieces(await flatten(pieces, language, options), language, options)))
      this.#flat(piece);
  }
}

/**
 * Lays nested pieces flat, as a text in that language. Each value is escaped for where it stands, and each include that
 * the text's own minifier will not see, such as CSS in a script, is minified alone.
 */
export function flatten(pieces: readonly Piece[], language: Language, options: TextOptions): Maybe<Flat[]> {
  const isJsx = language === "js" && pieces.some((piece) => "source" in piece && hasJsx(piece.source?.path ?? ""));
  const flattener = new Flattener(language, options, isJsx);
  return andThen(flattener.add(pieces), () => {
    if (disarmScriptUrls(flattener.flat, flattener.urlValues)) {
      const message = "a value would make a javascript: URL, so about:invalid is written in its place";
      options.note({ severity: "warning", message, offset: 0 });
    }
    return flattener.flat;
  });
}
