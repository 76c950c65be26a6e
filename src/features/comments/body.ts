// The body of a mail, without the files and other mails that it carries. postal-mime alone would join them all.

import { Splitter, type SplitterChunk } from "@zone-eu/mailsplit";
import { decodeHTML } from "entities/decode";
import PostalMime from "postal-mime";
import { scanTags, type Tag, valueOfAttribute } from "../../markup/tags.ts";
import { htmlToText } from "./html-to-text.ts";

export interface MailBody {
  /** Quoted mail is in `>` lines, also if it came as HTML. */
  text: string;
  isPlain?: boolean;
  /** Whether the mail's HTML marks a quote as coming from another mail. */
  hasCitation?: boolean;
}

type MimeNode = Extract<SplitterChunk, { type: "node" }>;
type MimePart = { node: MimeNode; content: Buffer[]; children: MimePart[] };

// Node 20 reads windows-1252 as Latin-1. HTML's numeric references give those codes their windows-1252 meaning.
export const asWindows1252 = (text = ""): string =>
  text.replace(/[\x80-\x9f]/g, (code) => decodeHTML(`&#${code.charCodeAt(0)};`));

async function splitParts(source: Buffer): Promise<MimePart | undefined> {
  const parts = new Map<MimeNode | false, MimePart>();
  const splitter = new Splitter({ ignoreEmbedded: true });
  splitter.end(source);
  for await (const chunk of splitter as AsyncIterable<SplitterChunk>) {
    if (chunk.type === "body") parts.get(chunk.node)?.content.push(chunk.value);
    if (chunk.type !== "node") continue;
    const part = { node: chunk, content: [], children: [] };
    parts.set(chunk, part);
    parts.get(chunk.parentNode)?.children.push(part);
  }
  return [...parts.values()][0];
}

function isCitation(tag: Tag): boolean {
  const has = (name: string, pattern: RegExp) => pattern.test(valueOfAttribute(tag, name) ?? "");
  return tag.name === "blockquote" && (has("type", /^cite$/i) || has("class", /(?:gmail|protonmail)_quote/));
}

function fromHtml(html: string): MailBody {
  const pieces: string[] = [];
  let [done, depth] = [0, 0];
  function take(end: number, isQuoted: boolean): void {
    const text = htmlToText(html.slice(done, end));
    pieces.push(isQuoted ? text.replace(/^/gm, "> ") : text);
    done = end;
  }
  for (const tag of scanTags(html)) {
    if (tag.name !== "blockquote" || (depth === 0 && !isCitation(tag))) continue;
    if (depth === 0) take(tag.start, false);
    depth += tag.closing ? -1 : 1;
    if (depth === 0) take(tag.end, true);
  }
  take(html.length, depth > 0);
  return { text: pieces.join("\n\n"), hasCitation: pieces.length > 1 };
}

/** Plain text is as it was typed, so it wins, unless only the HTML shows what is quoted. */
function bestOf(alternatives: MailBody[]): MailBody {
  const plain = alternatives.find(({ isPlain }) => isPlain);
  const citing = alternatives.find(({ hasCitation }) => hasCitation);
  const best = plain && /^>/m.test(plain.text) ? plain : (citing ?? plain ?? alternatives[0]);
  return { text: "", ...best, hasCitation: citing !== undefined };
}

async function readPart({ node, content, children }: MimePart): Promise<MailBody> {
  if (node.disposition === "attachment" || (node.filename && !node.root)) return { text: "" };
  if (node.multipart) {
    // The parts of a digest are mails, even if they name no type.
    const all = node.multipart === "digest" ? [] : await Promise.all(children.map(readPart));
    const bodies = all.filter(({ text }) => text.trim());
    if (node.multipart === "alternative") return bestOf(bodies);
    // Some mail programs split the text wherever a picture stands.
    return {
      text: bodies.map(({ text }) => text).join("\n\n"),
      isPlain: bodies.every(({ isPlain }) => isPlain),
      hasCitation: bodies.some(({ hasCitation }) => hasCitation),
    };
  }
  if ((node.contentType || "").startsWith("message/")) return { text: "" };
  const { text, html } = await PostalMime.parse(Buffer.concat([node.getHeaders(), ...content]));
  return html ? fromHtml(asWindows1252(html)) : { text: asWindows1252(text), isPlain: true };
}

/** The mail's own headers, and its body. */
export async function parseMail(source: Buffer) {
  const root = await splitParts(source);
  if (!root) throw new Error("the mail is empty");
  return { mail: await PostalMime.parse(root.node.getHeaders()), body: await readPart(root) };
}
