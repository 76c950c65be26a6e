import { isHtml, withoutIndex } from "../../../base/addresses.ts";
import { withoutEnding } from "../../../base/paths.ts";
import { pageId } from "../../../features/comments/settings.ts";
import { plainText } from "../../../markup/text.ts";
import { urlName } from "../../../template/slug.ts";
import type { Report } from "../report.ts";
import { dateOf, type Item, isPublic } from "./blog.ts";
import { checkPattern, fillPattern, lineage, safeName, segmentsOf, shortSlug, slugOf } from "./permalinks.ts";
import type { Survey } from "./survey.ts";

export interface Place {
  item: Item;
  /** From the site's root, in real letters: empty, or ending in `/` or `.html`. */
  address: string;
  /** Its address in WordPress, unless that was a query such as `?p=1`. */
  old?: string;
  /** Its file in the project. */
  source: string;
}

export interface Places {
  /** By the item's key. */
  places: Map<number, Place>;
  /** Where the starter's lists go, if a page has their usual address. */
  postsAt?: string;
  tagsAt?: string;
  archiveAt?: string;
}

export const pageIdOf = (address: string): string => pageId(isHtml(address) ? address : `${address}index.html`);

/** As the starter's home page lists them. */
const POSTS_A_PAGE = 5;
const FILES =
  /^(?:feed\.xml|sitemap\.xml|icon\.svg|style\.css|(?:404|index)\.html(?=\/.)|404\.html$|webby-comment\.php)(?=\/|$)/i;

function addressFrom(segments: string[]): string {
  const path = segments.join("/");
  return path === "" || isHtml(path) ? withoutIndex(path) : `${path}/`;
}

/** Hands out paths that differ even where case does not count, by adding `-2` and so on. */
class Register {
  readonly #uses = new Map<string, number>();

  constructor(private readonly keyOf: (path: string) => string = (path) => path) {}

  #key = (path: string) => this.keyOf(path).toLowerCase();
  has = (path: string): boolean => this.#uses.has(this.#key(path));

  take(wanted: string): string {
    let [path, uses] = [wanted, this.#uses.get(this.#key(wanted)) ?? 1];
    while (this.has(path)) path = (wanted || "home/").replace(/(?=\/$|\.html?$)/i, `-${++uses}`);
    this.#uses.set(this.#key(path), 1).set(this.#key(wanted), uses);
    return path;
  }
}

function sourceOf(item: Item, address: string): string {
  const name = (text: string) => shortSlug(text) || "untitled";
  if (item.type === "page") {
    const parts = segmentsOf(isHtml(address) ? withoutEnding(address) : address).map(name);
    return `pages/${parts.join("/") || "home"}.html`;
  }
  return `posts/${dateOf(item)?.slice(0, 10) ?? "undated"}-${name(segmentsOf(slugOf(item)).join("-"))}.html`;
}

/** How to find an item's old address, and the one that it should get. Both are still percent-encoded. */
function addressing({ blog, home, entries }: Survey, pattern?: string) {
  const pages = new Map(entries.filter(({ type, id }) => type === "page" && id).map((page) => [page.id, page]));
  const nested = (page: Item) =>
    lineage(page, ({ parent }) => pages.get(parent))
      .map(slugOf)
      .join("/");
  if (blog.permalink && !pattern) checkPattern(blog.permalink, "the blog's permalink structure");

  function oldOf(item: Item): string | undefined {
    if (item.type === "page" && item.id === blog.frontPage) return "";
    if (blog.permalink) {
      const lead = /^\/index\.php\//.exec(blog.permalink)?.[0] ?? "";
      return item.type === "page" ? lead + nested(item) : fillPattern(blog.permalink, item, blog);
    }
    if (!item.link || !URL.canParse(item.link, home.href)) return undefined;
    const { pathname, searchParams } = new URL(item.link, home);
    if (searchParams.has("p") || searchParams.has("page_id")) return undefined;
    const path = `${pathname}/`.startsWith(home.pathname) ? pathname.slice(home.pathname.length) : pathname;
    return item.type === "page" || /[^/]/.test(path) ? path : undefined;
  }

  return (item: Item) => {
    const old = oldOf(item);
    if (item.type === "page") return { old, wanted: old ?? nested(item) };
    return { old, wanted: pattern ? fillPattern(pattern, item, blog) : (old ?? slugOf(item)) };
  };
}

export function placeAll(survey: Survey, pattern: string | undefined, report: Report): Places {
  const addressesOf = addressing(survey, pattern);
  const all = survey.entries.map((item) => {
    const { old, wanted } = addressesOf(item);
    const safe = addressFrom(segmentsOf(wanted).slice(0, 16).map(safeName)).replace(FILES, (name) =>
      name.replace(".", "-2."),
    );
    return { item, old: old === undefined ? old : addressFrom(segmentsOf(old)), wanted, safe };
  });
  const published = all.filter(({ item }) => isPublic(item));
  const posts = published.filter(({ item }) => item.type === "post");
  // Two outputs with one id would share their comments.
  const [addresses, sources] = [new Register(pageIdOf), new Register()];

  // WordPress shows the list of posts in place of this page's own text.
  const hasFront = published.some(({ safe }) => safe === "");
  const list = published.find(({ item, safe }) => {
    const { postsPage } = survey.blog;
    const isList = postsPage === undefined ? safe === "blog/" : item.id === postsPage;
    return hasFront && item.type === "page" && isList && !item.content && safe.endsWith("/");
  });
  const wishes = new Register(pageIdOf);
  for (const { safe } of published) wishes.take(safe);
  const postsAt = hasFront ? (list?.safe ?? wishes.take("blog/")) : undefined;
  const tagsAt = wishes.has("tags/") ? wishes.take("all-tags/") : undefined;
  const archiveAt = wishes.has("archive/") ? wishes.take("all-posts/") : undefined;
  const taken = new Set([postsAt ?? "", tagsAt ?? "tags/", archiveAt ?? "archive/"]);
  for (let page = 2; page <= Math.ceil(posts.length / POSTS_A_PAGE); page++) taken.add(`${postsAt ?? ""}page/${page}/`);
  for (const { item } of posts)
    for (const { kind, name } of item.terms) taken.add(`${kind}/${urlName(plainText(name))}/`);
  for (const address of taken) addresses.take(address);

  const places = new Map<number, Place>();
  // Those with an address that readers know choose first.
  const rank = ({ item, old }: (typeof all)[number]) => (isPublic(item) ? Number(old === undefined) : 2);
  for (const each of all.toSorted((a, b) => rank(a) - rank(b))) {
    const { item, old, wanted, safe } = each;
    if (each === list) continue;
    const address = addresses.take(safe);
    places.set(item.key, { item, old, address, source: sources.take(sourceOf(item, address)) });
    if (!isPublic(item)) continue;
    if (address !== addressFrom(segmentsOf(wanted))) {
      report.add("these addresses are taken or cannot be files, so they changed", `/${old ?? wanted} → /${address}`);
    } else if (old === undefined) {
      const query = `?${item.type === "page" ? "page_id" : "p"}=${item.id}`;
      report.add("a static site cannot answer a query, so these addresses changed", `/${query} → /${address}`);
    } else if (old !== address) report.add("--permalink changed these addresses", `/${old} → /${address}`);
  }
  if (postsAt) report.add("the home page is a page, so the list of posts moved", `/${postsAt}`);
  if (tagsAt) report.add("a page has the address /tags/, so the list of tags moved", `/${tagsAt}`);
  if (archiveAt) report.add("a page has the address /archive/, so the archive moved", `/${archiveAt}`);
  return { places, postsAt, tagsAt, archiveAt };
}
