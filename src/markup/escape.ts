const named: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export const entity = (character: string): string => named[character] ?? `&#${character.charCodeAt(0)};`;

/** Safe in the text and the quoted attributes of both HTML and XML. */
export const escapeHtml = (text: string): string => text.replace(/[&<>"'\r]/g, entity);

/** `escapeHtml` with the names of all five of XML's entities. */
export const escapeXml = (text: string): string => escapeHtml(text).replaceAll("&#39;", "&apos;");

export const cssEscape = (character: string): string => `\\${character.codePointAt(0)?.toString(16)} `;

const unicodeEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Makes JSON safe inside a script element. */
export const escapeJson = (json: string): string => json.replace(/[<>&\u2028\u2029]/g, unicodeEscape);

/** Safe between any of JavaScript's quotes, in its comments, and inside a script element. */
export const escapeJs = (text: string): string =>
  escapeJson(JSON.stringify(text).slice(1, -1)).replace(/['`]|\$(?=\{|$)|(?<=\*)\//g, unicodeEscape);

/** Plain backslash escapes, for a quoted string in a language that may not know `\u`. */
export const escapeString = (text: string): string =>
  text.replace(/[\\"'\n\r\t]/g, (mark) => (mark === "'" ? "\\'" : JSON.stringify(mark).slice(1, -1)));

// biome-ignore lint/suspicious/noControlCharactersInRegex: XML has no way to write them
const NOT_IN_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

export const withoutNonXml = (text: string): string => text.replace(NOT_IN_XML, "\ufffd");
