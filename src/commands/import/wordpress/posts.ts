import type { Table } from "../../../base/data/data.ts";
import { Mistake } from "../../../base/diagnostic.ts";
import { formatSize, limits } from "../../../base/limits.ts";
import { remember } from "../../../base/memo.ts";
import { formatComments } from "../../../features/comments/format.ts";
import { storePath } from "../../../features/comments/store.ts";
import { shorten, withoutAddresses } from "../../../features/comments/text.ts";
import { firstParagraph, plainText } from "../../../markup/text.ts";
import type { Conversion } from "../conversion.ts";
import type { Report } from "../report.ts";
import { render } from "../syntax.ts";
import { dateOf, type Item, isPublic, type Term } from "./blog.ts";
import { commentsOf } from "./comments.ts";
import { convertContent, lineOf } from "./content.ts";
import type { Links } from "./links.ts";
import { type Place, pageIdOf } from "./places.ts";
import { imageOf, type Picture, type Surroundings } from "./shortcodes.ts";
import type { Survey } from "./survey.ts";

const IMAGE = /\.(?:jpe?g|png|gif|webp|avif|svg|bmp)(?:\?|$)/i;
const UNKNOWN_IMAGE = "featured images and gallery items whose id is that of no image are left out";
const HIDDEN = "_hidden";
/** In characters. Five of this length are well within the home page's budget. */
const LONG_EXCERPT = 1200;

/** Lists show a post's first paragraph. Where that will not do, this gives its first words, as WordPress does. */
function openingOf(html: string): string {
  const first = firstParagraph(html) ?? "";
  if (first.length <= LONG_EXCERPT && plainText(first)) return "";
  const words = plainText(html).split(" ", 56);
  return shorten(words.length > 55 ? `${words.slice(0, 55).join(" ")}…` : words.join(" "), 400);
}

const namesOf = ({ terms }: Item, wanted: Term["kind"]): string[] => [
  ...new Set(terms.flatMap(({ kind, name }) => (kind === wanted && plainText(name)) || [])),
];

/** Writes posts and pages, each with its comments. */
export class Posts {
  hasLongExcerpt = false;
  readonly #attached = new Map<string, Item[]>();

  constructor(
    private readonly conversion: Conversion,
    private readonly survey: Survey,
    private readonly links: Links,
    private readonly report: Report,
  ) {
    const attachments = [...survey.attachments.values()].sort((a, b) => a.order - b.order || +a.id - +b.id);
    for (const each of attachments) remember(this.#attached, each.parent, () => []).push(each);
  }

  #pictureOf(attachment: Item | undefined): Picture | undefined {
    const url = attachment ? this.links.fileOf(attachment) : "";
    if (!attachment || !IMAGE.test(url)) return undefined;
    return { url, alt: attachment.meta._wp_attachment_image_alt ?? "", caption: attachment.excerpt };
  }

  #pictures(place: Place, ids?: string[]): Picture[] {
    if (!ids) return (this.#attached.get(place.item.id) ?? []).flatMap((each) => this.#pictureOf(each) ?? []);
    return ids.flatMap((id) => {
      const picture = this.#pictureOf(this.survey.attachments.get(id));
      if (!picture) this.report.add(UNKNOWN_IMAGE, `${id} in ${place.source}`);
      return picture ?? [];
    });
  }

  #body({ content, meta }: Item, place: Place, sinks: Pick<Surroundings, "note" | "setAside">): string {
    const { links, survey } = this;
    const shown = new Set<string>();
    const html = convertContent(content, {
      pictures: (ids) => this.#pictures(place, ids),
      block: (id) => survey.blocks.get(id),
      footnotes: meta.footnotes,
      follow(url, isMedia) {
        if (isMedia) shown.add(links.originalOf(url, place));
        return links.follow(url, place, isMedia);
      },
      ...sinks,
    });
    // Some plugins write 0 or -1 for none.
    const [featured] = this.#pictures(place, meta._thumbnail_id?.match(/^[1-9]\d*$/) ?? []);
    if (!featured || shown.has(links.originalOf(featured.url, place))) return html;
    const image = imageOf({ ...featured, url: links.follow(featured.url, place, true) });
    return `<figure class="featured">${image}</figure>\n${html}`;
  }

  #frontMatter(item: Item, { address }: Place, body: string, hasComments: boolean): Table {
    const isPost = item.type === "post";
    const excerpt = lineOf(item.excerpt) || (isPost ? openingOf(body) : "");
    this.hasLongExcerpt ||= isPost && excerpt.length > LONG_EXCERPT;
    const author = this.survey.blog.authors.get(item.author) || item.author;
    const fields = {
      date: dateOf(item) ?? "",
      // Some logins are e-mail addresses.
      author: withoutAddresses(plainText(author), "").trim(),
      excerpt,
      categories: namesOf(item, "categories"),
      tags: namesOf(item, "tags"),
      output: address || "index.html",
      comments: item.isClosed ? "closed" : "",
    };
    const given = Object.entries(fields).filter(([, value]) => value.length > 0);
    return {
      title: lineOf(item.title),
      ...Object.fromEntries(given),
      ...(!isPost && hasComments && { show_comments: true }),
      ...(!isPublic(item) && { draft: true }),
    };
  }

  write(item: Item, place: Place): void {
    const { conversion, links } = this;
    const note = (message: string) => this.report.add(message, place.source);
    const hidden: string[] = [];
    const body = this.#body(item, place, { note, setAside: (html) => hidden.push(html) });
    if (hidden.length > 0) {
      conversion.write(`${HIDDEN}/${place.source}`, `${hidden.join("\n\n")}\n`);
      note(`hidden blocks and the text for a query with no results are not published, and are kept in ${HIDDEN}/`);
    }
    const comments = commentsOf(item, { note, follow: (url, isMedia) => links.followInFull(url, place, isMedia) });
    const frontMatter = this.#frontMatter(item, place, body, comments.length > 0);
    const text = render(body, { hasComponents: true, frontMatter });
    if (Buffer.byteLength(text) > limits.source) throw new Mistake(`it is over ${formatSize(limits.source)}`);
    if (isPublic(item) && !dateOf(item)) note("these have no date that can be read");
    conversion.write(place.source, text, isPublic(item) ? item.type : "draft");
    if (comments.length === 0) return;
    conversion.write(storePath(undefined, pageIdOf(place.address)), formatComments(comments));
    conversion.count("comment", comments.length);
  }
}
