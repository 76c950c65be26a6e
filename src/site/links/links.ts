import { splitUrl } from "../../base/addresses.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import type { Project } from "../../config/project.ts";
import {
  findReferences,
  rewriteUrls,
  TEMPLATE_EXPRESSION,
  type UrlKind,
  type UrlSyntax,
} from "../../markup/references.ts";
import type { Url } from "../../template/pieces.ts";
import { type Flat, transform } from "../../template/text/placeholders.ts";
import { type Location, urlFrom } from "../pages/location.ts";

/** A URL that an author wrote, cut before its query and fragment. `text` is all that it stands in. */
export interface AuthoredUrl {
  path: string;
  suffix: string;
  kind: UrlKind;
  text: string;
}

/**
 * Passes the author's URLs within the site through `redirect`, which gives a new path or nothing. A full URL counts as
 * one from the root if it starts with `origin`. `withData` adds the values of `data-*` attributes that may be URLs.
 */
export function relink(
  flat: Flat[],
  syntax: UrlSyntax,
  redirect: (link: AuthoredUrl) => Promise<Url | string | undefined>,
  { origin, withData }: { origin?: string; withData?: boolean } = {},
): Promise<Flat[]> {
  return transform(flat, async (text, placeholders) => {
    const changes = new Map<string, string>();
    for (const { url, kind, isSpecifier } of findReferences(text, syntax, withData)) {
      if (kind === "package" || url.search(TEMPLATE_EXPRESSION) === 0 || changes.has(`${kind} ${url}`)) continue;
      const host = origin && url.startsWith(`${origin}/`) ? origin : "";
      const [path, suffix = ""] = splitUrl(url.slice(host.length)) ?? [];
      if (path === undefined || path.includes(placeholders.prefix)) continue;
      const to = await redirect({ path, suffix, kind, text });
      if (to === undefined) continue;
      const written = typeof to === "string" ? host + to : placeholders.add(isSpecifier ? { ...to, isSpecifier } : to);
      changes.set(`${kind} ${url}`, written + suffix);
    }
    if (changes.size === 0) return text;
    return rewriteUrls(text, syntax, (url, { kind }) => changes.get(`${kind} ${url}`) ?? url, withData);
  });
}

/** The URL of an address that an author wrote, which may hold anything. */
export const urlTo = (address: string): Url => ({
  kind: "url",
  address: address.replace(
    /[\t\n\f\r "'`<>=&()\\]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  ),
});

/** A page's `<base>`: its `href`, and the offset at which the tag ends. */
export interface Base {
  href: string;
  end: number;
}

/** The pieces as the text of the output at that location. URLs that follow a `<base>` start from it. */
export function serialize(flat: readonly Flat[], from: Location, project: Project, base?: Base): string {
  let [text, before] = ["", ""];
  for (const piece of flat) {
    if (piece.kind === "bundle") {
      throw new Mistake("a bundle's URL is known only when its page is complete, so it cannot be used here");
    }
    let written = piece.kind === "url" ? urlFrom(from, piece.address, project) : piece.text;
    if (piece.kind === "url" && base && text.length >= base.end) {
      written = siteUrlsOf(project).urlTo(piece.address, from.address, base.href, from.isStatusPage ? "/" : "");
    }
    if (piece.kind === "url" && /^(?:\/|https?:)/.test(written)) {
      // The author wrote `./#!LINK(…)` to make a module specifier, and a URL from the root is one already.
      if (/(?<![\w./])\.\/$/.test(before.slice(-3))) text = text.slice(0, -2);
    } else if (piece.kind === "url" && piece.isSpecifier && !/^\.\.?\//.test(written)) written = `./${written}`;
    text += written;
    before = written;
  }
  return text;
}
