import { byStart } from "../../../markup/splice.ts";
import { holdsCdataMark, isLicence } from "../kept-comments.ts";
import { type Lexed, spelling } from "./read.ts";

export const LINE_BREAK = /[\n\r\u2028\u2029]/;

const isKept = (comment: string) => comment.startsWith("#!") || isLicence(comment) || holdsCdataMark(comment);

const isOperator = (token: string) => /^[-+*/%&|^~!<>=?]+$/.test(token);

/** Removes comments and white space only. A line break stays wherever it could stand for a semicolon. */
export function plainScript(script: Lexed): string {
  const kept = script.comments.filter((comment) => isKept(spelling(script, comment)));
  const parts = [...script.tokens, ...kept].sort(byStart);
  let text = "";
  let last = "";
  let end = 0;
  for (const part of parts) {
    const next = spelling(script, part);
    if (text && part.start > end) text += separator(last, script.text.slice(end, part.start), next);
    text += next;
    last = next;
    end = part.end;
  }
  return withoutCdataEnd(parts.at(-1)?.type === "Line" ? `${text}\n` : text, script);
}

/** `a[b[0]] > 1` needs its space in XML. Where the source had no `]]>`, no string or comment can have one. */
export function withoutCdataEnd(code: string, source: Lexed): string {
  return source.text.includes("]]>") ? code : code.replaceAll("]]>", "]] >");
}

function separator(last: string, gap: string, next: string): string {
  if (/^(?:\/\/|#!|<!--|-->)/.test(last)) return "\n";
  if (/^[{([,;]$/.test(last) || /^[})\],;]$/.test(next)) return "";
  if (last.endsWith("=") && isOperator(last) && !/^[=>]/.test(next)) return "";
  if (LINE_BREAK.test(gap)) return "\n";
  if (/^[})\]:]$/.test(last) || /^[{([:]$/.test(next)) return "";
  // Two words, or two operators, could run together. So could a number and a dot, or a regex and a word.
  return isOperator(last) !== isOperator(next) && !/^[/.]./.test(last) && !/^[/.]./.test(next) ? "" : " ";
}
