import { statSync } from "node:fs";
import { SaxesParser } from "saxes";
import { fail } from "../../../base/diagnostic.ts";
import type { Conversion } from "../conversion.ts";
import { type Blog, type Item, META_KEYS, type Origin, type Remark, type Term } from "./blog.ts";
import { HOW_TO_EXPORT, partsOf } from "./export-parts.ts";

class Element {
  text = "";
  readonly children: Element[] = [];

  constructor(
    readonly name = "",
    readonly attributes: Partial<Record<string, string>> = {},
  ) {}

  all = (name: string): Element[] => this.children.filter((child) => child.name === name);
  get = (name: string): string => this.children.find((child) => child.name === name)?.text.trim() ?? "";
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: WordPress exports them, though XML forbids them
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const BARE_AMPERSAND = /(<!\[CDATA\[.*?(?:\]\]>|$))|&(?!(?:amp|lt|gt|quot|apos);)/gs;

/** Fields hold HTML, so a reference that XML may not know, such as `&nbsp;`, is left for HTML to read. */
function mend(xml: string): string {
  return xml.replace(FORBIDDEN, "").replace(BARE_AMPERSAND, (_, cdata: string | undefined, at: number, all: string) => {
    if (cdata) return cdata;
    const code = Number(`0${/^&#(x[\da-f]+|\d+);/i.exec(all.slice(at, at + 12))?.[1] ?? ""}`);
    return code === 9 || code === 10 || code === 13 || (code > 31 && code < 127) ? "&" : "&amp;";
  });
}

/** As much as can be read, and the first fault. */
function parse(xml: string): { root: Element; fault?: string } {
  const root = new Element();
  const open = [root];
  let fault: string | undefined;
  const parser = new SaxesParser({ position: false, xmlns: false });
  const addText = (text: string) => {
    (open.at(-1) as Element).text += text;
  };
  parser.on("opentag", ({ name, attributes }) => {
    const element = new Element(name, attributes);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", ({ message }) => {
    fault ??= message.replace(/\.$/, "");
  });
  parser.write(mend(xml)).close();
  return { root: root.children[0] ?? root, fault };
}

const kinds = new Map<string, Term["kind"]>([
  ["category", "categories"],
  ["post_tag", "tags"],
  ["tag", "tags"],
]);

function termOf({ text, attributes: { domain = "category", nicename = "" } }: Element): Term[] {
  const kind = kinds.get(domain);
  return kind ? [{ kind, name: text.trim(), slug: nicename }] : [];
}

const commentOf = ({ get }: Element): Remark => ({
  id: get("wp:comment_id"),
  parent: get("wp:comment_parent"),
  approved: get("wp:comment_approved"),
  type: get("wp:comment_type"),
  name: get("wp:comment_author"),
  website: get("wp:comment_author_url"),
  date: get("wp:comment_date"),
  utc: get("wp:comment_date_gmt"),
  content: get("wp:comment_content"),
});

function itemOf({ get, all }: Element, key: number): Item {
  const meta = new Map(all("wp:postmeta").map((each) => [each.get("wp:meta_key"), each.get("wp:meta_value")]));
  return {
    key,
    id: get("wp:post_id") || (/[?&](?:p|page_id)=(\d+)/.exec(get("link"))?.[1] ?? ""),
    type: get("wp:post_type") || "post",
    status: get("wp:status"),
    hasPassword: all("wp:post_password").some(({ text }) => text !== ""),
    isClosed: get("wp:comment_status") === "closed",
    title: get("title"),
    slug: get("wp:post_name"),
    link: get("link"),
    parent: get("wp:post_parent"),
    order: Number(get("wp:menu_order")) || 0,
    author: get("dc:creator"),
    date: get("wp:post_date"),
    utc: get("wp:post_date_gmt"),
    content: get("content:encoded"),
    excerpt: get("excerpt:encoded"),
    file: get("wp:attachment_url"),
    meta: Object.fromEntries(META_KEYS.map((name) => [name, meta.get(name)])),
    terms: all("category").flatMap(termOf),
    comments: all("wp:comment").map(commentOf),
  };
}

const blogOf = ({ get, all }: Element): Blog => ({
  title: get("title"),
  description: get("description"),
  language: get("language"),
  home: get("wp:base_blog_url") || get("link"),
  authors: new Map(all("wp:author").map(({ get }) => [get("wp:author_login"), get("wp:author_display_name")])),
  categories: new Map(
    all("wp:category").map(({ get }) => [
      get("wp:category_nicename"),
      { id: Number(get("wp:term_id")), parent: get("wp:category_parent") },
    ]),
  ),
});

/** A WordPress export (WXR). What it reports at both readings is shown once. */
export function openExport(conversion: Conversion): Origin {
  const { source: path, encoding } = conversion.options;
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found?.isFile()) throw fail(`${path} ${found ? "is not a file" : "does not exist"}`, HOW_TO_EXPORT);
  const warn = (line: number, message: string, hint?: string) =>
    conversion.diagnostics.push({ severity: "warning", path, line, message, hint });

  async function read(visit: (item: Item) => void): Promise<Blog> {
    let around = "";
    let key = 0;
    for await (const { text, line, isItem } of partsOf(path, encoding)) {
      if (!isItem) {
        around += text.trim() && text;
        continue;
      }
      const { root, fault } = parse(text);
      const title = JSON.stringify(root.get("title").slice(0, 80));
      if (fault) warn(line, `${title} is left out, because its XML is broken: ${fault}`);
      else visit(itemOf(root, key++));
      if (text.includes("\ufffd")) {
        warn(line, `${title} has characters that cannot be read`, "name the file's encoding with --encoding");
      }
    }
    if (!around.includes("</rss>")) conversion.warn("this file is cut short, so posts may be missing", path);
    const { root } = parse(around.slice(Math.max(0, around.search(/<channel[\s>]/))));
    return blogOf(root);
  }
  return { read };
}
