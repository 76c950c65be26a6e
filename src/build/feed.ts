import { Feed, type Item } from "feed";
import { type Entry, listOf } from "../compile/catalogue.ts";
import { withoutMarks } from "../compile/editable.ts";
import { Frame } from "../compile/frame.ts";
import type { Job, Output } from "../compile/job.ts";
import { rootScope } from "../compile/page.ts";
import { placeAt } from "../compile/place.ts";
import { spell } from "../compile/rework.ts";
import { services } from "../compile/services.ts";
import type { Site } from "../compile/site.ts";
import type { Trace } from "../compile/trace.ts";
import type { Project } from "../config/project.ts";
import { isList, Markup, textOf } from "../macros/values.ts";
import { escapeHtml, withoutNonXml } from "../markup/escape.ts";
import { plainText } from "../markup/text.ts";
import { rewriteHtmlUrls } from "../markup/urls.ts";
import { minify } from "../minify/index.ts";
import { addressOf } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { nameOf, resolvePath, withoutEnding } from "../source/paths.ts";

type Config = Project["feeds"][number];

// The library puts text in CDATA sections, but escapes only the first end mark in each. They pass it as a character
// that XML cannot hold.
const inert = (text: string): string => withoutNonXml(text).replaceAll("]]>", "\uffff");
// So does a `<` in a tag's name, which it leaves bare in Atom's attributes.
const inertName = (name: string): string => withoutNonXml(name).replaceAll("<", "\ufffe");
const restored = (xml: string): string => xml.replaceAll("\uffff", "]]]]><![CDATA[>").replaceAll("\ufffe", "&lt;");

async function itemOf(entry: Entry, { format = "rss" }: Config, root: string, frame: Frame): Promise<Item> {
  const link = new URL(String(await entry.get("url", frame)), root).href;
  async function read(key: string): Promise<string | undefined> {
    const value = await entry.get(key, frame);
    return value === undefined || value === null ? undefined : withoutNonXml(await textOf(value, frame));
  }
  async function html(key: string): Promise<string> {
    const value = await entry.get(key, frame);
    if (!(value instanceof Markup)) return escapeHtml((await read(key)) ?? "");
    const flat = await frame.settle(value.part.pieces, "html");
    const text = spell(
      flat.filter(({ kind }) => kind !== "bundle").map(withoutMarks),
      (address) => new URL(`./${address}`, root).href,
    );
    return rewriteHtmlUrls(text, (url) =>
      /^[a-z][a-z\d+.-]*:/i.test(url) || !URL.canParse(url, link) ? url : new URL(url, link).href,
    );
  }
  const title = (await read("title")) || withoutEnding(nameOf(entry.head.job.source));
  const [content, excerpt, author] = [await html("content"), await html("excerpt"), await read("author")];
  const tags = await entry.get("tags", frame);
  const names = (isList(tags) ? tags.slice() : [tags]).filter(
    (tag) => typeof tag === "string" || typeof tag === "number",
  );
  // Only Atom cannot do without a date.
  const time = entry.time ?? (format === "atom" ? 0 : undefined);
  const date = (time === undefined ? undefined : new Date(time)) as Date;
  return {
    id: link,
    link,
    date,
    published: entry.time === undefined ? undefined : date,
    title: format === "json" ? title : inert(format === "atom" ? escapeHtml(title) : title),
    description: format === "json" ? plainText(excerpt) : inert(excerpt),
    content: format === "json" ? content : inert(content),
    author: author && format !== "rss" ? [{ name: author }] : undefined,
    category: names
      .map(String)
      .map(format === "json" ? withoutNonXml : inertName)
      .map((name) => ({ name, term: name })),
  };
}

export async function makeFeed(
  site: Site,
  job: Job,
  trace: Trace,
  emit: (output: Output) => Promise<void>,
): Promise<void> {
  const { project } = site;
  const [config, twin] = project.feeds.filter(({ output }) => output === job.output) as [Config, Config?];
  if (twin) throw new Mistake(`two feeds are both bound for ${job.output}`, { at: twin.at });
  const { format = "rss", title, description = title, author, limit = 20 } = config;
  const pattern = resolvePath(config.pages, ".");
  const task = { site, settings: job.settings, services, place: placeAt(job.output, false) };
  const frame = new Frame(task, trace, { path: job.source, type: "text", chain: [], active: [] }, rootScope(task));
  if (!(await trace.attempt(config.at ?? job.source, () => frame.pages(pattern)))) return;
  const entries = (await site.ask(listOf, pattern.normalize(), trace.reader)).entries.slice(0, limit);

  const root = new URL(project.base, project.url).href;
  const self = root + addressOf(job.output);
  const feed = new Feed({
    title,
    description,
    id: format === "atom" ? self : root,
    link: root,
    feedLinks: { [format]: self },
    updated: new Date(entries[0]?.time ?? 0),
    generator: false,
    // Atom needs an author for the feed unless every entry has one.
    author: author || format === "atom" ? { name: author ?? title } : undefined,
  });
  for (const entry of entries) {
    feed.addItem(await itemOf(entry, config, root, frame));
    trace.steps = 0;
  }
  if (trace.hasFailed) return;
  const text = format === "json" ? feed.json1() : restored(format === "rss" ? feed.rss2() : feed.atom1());
  const minified = await minify(format === "json" ? "json" : "xml", text, job.settings);
  for (const note of minified.notes) frame.manner().note(note, config.at);
  await emit({ path: job.output, text: minified.text });
  for (const asset of trace.assets.values()) await emit(asset);
}
