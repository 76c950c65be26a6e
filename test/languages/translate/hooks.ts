/** Placeholders for a page's macro results. */
export const block = "wby0q1z";
export const markup = "wby0q12z";
export const number = "wby0q3z";

export const hooks = {
  link: (url) => url.replace(/\.(?:md|gmi)\b/, ".html"),
  code: (text) => text.replaceAll(markup, "<i>&amp;</i>").replaceAll(block, "<hr>").replaceAll(number, "7"),
  hasPlaceholders: true,
  mayLinkToSource: () => true,
  isBlock: (line) => line === block,
};
