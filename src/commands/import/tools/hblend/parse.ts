import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";

export interface Tag {
  /** In lower case. A comment has none. */
  name?: string;
  words: string[];
  attributes: Map<string, string>;
  written: string;
  at: Span;
}

const BARE = String.raw`(?:(?!\]\])\S)*`;
const NAME = new RegExp(BARE, "y");
const PART = new RegExp(
  String.raw`\s*(?:(?<end>\]\])|(?=\S)(?<word>(?:(?!\]\])[^\s:=])*)` +
    String.raw`(?:\s*[:=]\s*(?:(?<quoted>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|(?<bare>${BARE})))?)`,
  "ys",
);

/** Nothing if it is never closed. */
function readTag(source: Source, offset: number): Tag | undefined {
  const { text } = source;
  const tag: Tag = { words: [], attributes: new Map(), written: "", at: { source, offset } };
  if (/\s/.test(text[offset + 2] ?? "")) {
    const end = text.indexOf("]]", offset);
    return end < 0 ? undefined : { ...tag, written: text.slice(offset, end + 2) };
  }
  NAME.lastIndex = offset + 2;
  const name = NAME.exec(text)?.[0].toLowerCase();
  PART.lastIndex = NAME.lastIndex;
  for (let part = PART.exec(text); part; part = PART.exec(text)) {
    const { end, word = "", quoted, bare } = part.groups ?? {};
    if (end) return { ...tag, name, written: text.slice(offset, PART.lastIndex) };
    const value = quoted?.slice(1, -1).replace(/\\([\\'"])/g, "$1") ?? bare;
    if (value === undefined) tag.words.push(word);
    else tag.attributes.set(word, value);
  }
  return undefined;
}

/** Text and tags, without comments. A `content` file may be any text, so there an unclosed `[[` is no mistake. */
export function parseTags(source: Source, isContent = false): (string | Tag)[] {
  const { text } = source;
  const nodes: (string | Tag)[] = [];
  let from = 0;
  for (let offset = text.indexOf("[["); offset >= 0; offset = text.indexOf("[[", from)) {
    const tag = readTag(source, offset);
    if (!tag && isContent) break;
    if (!tag) {
      const hint = "end it with ]], or put [[noparse]] above it";
      throw new Mistake("this tag is never closed", { at: { source, offset }, hint });
    }
    nodes.push(text.slice(from, offset));
    from = offset + tag.written.length;
    if (tag.name === "noparse") break;
    if (tag.name !== undefined) nodes.push(tag);
  }
  return [...nodes, text.slice(from)];
}
