/** Licences, server-side includes, conditional comments, Knockout's bindings, and what only looks like a comment. */
export const isMeaningful = (comment: string): boolean =>
  /^<!--(?:[!#]|esi|\[if\s|\s*\/?ko\b)|^(?!<!--)|\[endif\]-->$|(?<!>)$/.test(comment) || comment === "<!-->";

/** Whether minifying is off after this comment, if it is one that switches it. */
export function switchesOff(comment: string, off: boolean): boolean | undefined {
  const word = /^<!--\s*(minify:off|minify:on|htmlmin:ignore)\s*-->$/.exec(comment)?.[1];
  return word === "htmlmin:ignore" ? !off : word ? word === "minify:off" : undefined;
}
