import type { Hooks } from "../../../src/languages/translate/types.ts";

/** Placeholders for a page's macro results. */
export const block = "wby0q1z";
export const markup = "wby0q12z";
export const number = "wby0q3z";

export const hooks: Hooks = {
  link: (url) => url.replace(/\.(?:md|gmi)\b/, ".html"),
  code: (text) => text.replaceAll(markup, "<i>&amp;</i>").replaceAll(block, "<hr>").replaceAll(number, "7"),
  isBlock: (line) => line === block,
};
