import type { EscapeContext } from "../../markup/escape-context.ts";
import { isScriptUrl } from "../../markup/script-url.ts";
import type { Flat } from "./placeholders.ts";

/** A value in an attribute that may hold a URL: its index among the pieces, and where it stands. */
export interface UrlValue {
  index: number;
  at: EscapeContext;
}

/** Browsers go nowhere for this URL. */
const INERT: Flat = { kind: "finished", text: "about:invalid" };

const textOf = (piece?: Flat): string => (piece && "text" in piece ? piece.text : "./");

/** The attribute's value in front of a piece. */
function valueBefore(flat: readonly Flat[], { index, at: { quote } }: UrlValue): string {
  let text = "";
  while (quote && index > 0) {
    const earlier = textOf(flat[--index]);
    const start = quote === " " ? earlier.search(/(?<=\s[^\s=]*\s*=\s*)\S*$/) : earlier.lastIndexOf(quote) + 1 || -1;
    text = earlier.slice(Math.max(0, start)) + text;
    if (start >= 0) break;
  }
  return text;
}

/** Replaces each value that would make a `javascript:` URL, alone or with the text around it. Tells whether there was one. */
export function disarmScriptUrls(flat: Flat[], values: readonly UrlValue[]): boolean {
  let isFound = false;
  for (const value of values) {
    const { index, at } = value;
    let text = valueBefore(flat, value);
    // The author wrote this script, and the value is escaped for it.
    if (isScriptUrl(at.attribute, text) === true && at.attribute !== "values") continue;
    let verdict: boolean | "maybe" = "maybe";
    for (let next = index; verdict === "maybe"; next++) {
      text += textOf(flat[next]);
      verdict = isScriptUrl(at.attribute, text);
    }
    if (verdict) [flat[index], isFound] = [INERT, true];
  }
  return isFound;
}
