import type * as MultiByte from "@exodus/bytes/multi-byte.js";
import type * as SingleByte from "@exodus/bytes/single-byte.js";
import { Mistake } from "../../base/diagnostic.ts";
import { loadLibrary } from "../../base/library.ts";
import { quietly } from "../../base/quietly.ts";

const MULTI_BYTE = ["big5", "euc-jp", "euc-kr", "gb18030", "gbk", "iso-2022-jp", "shift_jis"];

/** The way back from text to bytes. It refuses a character that the encoding lacks. */
export function encoderFor(encoding: string, path: string): (text: string) => Buffer {
  if (encoding === "utf-8") return (text) => Buffer.from(text);
  if (encoding === "utf-16le") return (text) => Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return (text) => Buffer.from(text, "utf16le").swap16();
  const encode = MULTI_BYTE.includes(encoding)
    ? (loadLibrary("@exodus/bytes/multi-byte.js") as typeof MultiByte).createMultibyteEncoder(encoding)
    : (loadLibrary("@exodus/bytes/single-byte.js") as typeof SingleByte).createSinglebyteEncoder(encoding);
  const attempt = (text: string) => quietly(() => Buffer.from(encode(text)));
  return (text) => {
    const bytes = attempt(text);
    if (bytes) return bytes;
    const lacking = [...text].find((character) => !attempt(character));
    throw new Mistake(`${path} is in ${encoding}, in which webby cannot write "${lacking}"`);
  };
}
