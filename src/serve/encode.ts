import { convert } from "../source/decode.ts";
import { Mistake } from "../source/diagnostic.ts";

/** Node has only decoders for legacy encodings, so this asks one what each byte and each pair of bytes means. */
function tableOf(encoding: string): Map<string, number[]> {
  const table = new Map<string, number[]>();
  function learn(...bytes: number[]): boolean {
    const text = convert(Uint8Array.from(bytes), encoding);
    const isCharacter = text.length === 1 && text !== "\ufffd";
    if (isCharacter && !table.has(text)) table.set(text, bytes);
    return isCharacter;
  }
  const every = Array.from({ length: 256 }, (_, byte) => byte);
  for (const lead of every.filter((byte) => !learn(byte))) for (const byte of every) learn(lead, byte);
  return table;
}

/** The way back from text to bytes. It refuses a character that the encoding lacks. */
export function encoderFor(encoding: string, path: string): (text: string) => Buffer {
  if (encoding === "utf-8") return (text) => Buffer.from(text);
  if (encoding === "utf-16le") return (text) => Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return (text) => Buffer.from(text, "utf16le").swap16();
  const table = tableOf(encoding);
  function bytesOf(character: string): number[] {
    const bytes = table.get(character);
    if (bytes) return bytes;
    throw new Mistake(`${path} is in ${encoding}, in which webby cannot write "${character}"`);
  }
  return (text) => Buffer.from([...text].flatMap(bytesOf));
}
