import { escapeHtml } from "../../markup/escape.ts";
import { byStart, type Edit, insertion } from "../../markup/splice.ts";
import { findAttribute, type Tag, valueOfAttribute } from "../../markup/tags.ts";

/** The values of a list such as `class` or `rel`, in lower case. */
export const listOf = (tag: Tag, name: string): string[] =>
  valueOfAttribute(tag, name)?.toLowerCase().match(/\S+/g) ?? [];

export const isPreload = (tag: Tag, as: "image" | "font"): boolean =>
  tag.name === "link" && listOf(tag, "rel").includes("preload") && listOf(tag, "as").includes(as);

export const isRemote = (url: string): boolean => /^\s*(?:https?:)?\/\//i.test(url);

/** The edits, in order, that set attributes of a start tag. The rest of it stays as it was written. */
export function setAttributes(tag: Tag, values: Record<string, string>): Edit[] {
  const changed: Edit[] = [];
  let added = "";
  for (const [name, value] of Object.entries(values)) {
    const text = `"${escapeHtml(value)}"`;
    const old = findAttribute(tag, name);
    if (!old) added += ` ${name}=${text}`;
    else changed.push({ start: old.start, end: old.end, text: old.start === old.end ? `=${text}` : text });
  }
  const end = tag.attributes.at(-1)?.end ?? tag.start + 1 + tag.name.length;
  return [...changed.sort(byStart), insertion(end, added)];
}
