import { addressOf, relativeUrl } from "../../base/addresses.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import type { Project } from "../../config/project.ts";
import type { Output } from "../../engine/job.ts";
import { escapeHtml } from "../../markup/escape.ts";

/**
 * A small page at `path` that leads to an address. The script keeps the fragment, which a refresh drops. Search engines
 * want the canonical link to be absolute, which it is if the site's address is known.
 */
export function redirectPage(path: string, address: string, project: Project, suffix = ""): Output {
  const url = relativeUrl(address, addressOf(path)) + suffix;
  const { rootUrl } = siteUrlsOf(project);
  return redirectToUrl(path, url, rootUrl ? rootUrl + address : url);
}

export function redirectToUrl(path: string, to: string, absolute = to): Output {
  const [url, canonical] = [escapeHtml(to), escapeHtml(absolute)];
  const content = [
    "<!doctype html><meta charset=utf-8><title>Moved</title><meta name=robots content=noindex>",
    `<link rel=canonical href="${canonical}"><meta http-equiv=refresh content="0;url=${url}">`,
    `<p>Redirecting… <a href="${url}">${url}</a></p>`,
    `<script>location.replace(document.links[0].href${to.includes("#") ? "" : "+location.hash"})</script>`,
  ].join("");
  return { path, content, isRedirect: true };
}
