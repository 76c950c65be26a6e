import { pathOfAddress } from "../../../base/addresses.ts";
import { fail } from "../../../base/diagnostic.ts";
import { plainText } from "../../../markup/text.ts";
import { slug as slugFrom } from "../../../template/slug.ts";
import { type Blog, dateOf, type Item } from "./blog.ts";

export const shortSlug = (text: string): string => [...slugFrom(text)].slice(0, 50).join("");

/** Drafts often have no slug yet. */
export const slugOf = ({ slug, title, id, key }: Item): string =>
  slug.replaceAll("/", "-") || shortSlug(plainText(title)) || id || String(key);

/** A thing and its ancestors, the oldest first. Damaged data may hold a circle. */
export function lineage<T>(start: T, parentOf: (each: T) => T | undefined): T[] {
  const line = new Set<T>();
  for (let next: T | undefined = start; next && !line.has(next); next = parentOf(next)) line.add(next);
  return [...line].reverse();
}

export const categoryPath = (slug: string, { categories }: Blog): string =>
  lineage(slug, (each) => categories.get(each)?.parent).join("/");

/** WordPress takes the oldest of a post's categories. */
function categoryOf({ terms }: Item, blog: Blog): string {
  const slugs = terms.filter(({ kind }) => kind === "categories").map(({ slug, name }) => slug || slugFrom(name));
  const age = (slug: string) => blog.categories.get(slug)?.id ?? Number.MAX_VALUE;
  return categoryPath(slugs.sort((a, b) => age(a) - age(b))[0] ?? "uncategorized", blog);
}

const datePart = (start: number, end: number) => (item: Item) => dateOf(item)?.slice(start, end) ?? "";

const tags: Record<string, (item: Item, blog: Blog) => string> = {
  "%year%": datePart(0, 4),
  "%monthnum%": datePart(5, 7),
  "%day%": datePart(8, 10),
  "%hour%": datePart(11, 13),
  "%minute%": datePart(14, 16),
  "%second%": datePart(17, 19),
  "%postname%": slugOf,
  "%post_id%": ({ id, key }) => id || String(key),
  "%category%": categoryOf,
  "%author%": ({ author }) => slugFrom(author),
};

const TAG = /%(?![\da-f]{2}%)[a-z_]+%/gi;

/** `name` says where the pattern came from. */
export function checkPattern(pattern: string, name: string): void {
  const unknown = pattern.match(TAG)?.find((tag) => !Object.hasOwn(tags, tag));
  const hint = `give --permalink a pattern made of ${Object.keys(tags).join(", ")}`;
  if (unknown) throw fail(`${name} has the unknown tag ${unknown}`, hint, 2);
  if (!/%postname%|%post_id%/.test(pattern)) throw fail(`${name} needs %postname% or %post_id%`, hint, 2);
  if (/[?#]|:\/\//.test(pattern)) throw fail(`${name} must be a path, with no host or query`, hint, 2);
}

export const fillPattern = (pattern: string, item: Item, blog: Blog): string =>
  pattern.replace(TAG, (tag) => tags[tag]?.(item, blog) ?? tag);

/** In real letters. */
export const segmentsOf = (address: string): string[] =>
  address
    .split("/")
    .filter(Boolean)
    .map((each) => pathOfAddress(each));

/** A name that stays in its folder, that every file system takes, and that holds no macro. */
export function safeName(name: string): string {
  const letters = [...name.toWellFormed().replace(/[\p{Cc}/\\<>:"|?*#]|^[. ]+|(?<![. ])[. ]+$/gu, "-")].slice(0, 200);
  while (Buffer.byteLength(letters.join("")) > 200) letters.pop();
  return letters.join("");
}
