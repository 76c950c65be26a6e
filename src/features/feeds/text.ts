import type { Item } from "feed";
import { isTable } from "../../base/data/data.ts";
import { diagnose } from "../../base/diagnostic.ts";
import { digest } from "../../base/hash.ts";
import { nameOf, withoutEnding } from "../../base/paths.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import type { Job } from "../../engine/job.ts";
import type { Context } from "../../engine/query.ts";
import { query } from "../../engine/query.ts";
import { minify } from "../../languages/minify.ts";
import { escapeHtml, withoutNonXml } from "../../markup/escape.ts";
import { rewriteHtmlUrls } from "../../markup/references.ts";
import { plainText } from "../../markup/text.ts";
import { followMovedPages } from "../../site/links/urls.ts";
import { contentOf } from "../../site/lists/content.ts";
import type { Entry } from "../../site/lists/entry.ts";
import { spanOfValue, updatedOf } from "../../site/pages/spans.ts";
import { contextAt, type RenderContext } from "../../site/render/context.ts";
import { withoutMarks } from "../../template/text/editable.ts";
import { isList, Markup, member, textOf, type Value } from "../../template/values.ts";
import type { Channel, FeedSettings } from "./channels.ts";
import { homeOf, languageOfFeed } from "./language.ts";

// The library escapes only the first `]]>` in a CDATA section, no `<` in the name of a tag, and no `&` that starts `&amp;`.
// So each passes through it as a character that XML cannot hold, and is escaped afterwards.
const inert = (text: string): string => withoutNonXml(text).replaceAll("]]>", "\uffff");
const inertName = (name: string): string => withoutNonXml(name).replaceAll("<", "\ufffe").replaceAll("&", "\x01");
const restored = (xml: string): string =>
  xml.replaceAll("\uffff", "]]]]><![CDATA[>").replaceAll("\ufffe", "&lt;").replaceAll("\x01", "&amp;");

// The library would rewrite an Atom entry's id as a URL, and a reader takes a changed id for a new entry.
const standIn = (guid: string): string => `urn:guid:${Buffer.from(guid).toString("hex")}`;
const withGuids = (xml: string): string =>
  xml.replace(/(?<=<id>)urn:guid:([\da-f]+)(?=<\/id>)/g, (_, hex) => escapeHtml(String(Buffer.from(hex, "hex"))));

/** How a format takes a name, such as that of a tag or an author. */
const namerOf = (format: FeedSettings["format"]) => (format === "json" ? withoutNonXml : inertName);

const asList = (value: Value): Value[] => (isList(value) ? value.slice() : [value]);

/** An author is a name or a table with one, and a page may have a list of them. */
async function authorsOf(value: Value, context: RenderContext): Promise<string[]> {
  const names: string[] = [];
  for (const author of asList(value)) {
    names.push(await textOf(isTable(author) ? await member(author, "name", context) : author, context));
  }
  return names.filter(Boolean);
}

async function itemOf(entry: Entry, { format = "rss" }: FeedSettings, context: RenderContext): Promise<Item> {
  const urls = siteUrlsOf(context.site.project);
  const get = (key: string) => entry.get(key, context);
  const link = urls.inFull(String(await get("url")));
  async function read(key: string): Promise<string | undefined> {
    const value = await get(key);
    return value === undefined || value === null ? undefined : withoutNonXml(await textOf(value, context));
  }
  async function html(value: Value): Promise<string> {
    if (!(value instanceof Markup)) return escapeHtml(withoutNonXml(await textOf(value, context)));
    const flat = await followMovedPages((await context.flatten(value.part.pieces, "html")).map(withoutMarks), context);
    const texts = flat.map((piece) =>
      "text" in piece ? piece.text : piece.kind === "url" ? urls.inFull(`./${piece.address}`) : "",
    );
    return rewriteHtmlUrls(texts.join(""), (url, { kind }) => {
      const isKept = kind === "package" || (url[0] === "#" && kind !== "link") || /^[a-z][a-z\d+.-]*:/i.test(url);
      return isKept ? url : urls.inFull(url, link);
    });
  }
  const title = (await read("title")) || withoutEnding(nameOf(entry.job.source));
  const content = await html(new Markup(await contentOf(entry.page, context)));
  const excerpt = await html(await get("excerpt"));
  const authors = await authorsOf((await get("author")) ?? (await get("authors")), context);
  // JSON Feed 1.0 has room for one author.
  const bylines = format === "json" ? [authors.join(", ")] : authors;
  const asName = namerOf(format);
  const tags = asList(await get("tags")).filter((tag) => typeof tag === "string" || typeof tag === "number");
  const updated = updatedOf(entry.job.source, await get("updated"), context.work);
  // Only Atom cannot do without a date.
  const time = updated?.time ?? entry.time ?? (format === "atom" ? 0 : undefined);
  const guid = (await read("guid"))?.trim() || undefined;
  return {
    id: guid && format === "atom" ? standIn(guid) : (guid ?? link),
    guid: guid && inertName(guid),
    link,
    date: (time === undefined ? undefined : new Date(time)) as Date,
    published: entry.time === undefined ? undefined : new Date(entry.time),
    title: format === "json" ? title : inert(format === "atom" ? escapeHtml(title) : title),
    description: format === "json" ? plainText(excerpt) : inert(excerpt),
    content: format === "json" ? content : inert(content),
    author: authors.length > 0 && format !== "rss" ? bylines.map((name) => ({ name: asName(name) })) : undefined,
    category: tags.map((tag) => asName(String(tag))).map((name) => ({ name, term: name })),
  };
}

async function textOfFeed(
  channel: Channel,
  items: Item[],
  config: FeedSettings,
  context: RenderContext,
): Promise<string> {
  const { format = "rss", author } = config;
  const asName = namerOf(format);
  const [title, description] = [channel.title, channel.description].map(asName) as [string, string];
  const { entries } = channel;
  const language = await languageOfFeed(entries, context);
  const home = language && entries[0] ? await homeOf(language, entries[0], context) : "";
  const urls = siteUrlsOf(context.site.project);
  const self = urls.fullUrlOf(channel.output);
  const times = items.flatMap(({ date }) => date?.getTime() ?? []);
  const { Feed } = await import("feed");
  const feed = new Feed({
    title,
    description,
    id: format === "atom" ? self : urls.rootUrl,
    link: urls.fullUrlOf(home),
    language,
    feedLinks: { [format]: self },
    updated: new Date(times.length > 0 ? times.reduce((a, b) => Math.max(a, b)) : 0),
    generator: false,
    // Atom needs an author for the feed unless every entry has one.
    author: author || format === "atom" ? { name: author ? asName(author) : title } : undefined,
  });
  for (const item of items) feed.addItem(item);
  if (format === "rss") return restored(feed.rss2());
  // The library states the language only in RSS. JSON Feed has that key from version 1.1.
  if (format === "atom")
    return restored(withGuids(feed.atom1())).replace("<feed ", language ? `<feed xml:lang="${language}" ` : "$&");
  const json = feed.json1();
  return language
    ? JSON.stringify({ ...JSON.parse(json), version: "https://jsonfeed.org/version/1.1", language }, null, 4)
    : json;
}

/** A page with several tags is in several feeds. */
const itemQuery = query<[Job, FeedSettings, Entry], Item>({
  name: "feed item",
  keep: "build",
  id: ([job, , entry]) => `${job.id}\0${entry.id}`,
  size: ({ content = "" }) => content.length,
  run: ([job, config, entry], work) => itemOf(entry, config, contextAt(job.output, job, work)),
});

export async function writeFeed(channel: Channel, config: FeedSettings, job: Job, work: Context): Promise<void> {
  const context = contextAt(job.output, job, work);
  const items: Item[] = [];
  const ids = new Map<string | undefined, Entry>();
  for (const entry of channel.entries) {
    const item = await work.ask(itemQuery, [job, config, entry]);
    const other = ids.get(item.id);
    if (other && item.guid) {
      const at = spanOfValue(entry.job.source, "guid", await entry.get("guid", context), work);
      work.report(diagnose("warning", `${other.job.source} has the same guid, so feed readers show only one`, { at }));
    }
    ids.set(item.id, entry);
    items.push(item);
    work.steps = 0;
  }
  if (work.hasFailed) return;
  // In XML, the pages' HTML stands in CDATA sections, which neither the library nor the minifier need read.
  const contents = new Map<string, string>();
  function hide(item: Item): Item {
    const hash = digest(item.content ?? "");
    contents.set(hash, restored(item.content ?? ""));
    return item.content ? { ...item, content: hash } : item;
  }
  const isJson = config.format === "json";
  const hidden = isJson ? items : items.map(hide);
  const minified = await minify(
    isJson ? "json" : "xml",
    await textOfFeed(channel, hidden, config, context),
    job.settings,
  );
  for (const note of minified.notes) context.textOptions().note(note, config.at);
  const content = minified.text.replace(/(?<=<!\[CDATA\[)[\w-]+(?=\]\]>)/g, (word) => contents.get(word) ?? word);
  work.emit({ path: channel.output, content });
}
