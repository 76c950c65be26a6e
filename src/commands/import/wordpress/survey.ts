import { webAddress } from "../../../features/comments/text.ts";
import type { Conversion } from "../conversion.ts";
import type { Report } from "../report.ts";
import type { Blog, Item, Origin } from "./blog.ts";

/** What must be known of the whole blog before any post is written. */
export interface Survey {
  blog: Blog;
  /** It ends in a slash. */
  home: URL;
  /** Posts and pages, without their comments. `content` is only its first character. */
  entries: Item[];
  attachments: Map<string, Item>;
  /** The content of reusable blocks, by id. */
  blocks: Map<string, string>;
}

/** Parts of WordPress's own machinery, which hold nothing that an author wrote. */
const MACHINERY = /^(?:revision|nav_menu_item|custom_css|customize_changeset|oembed_cache|user_request|wp_.*)$/;

function homeOf({ home }: Blog, entries: Item[], conversion: Conversion): URL {
  const linked = entries.map(({ link }) => webAddress(link)).find(Boolean);
  const known = webAddress(home) ?? (linked && new URL(linked).origin);
  if (!known) conversion.warn("the blog's address is unknown", undefined, "set url in site.toml");
  const { origin, pathname } = new URL(known ?? "https://example.org/");
  return new URL(origin + pathname.replace(/\/?$/, "/"));
}

export async function survey(origin: Origin, conversion: Conversion, report: Report): Promise<Survey> {
  const found: Omit<Survey, "blog" | "home"> = { entries: [], attachments: new Map(), blocks: new Map() };
  const blog = await origin.read((item) => {
    const { type, id, status, content, excerpt, meta } = item;
    if (status === "trash" || status === "auto-draft") return;
    // Copies, since a slice of the source would keep all of the source in memory.
    const brief = (more: Partial<Item>) => structuredClone({ ...item, content: "", comments: [], ...more });
    if (type === "post" || type === "page") {
      found.entries.push(brief({ content: content.slice(0, 1), excerpt: "", meta: {} }));
    } else if (type === "attachment") found.attachments.set(structuredClone(id), brief({ excerpt, meta }));
    else if (type === "wp_block") {
      if (status === "publish" && !item.hasPassword) found.blocks.set(...structuredClone([id, content] as const));
    } else if (!MACHINERY.test(type)) report.add("items of other types than post and page are left out", type);
  });
  return { ...found, blog, home: homeOf(blog, found.entries, conversion) };
}
