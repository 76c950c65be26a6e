import { loadLibrary } from "../base/library.ts";
import { lazy } from "../base/memo.ts";

// Unpacking the table of names takes milliseconds, which a build that meets no entity is spared.
const library = lazy((): typeof import("entities/decode") => loadLibrary("entities/decode"));

export const decodeHTML = (text: string): string => (text.includes("&") ? library().decodeHTML(text) : text);

export const decodeHTMLAttribute = (text: string): string =>
  text.includes("&") ? library().decodeHTMLAttribute(text) : text;
