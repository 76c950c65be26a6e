import { byText } from "../../../base/paths.ts";
import type { Config } from "../../../config/schema.ts";
import { isSample } from "../../new/starters.ts";
import type { Conversion } from "../conversion.ts";
import { blogStarter } from "../starter.ts";
import { isPublic } from "./blog.ts";
import { lineOf } from "./content.ts";
import type { Places } from "./places.ts";
import { STYLES } from "./styles.ts";
import type { Survey } from "./survey.ts";
import { UPLOADS } from "./uploads.ts";

const LONGEST_MENU = 8;

const COMMENTS = `
# To take new comments, name a mailbox that is kept for them, and delete comments = "closed" from [vars].
[comments]
# address = "comments@example.org"
# host = "imap.example.org"
# moderate = true
`;

/** WordPress shows the title even above a text that opens with an h1. */
const TITLE = '<h1>#!VAR(title or "Untitled")</h1>\n';

const withOutput = (page: string, address?: string): string =>
  address ? page.replace("\n", `\noutput: ${address}\n`) : page;

/** The top-level pages, as WordPress lists them when a theme has no menu. */
function menuOf({ places }: Places, conversion: Conversion): string[] {
  return [...places.values()]
    .filter(({ item, address }) => item.type === "page" && isPublic(item) && !Number(item.parent) && address)
    .filter(({ source }) => conversion.hasWritten(source))
    .sort(({ item: a }, { item: b }) => a.order - b.order || byText(a.title.toLowerCase(), b.title.toLowerCase()))
    .slice(0, LONGEST_MENU)
    .map(({ source }) => `/${source}`);
}

/** The blog starter, with the old blog's name and address. */
export function writeProject(conversion: Conversion, { blog, home }: Survey, places: Places, hasLongExcerpt: boolean) {
  const { config, files } = blogStarter();
  const changes: Partial<Record<string, (text: string) => string>> = {
    "_styles/main.scss": (text) => `${text}@use "wordpress";\n`,
    "site/tags.html": (text) => withOutput(text, places.tagsAt),
    "site/archive.html": (text) => withOutput(text, places.archiveAt),
    "_layouts/title.html": () => TITLE,
  };
  for (const [path, content] of files)
    if (!isSample(path)) conversion.write(path, changes[path]?.(content.toString()) ?? content);
  conversion.write("_styles/_wordpress.scss", STYLES);

  const title = lineOf(blog.title) || home.hostname;
  const site = {
    title,
    description: lineOf(blog.description) || undefined,
    language: blog.language.replace(/_(?:in)?formal$/, "").replaceAll("_", "-") || "en",
    posts_at: places.postsAt,
  };
  const targets = config.target.map((target) => (hasLongExcerpt ? { ...target, budget: undefined } : target));
  const own = {
    url: home.href,
    // Encoding years of uploads would make the first build a long one.
    images: false,
    vars: { menu: menuOf(places, conversion), show_comments: true, comments: "closed", site },
    target: conversion.counts.get("media file") ? [...targets, UPLOADS] : targets,
    feed: config.feed?.map((feed) => ({ ...feed, title })),
  };
  conversion.configure({ ...config, ...own } as Config, COMMENTS);
}
