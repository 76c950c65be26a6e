import { byText } from "../../../base/paths.ts";
import { plainText } from "../../../markup/text.ts";
import { slug as slugFrom, urlName } from "../../../template/slug.ts";
import type { Report } from "../report.ts";
import type { Blog, Term } from "./blog.ts";
import { categoryPath, segmentsOf } from "./permalinks.ts";
import type { Place } from "./places.ts";

const usualBases = { tags: "tag", categories: "category" };
const kinds = ["tags", "categories"] as const;
/** Archives of other things, whose names a tag may share. */
const OTHER_BASE = /^(?:\d+|author|type|search|page|feed|comments|attachment|wp-.*)$/;

/** The fixed start of the posts' pattern goes before the usual base. Before the owner's, only `index.php` does. */
function baseOf(kind: Term["kind"], { permalink = "", bases }: Blog): string {
  const own = bases?.[kind];
  const front = own && !permalink.startsWith("/index.php/") ? "" : permalink.replace(/[^/]*%[a-z_]{3,}%.*/, "");
  return segmentsOf(`${front}/${own || usualBases[kind]}`).join("/");
}

/** Leads the old pages of tags and categories to the new ones, which are named by name and not by slug. */
export class Terms {
  /** New addresses, by slug. */
  readonly #addresses = { tags: new Map<string, string>(), categories: new Map<string, string>() };

  constructor(
    private readonly blog: Blog,
    published: readonly Place[],
    private readonly report: Report,
  ) {
    const hasPaths = published.some(({ old }) => old);
    const changes = new Set<string>();
    for (const term of published.flatMap(({ item }) => (item.type === "post" ? item.terms : []))) {
      const [kind, name] = [term.kind, plainText(term.name)];
      if (!name) continue;
      const [slug, address] = [term.slug || slugFrom(name), `${kind}/${urlName(name)}/`];
      this.#addresses[kind].set(segmentsOf(slug).join("/"), address);
      const old = hasPaths ? this.#pathOf(kind, slug) : this.#queryOf(kind, slug);
      if (old !== address) changes.add(`/${old} → /${address}`);
    }
    for (const change of [...changes].sort(byText)) report.add("the addresses of tags and categories changed", change);
  }

  #pathOf(kind: Term["kind"], slug: string): string {
    const path = kind === "tags" ? slug : categoryPath(slug, this.blog);
    return `${baseOf(kind, this.blog)}/${segmentsOf(path).join("/")}/`;
  }

  #queryOf(kind: Term["kind"], slug: string): string {
    const id = this.blog.categories.get(slug)?.id;
    return kind === "tags" ? `?tag=${slug}` : id ? `?cat=${id}` : `?category_name=${slug}`;
  }

  #addressOf = (kind: Term["kind"], path: string) => this.#addresses[kind].get(segmentsOf(path).at(-1) ?? "");

  byQuery(query: URLSearchParams): string | undefined {
    const wanted = query.get("cat");
    const [slug] = (wanted && [...this.blog.categories].find(([, { id }]) => String(id) === wanted)) || [];
    const category = slug ?? query.get("category_name");
    return category ? this.#addressOf("categories", category) : this.#addressOf("tags", query.get("tag") ?? "");
  }

  /** `old` is from the blog's root, and is no post's or page's. */
  byPath(old: string): string | undefined {
    const path = old.replace(/\/page\/\d+$/, "");
    // An export does not tell what stands before the base, either.
    const isUnder = (base: string) =>
      this.blog.bases ? path.startsWith(`${base}/`) : `/${path}`.includes(`/${base}/`);
    const kind = kinds.find((each) => isUnder(baseOf(each, this.blog)));
    if (kind) return this.#addressOf(kind, path);
    return this.blog.bases ? undefined : this.#guess(path);
  }

  #guess(path: string): string | undefined {
    const base = path.split("/").slice(0, -1);
    const [address, other] = kinds.flatMap((kind) => this.#addressOf(kind, path) ?? []);
    if (!address || other || base.length === 0 || base.some((segment) => OTHER_BASE.test(segment))) return undefined;
    this.report.add("by their slugs, these were taken for links to tags or categories", `/${path}/ → /${address}`);
    return address;
  }
}
