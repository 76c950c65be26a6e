import { entity } from "../../../markup/escape.ts";

/** A tag with one attribute that needs no quotes, which most are; any other tag with attributes; or a quote. */
const LOOSE = /(<[a-z][a-z\d]* [a-z]+=)"([^\s'`=<>"]+)">|<[a-z][a-z\d]* [^>]*>|&quot;|&#39;/g;

/** Drops the quotes and entities that HTML does not need from what a translator wrote. */
export const compact = (html: string): string =>
  html.replace(LOOSE, (found, start?: string, only?: string) => {
    if (start) return `${start}${only}>`;
    if (found[0] === "&") return found === "&quot;" ? '"' : "'";
    return found.replace(/="([^\s'`=<"]+)"(?=[ >])/g, "=$1");
  });

const isInText = (html: string, name: string, pattern: RegExp): boolean => html.includes(name) && pattern.test(html);

/** The quotes that stand between its tags as entities. */
export const escapedQuotesIn = (html: string): string =>
  (isInText(html, "&quot;", />[^<]*?&quot;/) ? '"' : "") + (isInText(html, "&#39;", />[^<]*?&#39;/) ? "'" : "");

const TIGHT = /<[a-z][a-z\d]* [^>]*>|["']/g;

/** Undoes `compact`, given the quotes that were `escaped`. */
export const loosen = (html: string, escaped: string): string =>
  html.replace(TIGHT, (found) => {
    if (found[0] !== "<") return escaped.includes(found) ? entity(found) : found;
    return found.replace(/="[^"]*"|=([^\s>]+)/g, (whole, bare) => (bare ? `="${bare}"` : whole));
  });
