/** Whether a CSS or JavaScript comment, given with its delimiters, is marked as a licence. */
export function isLicence(comment: string): boolean {
  return /^\/[/*]\**!|@(?:licen[cs]e|preserve|copyright|cc_on)|SPDX-License-Identifier/i.test(comment);
}

/** An XML parser sees these marks even in a comment, which is how XHTML pages hide them. */
export function holdsCdataMark(comment: string): boolean {
  return comment.includes("<![CDATA[") || comment.includes("]]>");
}
