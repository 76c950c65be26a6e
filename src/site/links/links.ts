import { splitUrl } from "../../base/addresses.ts";
import { Mistake } from "../../base/diagnostic.ts";
import type { Maybe } from "../../base/promises.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import type { Project } from "../../config/project.ts";
import type { Output } from "../../engine/job.ts";
import type { Reference } from "../../markup/references/kinds.ts";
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

/** Gives a new path for a URL, or nothing if it stays. */
type Redirect = (link: AuthoredUrl) => Maybe<Url | string | undefined>;

/** A full URL counts as one from the root if it starts with `origin`. `withData` adds the values of `data-*` attributes. */
interface Search {
  origin?: string;
  withData?: boolean;
  /** Tags whose URLs are known to stay. */
  skips?: RegExp;
}

/** The author's URLs within the site. */
function authoredUrls(text: string, syntax: UrlSyntax, { origin, withData, skips }: Search) {
  const found: (AuthoredUrl & { host: string; reference: Reference })[] = [];
  for (const reference of findReferences(text, syntax, withData, skips)) {
    const { url, kind } = reference;
    const host = origin && url.startsWith(origin) && url[origin.length] === "/" ? origin : "";
    const parts = splitUrl(url.slice(host.length));
    if (parts && kind !== "package" && url.search(TEMPLATE_EXPRESSION) !== 0)
      found.push({ path: parts[0], suffix: parts[1], kind, text, host, reference });
  }
  return found;
}

/** Whether `redirect` changes any of the author's URLs in a text. */
export async function hasRedirect(
  text: string,
  syntax: UrlSyntax,
  redirect: Redirect,
  search: Search,
): Promise<boolean> {
  for (const link of authoredUrls(text, syntax, search)) {
    const to = redirect(link);
    if ((to instanceof Promise ? await to : to) !== undefined) return true;
  }
  return false;
}

/** Passes the author's URLs within the site through `redirect`. */
export function relink(flat: Flat[], syntax: UrlSyntax, redirect: Redirect, search: Search = {}): Promise<Flat[]> {
  return transform(flat, async (text, placeholders) => {
    const changes = new Map<string, string>();
    for (const link of authoredUrls(text, syntax, search)) {
      const { url, kind, isSpecifier } = link.reference;
      if (link.path.includes(placeholders.prefix) || changes.has(`${kind} ${url}`)) continue;
      const to = await redirect(link);
      if (to === undefined) continue;
      const written =
        typeof to === "string" ? link.host + to : placeholders.add(isSpecifier ? { ...to, isSpecifier } : to);
      changes.set(`${kind} ${url}`, written + link.suffix);
    }
    if (changes.size === 0) return text;
    return rewriteUrls(text, syntax, (url, { kind }) => changes.get(`${kind} ${url}`) ?? url, search.withData);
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
    if (piece.kind !== "url") {
      before = piece.text;
      text += before;
      continue;
    }
    let written = urlFrom(from, piece.address, project);
    if (base && text.length >= base.end) {
      written = siteUrlsOf(project).urlTo(piece.address, from.address, base.href, from.isStatusPage ? "/" : "");
    }
    if (/^(?:\/|https?:)/.test(written)) {
      // The author wrote `./#!LINK(…)` to make a module specifier, and a URL from the root is one already.
      if (/(?<![\w./])\.\/$/.test(before.slice(-3))) text = text.slice(0, -2);
    } else if (piece.isSpecifier && !/^\.\.?\//.test(written)) written = `./${written}`;
    text += written;
    before = written;
  }
  return text;
}

/** The pieces as an output. Their prose is copied as bytes. */
export function assemble(
  flat: readonly Flat[],
  from: Location,
  project: Project,
): Pick<Output, "content" | "skeleton"> {
  const chunks: Buffer[] = [];
  let skeleton = "";
  let start = 0;
  for (let at = 0; at <= flat.length; at++) {
    const piece = flat[at];
    if (piece && piece.kind !== "prose") continue;
    const text = serialize(flat.slice(start, at), from, project);
    if (!piece && start === 0) return { content: text };
    chunks.push(Buffer.from(text));
    if (piece) chunks.push(piece.bytes);
    skeleton += text + (piece?.tags ?? "");
    start = at + 1;
  }
  return { content: Buffer.concat(chunks), skeleton };
}
