/** Licences, server-side includes, conditional comments, Knockout's bindings, and what only looks like a comment. */
export const isMeaningful = (comment: string): boolean =>
  /^<!--(?:[!#]|esi|\[if\s|\s*\/?ko\b)|^(?!<!--)|\[endif\]-->$|(?<!>)$/.test(comment) || comment === "<!-->";
