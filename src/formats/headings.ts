const FENCE = /^ {0,3}(?<fence>`{3,}|~{3,})[\s\S]*?(?:^ {0,3}\k<fence>|(?![\s\S]))/.source;
const INERT = /<!--[\s\S]*?(?:-->|(?![\s\S]))|^<(?<raw>script|style|pre)\b[\s\S]*?(?:<\/\k<raw>|(?![\s\S]))/.source;
const HEADING = /^ {0,3}#{1,6}[ \t].*|^(?![-*+>] ) {0,3}[^\s<].*\n {0,3}(?:=+|-+)[ \t]*$|^ {0,3}<h[1-6][\s>].*/.source;

/** Each also matches code and comments, so that a heading inside them is passed over. */
export const headingPatterns = {
  markdown: new RegExp(`${FENCE}|${INERT}|(?<heading>${HEADING})`, "gm"),
  gemtext: /^```[\s\S]*?(?:^```|(?![\s\S]))|(?<heading>^#.*)/gm,
  textile: /(?<heading>^h[1-6][^.\n]*\. .*)/gm,
};
