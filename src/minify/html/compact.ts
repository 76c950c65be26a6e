/** Drops the quotes and entities that HTML does not need from what marked wrote. */
export const compact = (html: string): string =>
  html.replace(/<[a-z][a-z\d]* [^>]*>|&quot;|&#39;/g, (found) => {
    if (found[0] === "&") return found === "&quot;" ? '"' : "'";
    return found.replace(/="([^"]*)"(?=[ >])/g, (whole, value) => (/^[^\s'`=<]+$/.test(value) ? `=${value}` : whole));
  });
