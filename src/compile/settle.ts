import type { Settings } from "../config/settings.ts";
import { type Authored, LONG, markup, type Part, type Piece, type Printed } from "../macros/pieces.ts";
import { compact } from "../markup/compact.ts";
import { entity, withoutNonXml } from "../markup/escape.ts";
import { escapeValue } from "../markup/escape-value.ts";
import { advance, beginnings, type Landing } from "../markup/landing.ts";
import type { Language } from "../source/file-types.ts";
import { withoutMarks } from "./editable.ts";
import { type Flat, type Manner, shrink } from "./shrink.ts";

/** The minifier reads these to decide what is safe, so it must see their real values. */
const TELLING = /^(?:class|id|style|type|rel|as|http-equiv|integrity|xml:space|encoding|contenteditable|on.*)$/;

/** A layout's text meets the same landing on every page, so it is scanned once. */
const scanned = new WeakMap<Authored, [from: Landing, to: Landing]>();

function isOpaque({ mode, attribute, quote, code, within }: Landing, text: string): boolean {
  if (mode === "value") return quote.trim() !== "" && !TELLING.test(attribute) && !/'sha\d|&#39;sha\d/.test(text);
  if (mode === "raw") return !code || (code === "json" && within === '"');
  return mode === "text";
}

/** What lands here is on show, is data for a script, or is exempt. */
const keepsBytes = ({ mode, code, pre, isExempt }: Landing): boolean =>
  isExempt || pre > 0 || mode === "text" || (mode === "raw" && !code);

const atLeastOn = (levels: Settings["levels"]) =>
  Object.fromEntries(Object.entries(levels).map(([type, level]) => [type, level || true])) as Settings["levels"];

class Settler {
  readonly flat: Flat[] = [];
  #at: Landing;
  /** An empty value stood where an unquoted attribute's value should start. */
  #owesValue = false;
  /** The `script` or `style` element that the include in hand must not close. */
  #guarded?: string;

  constructor(
    private readonly language: Language,
    private readonly manner: Manner,
  ) {
    this.#at = beginnings[language];
  }

  async add(pieces: readonly Piece[]): Promise<void> {
    for (const piece of pieces) {
      if (piece.kind === "part") await this.#part(piece);
      else if (piece.kind === "value") this.#value(piece);
      else if (piece.kind === "block") this.#block(piece.text);
      else this.#flat(piece as Flat);
    }
  }

  #flat(piece: Flat): void {
    if (piece.kind === "markup" || piece.kind === "raw") this.#authored(piece);
    else if (piece.kind === "finished") this.#finished(piece.text);
    else {
      this.flat.push(piece);
      if (this.#at.mode === "value" && !this.#at.quote) this.#at = { ...this.#at, quote: " " };
      this.#owesValue = false;
    }
  }

  #guard(text: string): string {
    if (!this.#guarded) return text;
    const safe = text.replace(this.#guarded === "script" ? /<(?=\/script)/gi : /<(?=\/style)/gi, "<\\");
    // Between `<!--` and `-->`, a start tag would take the element's end tag for itself.
    return this.#guarded === "script" && safe.includes("<!--") && this.#at.code
      ? safe.replace(/(?<=<)s(?=cript[\s/>])/gi, (letter) => `\\u00${letter === "s" ? 73 : 53}`)
      : safe;
  }

  /** Anywhere else, the comments that mark editable Markdown would show as text. */
  get #takesMarks(): boolean {
    const { isShown, isXml, isFragment } = this.manner;
    return this.#at.mode === "text" && !isShown && !isXml && !isFragment;
  }

  #authored(given: Authored): void {
    const bare = this.#takesMarks ? given : withoutMarks(given);
    const piece = this.#guarded ? { ...bare, text: this.#guard(bare.text) } : bare;
    if (this.#owesValue && piece.text) {
      this.#owesValue = false;
      if (/^(?:[\s>]|\/>)/.test(piece.text)) this.#authored(markup('""'));
    }
    this.flat.push(piece);
    const known = scanned.get(piece);
    const to = known?.[0] === this.#at ? known[1] : advance(this.#at, piece.text);
    if (piece.source && to !== known?.[1]) scanned.set(piece, [this.#at, to]);
    this.#at = to;
  }

  #finished(text: string, isValue = false): void {
    // A minifier may change the quotes around a stand-in in code, which only data can bear.
    const isData = text.length >= LONG && !isValue && (!this.#at.code || !/[^\w+/=%.:;,~-]/.test(text));
    const isHeld = isData || (isOpaque(this.#at, text) && /\S/.test(text));
    if (isHeld) this.flat.push({ kind: "finished", text: this.#guard(text) });
    else if (text) this.#authored(markup(text));
  }

  #value({ text, isJson }: Printed): void {
    const at = this.#at;
    let escaped = escapeValue(text, at, isJson);
    // A fragment may end up between quotes.
    if (this.manner.isFragment && at.mode === "text") escaped = escaped.replace(/["'`\\]/g, entity);
    if (this.manner.isXml && at.mode !== "code") {
      escaped = withoutNonXml(escaped);
      if (at.mode === "value") escaped = escaped.replace(/[\t\n]/g, entity);
    } else if (text[0] === "\n" && /^(?:pre|textarea)$/.test(at.tag)) {
      // Browsers drop a line break that directly follows these tags.
      const before = this.flat.at(-1);
      if (before?.kind === "markup" && before.text.endsWith(">")) escaped = `\n${escaped}`;
    }
    if (text === "" && at.mode === "value" && !at.quote) this.#owesValue = true;
    this.#finished(escaped, true);
  }

  #block(html: string): void {
    const { levels, isXml, isShown } = this.manner;
    const isDone =
      levels.html === true &&
      !isXml &&
      !isShown &&
      this.#at.mode === "text" &&
      this.#at.pre === 0 &&
      !this.#at.isExempt;
    if (isDone) this.flat.push({ kind: "finished", text: compact(html) });
    else this.#authored(markup(html));
  }

  /** Whether the host's minifier will take that language for its own here. */
  #sees(language: Language): boolean {
    const { mode, code, tag } = this.#at;
    if (language === "text") return true;
    if (language === "html") return !code && mode !== "code" && (mode !== "raw" || tag !== "script");
    if (language === "xml") return mode === "text";
    if (mode === "code") return code === language;
    return code === language && language !== "json" && this.language === "html" && !this.manner.isXml;
  }

  async #part({ language, pieces, isForced }: Part): Promise<void> {
    const { mode, tag } = this.#at;
    const outer = this.#guarded;
    if (mode === "raw" && (tag === "script" || tag === "style")) this.#guarded = tag;
    if (!isForced && this.#sees(language)) await this.add(pieces);
    else {
      const isShown = !isForced && (this.manner.isShown || keepsBytes(this.#at));
      const levels = isForced ? atLeastOn(this.manner.levels) : this.manner.levels;
      const isInText = mode === "text" || this.language === "text";
      const isXml = language === "xml" || (language === "html" && this.manner.isXml && isInText);
      const manner = { ...this.manner, levels, isShown, isXml, isFragment: true };
      for (const piece of await shrink(await settle(pieces, language, manner), language, manner)) this.#flat(piece);
    }
    this.#guarded = outer;
  }
}

/**
 * Lays nested pieces flat for a host in that language. Each value is escaped for where it lands, and each include that
 * the host's minifier will not see is minified alone.
 */
export async function settle(pieces: readonly Piece[], language: Language, manner: Manner): Promise<Flat[]> {
  const settler = new Settler(language, manner);
  await settler.add(pieces);
  return settler.flat;
}
