import { TextCache } from "../base/memo.ts";
import { inCss } from "./references/css.ts";
import { inHtml } from "./references/html.ts";
import { inScript } from "./references/js.ts";
import { inManifest } from "./references/json.ts";
import type { ChangeUrl, Reference } from "./references/kinds.ts";
import { forEachTag, PLAIN } from "./tags.ts";

export { isUrlAttribute, TEMPLATE_EXPRESSION } from "./references/html.ts";
export type { ChangeUrl, Reference, UrlKind } from "./references/kinds.ts";

/** Where URLs stand in each kind of file. All that finds, moves or checks a URL goes through this table. */
const table = {
  html: { names: /\.(?:html?|xhtml|svg)$/i, rewrite: inHtml },
  css: { names: /\.css$/i, rewrite: inCss },
  js: { names: /\.[mc]?js$/i, rewrite: inScript },
  manifest: { names: /\.webmanifest$|(?:^|[/_.-])manifest\.json$/i, rewrite: inManifest },
};

export type UrlSyntax = keyof typeof table;

/** How a file writes its URLs. Nothing if it holds none that webby can tell. */
export const urlSyntaxOf = (path: string): UrlSyntax | undefined =>
  (Object.keys(table) as UrlSyntax[]).find((syntax) => table[syntax].names.test(path));

/** Passes each URL through `change`, and leaves all else as it is. `withData` adds what may be one, of the kind `data`. */
export const rewriteUrls = (text: string, syntax: UrlSyntax, change: ChangeUrl, withData = false): string =>
  table[syntax].rewrite(text, (url, found) => (withData || found.kind !== "data" ? change(url, found) : url), 0);

export const rewriteHtmlUrls = (html: string, change: ChangeUrl): string => rewriteUrls(html, "html", change);
export const rewriteCssUrls = (css: string, change: ChangeUrl): string => rewriteUrls(css, "css", change);

function referencesIn(text: string, syntax: UrlSyntax): Reference[] {
  const found: Reference[] = [];
  const note: ChangeUrl = (url, reference) => {
    found.push(reference);
    return url;
  };
  rewriteUrls(text, syntax, note, true);
  return found;
}

/** Pages share most of their tags, so each is read once. */
const byTag = new TextCache<Reference[]>(300_000);
const referencesOfTag = (tag: string) => referencesIn(tag, "html");

/** In HTML, the references in the tags that `skips` matches may be left out. */
export function findReferences(text: string, syntax: UrlSyntax, withData = false, skips = PLAIN): Reference[] {
  // Only in a template does a tag's meaning depend on those before it.
  const isByTag = syntax === "html" && !/<template/i.test(text);
  const found = isByTag ? [] : referencesIn(text, syntax);
  if (isByTag) {
    forEachTag(text, skips, (tag, start) => {
      // A spread would give each copy a shape of its own, which is slow in V8.
      for (const each of byTag.get(tag, referencesOfTag))
        found.push(Object.assign({}, each, { offset: start + each.offset }));
    });
  }
  return withData ? found : found.filter(({ kind }) => kind !== "data");
}
