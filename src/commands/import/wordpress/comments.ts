import { isId, type StoredComment } from "../../../features/comments/format.ts";
import { htmlToText } from "../../../features/comments/html-to-text.ts";
import { plainText } from "../../../markup/text.ts";
import { dateOf, type Item, isPublic, type Remark } from "./blog.ts";
import type { Surroundings } from "./shortcodes.ts";

/** Plugins keep other things as comments too, such as a shop's notes on an order. */
const SHOWN = /^(?:comment|pingback|trackback|webmention|)$/;

type Around = Pick<Surroundings, "follow" | "note">;

function textOf({ content }: Remark, { follow, note }: Around): string {
  const text = htmlToText(content, {
    keepLines: true,
    follow(url, isMedia) {
      if (isMedia) note("images and players in comments became links, if they had an address");
      return follow(url, isMedia);
    },
  });
  if (!text) note("these have comments with no text that can be kept");
  return text;
}

/** The approved comments. Those on a draft wait, so that publishing it does not publish them unseen. */
export function commentsOf(item: Item, around: Around): StoredComment[] {
  const remarks = item.comments.filter(({ type }) => SHOWN.test(type));
  if (remarks.some(({ approved }) => approved === "0")) around.note("comments that were never approved are left out");
  const ids = new Map<string, string>();
  const approved = remarks.filter(({ approved }) => approved === "1");
  const named = approved.map((remark, index) => {
    const isOwn = /^\d+$/.test(remark.id) && isId(`wp-${remark.id}`) && !ids.has(remark.id);
    const id = isOwn ? `wp-${remark.id}` : `wp-extra-${index}`;
    if (isOwn) ids.set(remark.id, id);
    return { remark, id };
  });

  // Each comment points at the top of its thread so far, which shows a circle before it closes.
  const tops = new Map<string, string>();
  function parentOf({ parent }: Remark, id: string): string | undefined {
    const above = parent === "0" ? undefined : ids.get(parent);
    let top = above;
    while (top && tops.has(top)) top = tops.get(top);
    if (!top || top === id) return undefined;
    tops.set(id, top);
    return above;
  }

  return named.map(({ remark, id }) => ({
    id,
    parent: parentOf(remark, id),
    status: isPublic(item) ? undefined : "waiting",
    name: plainText(remark.name),
    website: plainText(remark.website),
    date: dateOf(remark) ?? dateOf(item) ?? "1970-01-01",
    text: textOf(remark, around),
  }));
}
