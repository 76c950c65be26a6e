import type { Output } from "../graph/job.ts";
import { escapeHtml } from "../markup/escape.ts";
import { addressOf, relativeUrl } from "../source/addresses.ts";

/**
 * A small page at `path` that leads to an address. The script keeps the fragment, which a refresh drops. Search engines
 * want the canonical link to be absolute, which it is if the site's address `root` is known.
 */
export function redirectPage(path: string, address: string, root?: string): Output {
  const url = escapeHtml(relativeUrl(address, addressOf(path)));
  const canonical = root ? escapeHtml(root + address) : url;
  const content = [
    "<!doctype html><meta charset=utf-8><title>Moved</title><meta name=robots content=noindex>",
    `<link rel=canonical href="${canonical}"><meta http-equiv=refresh content="0;url=${url}"><a href="${url}">${url}</a>`,
    "<script>location.replace(document.links[0].href+location.hash)</script>",
  ].join("");
  return { path, content, isRedirect: true };
}
