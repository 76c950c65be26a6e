import { cssEscape, entity, escapeHtml, escapeJs, escapeJson } from "./escape.ts";
import type { EscapeContext } from "./escape-context.ts";
import { isInJsx } from "./js-tokens.ts";

function isBalanced(text: string): boolean {
  let open = 0;
  for (const [mark] of text.matchAll(/[()[\]]/g)) {
    open += mark === "(" || mark === "[" ? 1 : -1;
    if (open < 0) return false;
  }
  return open === 0;
}

function escapeCss(text: string, within: string): string {
  if (within === "url(") return text.replace(/[\s"'()\\<>&{]/g, cssEscape);
  if (within === "/*") return text.replace(/[<>&*{]/g, cssEscape);
  // Sass would run what follows `#{`.
  if (within) return text.replace(/["'\\]/g, "\\$&").replace(/[\n\r\f<>&]|(?<=^|#)\{/g, cssEscape);
  // Outside a string it may be any one value, such as a colour or a list of fonts, but cannot end its declaration.
  const rest = text.replace(/"[^"\n\r\f\\]*"|'[^'\n\r\f\\]*'/g, "");
  const isOneValue = !/["'\\{};]|\/\*/.test(rest) && isBalanced(rest);
  return text.replace(isOneValue ? /[<&]/g : /["'\\{};()[\]*<&]/g, cssEscape);
}

function escapeForCode(text: string, { code, mode, attribute }: EscapeContext, isJson: boolean): string {
  if (!code) return text;
  const { language, within } = code;
  if (language === "css") return escapeCss(text, within);
  // JSX trims the white space at the ends of lines, but not that in entities.
  if (isInJsx(within)) return text.replace(/[\s&<>{}"'`\\/=]/g, entity);
  // A `javascript:` URL is percent-decoded before it runs. Outside a string, the value is the URL's own text.
  if (mode === "value" && attribute === "href") return within ? escapeJs(text).replaceAll("%", "%25") : text;
  if (language === "json" && mode === "code") return isJson && !within ? text : JSON.stringify(text).slice(1, -1);
  if (within === "/" || within === "/[") return escapeJs(text).replaceAll("/", "\\/");
  return isJson && !within ? escapeJson(text) : escapeJs(text);
}

/** Text that reads back as `text` where it lands. JSON stays JSON in a script, unless it is inside a string. */
export function escapeValue(text: string, at: EscapeContext, isJson = false): string {
  const code = escapeForCode(text, at, isJson);
  switch (at.mode) {
    case "code":
      return code;
    case "raw":
      return at.code ? code : escapeHtml(code);
    case "cdata":
      return code.replace(/\](?=\]>|\]?$)|^(?=\]?>)/g, "$&]]><![CDATA[");
    case "comment":
      return code.replace(/[&<>]|-(?=-|$)|^-/g, entity);
    case "tag":
      return code.replace(/[\s&<>"'`=/!?]/g, entity);
    case "value":
      if (at.quote.trim() === "") return code.replace(/[\t\n\f\r &<>"'`=]/g, entity);
      return escapeHtml(at.attribute === "srcdoc" ? escapeHtml(code) : code);
    case "text":
      return code.replace(/[&<>\r]/g, entity);
  }
}
