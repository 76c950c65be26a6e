import { isUtf8 } from "node:buffer";
import type * as Standard from "@exodus/bytes/encoding.js";
import { Mistake, type Source } from "./diagnostic.ts";
import { loadLibrary } from "./library.ts";
import { lazy } from "./memo.ts";
import { quietly } from "./quietly.ts";

/** Node's own decoders differ from a browser's for several legacy encodings, and lack some. */
const standard = lazy((): typeof Standard => loadLibrary("@exodus/bytes/encoding.js"));

/** A decoder that follows the Encoding Standard. It throws on a label that browsers do not know. */
export const decoderFor = (label: string, options?: { fatal: boolean }): InstanceType<typeof TextDecoder> =>
  new (standard().TextDecoder)(label, options);

/** Where each file type states its own encoding. The last group is the name. */
const declarations: Record<string, RegExp> = {
  // A comment must stop at its first end, or a page without a declaration tries every way to group its comments.
  html: /^((?:<!--(?:(?!-->)[\s\S])*-->|<(?!!--)|[^<])*?<meta\s[^>]*?charset\s*=\s*["']?)([\w:.-]+)/i,
  xml: /^(<\?xml\s[^>]*?encoding\s*=\s*["'])([\w:.-]+)/,
  css: /^(@charset\s+["'])([\w:.-]+)/i,
};
declarations.scss = declarations.sass = declarations.css as RegExp;

const HEAD = 4096;

/** The standard name of an encoding, if browsers know it. */
export function encodingNamed(label: string): string | undefined {
  // Nearly every page declares this one, and is spared the library.
  if (/^utf-?8$/i.test(label)) return "utf-8";
  const name = standard().normalizeEncoding(label);
  // Browsers show no text at all for the labels of `replacement`.
  return name && name !== "replacement" ? name : undefined;
}

function markedEncoding(bytes: Buffer): string | undefined {
  const { 0: a, 1: b, 2: c, 3: d } = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows as ASCII with every other byte zero.
  const isAscii = (byte = 0) => byte >= 9 && byte < 127;
  if (b === 0 && d === 0 && isAscii(a) && isAscii(c)) return "utf-16le";
  if (a === 0 && c === 0 && isAscii(b) && isAscii(d)) return "utf-16be";
  return undefined;
}

export const decodeAs = (bytes: Uint8Array, encoding: string): string => decoderFor(encoding).decode(bytes);

export function isBinary(bytes: Buffer): boolean {
  const marked = markedEncoding(bytes);
  if (!marked && isUtf8(bytes)) return bytes.includes(0) || bytes.toString("latin1", 0, 5) === "%PDF-";
  const head = marked ? decodeAs(bytes.subarray(0, HEAD), marked) : bytes.toString("latin1", 0, HEAD);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: no text in any encoding holds these
  return /[\0-\x08\x0e-\x19\x1c-\x1f]|^%PDF-/.test(head);
}

function notUtf8(bytes: Buffer, path: string): Mistake {
  const lossy = bytes.toString();
  const again = Buffer.from(lossy);
  const text = withLineFeeds(lossy);
  const firstInvalid = bytes.findIndex((byte, at) => byte !== again[at]);
  const before = bytes.toString("utf8", 0, Math.max(0, firstInvalid));
  return new Mistake("this file is not UTF-8, and declares no other known encoding", {
    at: { source: { path, text }, offset: Math.min(withLineFeeds(before).length, text.length) },
    hint: 'save it as UTF-8, or name its encoding in the config, such as encoding = "windows-1252"',
  });
}

/** A browser shows U+FFFD for such bytes and goes on, and so does a build. */
function invalidBytes(bytes: Buffer, encoding: string, source: Source): Mistake[] {
  const offset = source.text.indexOf("\ufffd");
  // Some encodings can hold that character itself.
  if (offset < 0 || quietly(() => decoderFor(encoding, { fatal: true }).decode(bytes))) return [];
  const hint = "check that this is the file's encoding, or type the character again";
  const message = `these bytes are not valid ${encodingNamed(encoding)}, so they become \ufffd`;
  return [new Mistake(message, { at: { source, offset }, hint })];
}

export const withLineFeeds = (text: string): string => (text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text);

/** A file's encoding. Nothing for plain UTF-8, or if nothing tells. */
export function encodingOf(bytes: Buffer, options: { type?: string; encoding?: string }): string | undefined {
  const marked = markedEncoding(bytes);
  // Legacy text is next to never valid UTF-8, but ISO-2022-JP is all ASCII and escapes.
  if (marked || (isUtf8(bytes) && !(bytes.includes(0x1b) && bytes.includes("\x1b$B")))) return marked;
  const declared = encodingNamed(declarations[options.type ?? ""]?.exec(bytes.toString("latin1", 0, HEAD))?.[2] ?? "");
  return declared && !declared.startsWith("utf-") ? declared : options.encoding;
}

/**
 * The one place where bytes become text: no byte-order mark, line feeds only, and any declaration now says UTF-8.
 * `type` is the file's type, which tells where a declaration may stand.
 */
export function decode(bytes: Buffer, path: string, options: { type?: string; encoding?: string } = {}): Source {
  if (isBinary(bytes)) {
    if (/^(?:fffe0000|0000feff)/.test(bytes.toString("hex", 0, 4)))
      throw new Mistake(`${path} is in UTF-32`, { hint: "save it as UTF-8" });
    throw new Mistake(`${path} is a binary file`, { hint: "embed it with #!INCLUDE_BASE64, or copy it" });
  }
  const pattern = declarations[options.type ?? ""];
  const encoding = encodingOf(bytes, options);
  if ((encoding ?? "utf-8") === "utf-8" && !isUtf8(bytes)) throw notUtf8(bytes, path);

  let text = withLineFeeds(encoding ? decodeAs(bytes, encoding) : bytes.toString());
  const [whole, before, label] = pattern?.exec(text.slice(0, HEAD)) ?? [];
  if (whole && label && (encodingNamed(label) ?? "utf-8") !== "utf-8")
    text = `${before}utf-8${text.slice(whole.length)}`;
  const source: Source = { path, text, undeclared: encoding !== undefined && !label };
  if (encoding) source.warnings = invalidBytes(bytes, encoding, source);
  return source;
}
