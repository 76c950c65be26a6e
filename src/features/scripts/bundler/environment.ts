import { scanScript } from "../../../markup/js-tokens.ts";

const READ = /(?<![\w$.])(?:process\.env\b(?:\??\.|)|import\.meta\.env\.)([\w$]*)/g;
/** The script finds out where it runs, or has a `process` of its own. */
const TAKES_CARE =
  /\btypeof\s+(?:process|module|exports|require|window)\b|\b(?:const|let|var|import|function)\s+process\b|\.process\s*=[^=]/;

/** Where a script reads the environment, which in a browser throws. */
export function environmentReads(code: string): { text: string; name: string; offset: number }[] {
  if (!code.includes(".env") || TAKES_CARE.test(code)) return [];
  const reads = [...code.matchAll(READ)];
  const texts = reads.length > 0 ? [...scanScript(code)] : [];
  return reads
    .filter(({ index }) => !texts.some(({ start, end }) => start <= index && index < end))
    .map(({ 0: text, 1: name = "", index: offset }) => ({ text, name, offset }));
}
