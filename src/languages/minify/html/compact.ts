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

const TIGHT = /<[a-z][a-z\d]* [^>]*>|["']/g;

/** Undoes `compact`. */
export const loosen = (html: string): string =>
  html.replace(TIGHT, (found) =>
    found[0] === "<"
      ? found.replace(/="[^"]*"|=([^\s>]+)/g, (whole, bare) => (bare ? `="${bare}"` : whole))
      : entity(found),
  );
