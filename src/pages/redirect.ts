import type { Output } from "../graph/job.ts";
import { escapeHtml } from "../markup/escape.ts";
import { addressOf, relativeUrl } from "../source/addresses.ts";

/** A small page at `path` that leads to an address. The script keeps the fragment, which a refresh drops. */
export function redirectPage(path: string, address: string): Output {
  const url = escapeHtml(relativeUrl(address, addressOf(path)));
  const content = [
    "<!doctype html><meta charset=utf-8><title>Moved</title><meta name=robots content=noindex>",
    `<link rel=canonical href="${url}"><meta http-equiv=refresh content="0;url=${url}"><a href="${url}">${url}</a>`,
    "<script>location.replace(document.links[0].href+location.hash)</script>",
  ].join("");
  return { path, content, isRedirect: true };
}
