/** A tag with one attribute that needs no quotes, which most are; any other tag with attributes; or a quote. */
const LOOSE = /(<[a-z][a-z\d]* [a-z]+=)"([^\s'`=<>"]+)">|<[a-z][a-z\d]* [^>]*>|&quot;|&#39;/g;

/** Drops the quotes and entities that HTML does not need from what marked wrote. */
export const compact = (html: string): string =>
  html.replace(LOOSE, (found, start?: string, only?: string) => {
    if (start) return `${start}${only}>`;
    if (found[0] === "&") return found === "&quot;" ? '"' : "'";
    return found.replace(/="([^"]*)"(?=[ >])/g, (whole, value) => (/^[^\s'`=<]+$/.test(value) ? `=${value}` : whole));
  });
