import { createReadStream } from "node:fs";
import { decoderFor, encodingNamed } from "../../../base/decode.ts";
import { fail, isSystemError, reasonOf } from "../../../base/diagnostic.ts";

export const HOW_TO_EXPORT = "in WordPress, choose Tools, Export, All content, and unpack the file if it is an archive";

const notAnExport = (path: string) => fail(`${path} is not a WordPress export`, HOW_TO_EXPORT);

function encodingOf(head: Buffer, given?: string): string {
  const start = head.toString("latin1", 0, 4096);
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (/^(?:\xff\xfe|<\0)/.test(start)) return "utf-16le";
  if (/^(?:\xfe\xff|\0<)/.test(start)) return "utf-16be";
  const declared = encodingNamed(/<\?xml\s[^>]*?encoding\s*=\s*["']([\w:.-]+)/.exec(start)?.[1] ?? "");
  return given ?? (declared && !declared.startsWith("utf-") ? declared : "utf-8");
}

/** The file's text in pieces that end at a `>`, so that no mark is cut in two. */
async function* piecesOf(path: string, encoding?: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = "";
  try {
    for await (const bytes of createReadStream(path)) {
      const isFirst = !decoder;
      decoder ??= decoderFor(encodingOf(bytes, encoding));
      const text = decoder.decode(bytes, { stream: true });
      if (isFirst && !/wordpress\.org\/export\/|<wp:wxr_version/.test(text)) throw notAnExport(path);
      const end = text.lastIndexOf(">") + 1;
      if (end > 0) yield rest + text.slice(0, end);
      rest = (end > 0 ? "" : rest) + text.slice(end);
    }
  } catch (error) {
    throw isSystemError(error) ? fail(`cannot read ${path}: ${reasonOf(error)}`) : error;
  }
  if (!decoder) throw notAnExport(path);
  yield rest;
}

interface Part {
  text: string;
  line: number;
  isItem: boolean;
}

const closers: Partial<Record<string, string>> = { "<![CDATA[": "]]>", "<!--": "-->" };

/** Each `<item>`, and the text between them. They are parsed one by one, so that damage to one cannot spread. */
export async function* partsOf(path: string, encoding?: string): AsyncGenerator<Part> {
  let part: Part = { text: "", line: 1, isItem: false };
  let awaited: string | undefined;
  for await (const piece of piecesOf(path, encoding)) {
    let done = 0;
    for (const { 0: mark, index } of piece.matchAll(/<!\[CDATA\[|\]\]>|<!--|-->|<\/?item\s*>/g)) {
      if (awaited) {
        if (mark === awaited) awaited = undefined;
      } else if (!mark.includes("item")) awaited = closers[mark];
      else {
        const isItem = mark[1] !== "/";
        const end = isItem ? index : index + mark.length;
        part.text += piece.slice(done, end);
        done = end;
        yield part;
        part = { text: "", line: part.line + part.text.split("\n").length - 1, isItem };
      }
    }
    part.text += piece.slice(done);
  }
  yield part;
}
