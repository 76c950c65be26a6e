import type { Hooks } from "../../src/translate/types.ts";

/** Stand-ins for a page's macro results. */
export const block = "wby0x1z";
export const markup = "wby0x12z";
export const number = "wby0x3z";

export const hooks: Hooks = {
  link: (url) => url.replace(/\.(?:md|gmi)\b/, ".html"),
  code: (text) => text.replaceAll(markup, "<i>&amp;</i>").replaceAll(block, "<hr>").replaceAll(number, "7"),
  isBlock: (line) => line === block,
};
