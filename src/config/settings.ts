import { mergeTables, type Table } from "../base/data/data.ts";
import type { Span } from "../base/diagnostic.ts";
import { resolvePath } from "../base/paths.ts";
import type { Level, MinifyType } from "../languages/minify/types.ts";
import type { MarkdownOptions } from "../languages/translate/markdown/types.ts";
import type { SettingsConfig } from "./schema.ts";

type TableOf<Key extends keyof SettingsConfig> = Exclude<SettingsConfig[Key], boolean | undefined>;

export type ImageSettings = TableOf<"images">;

/** How the files of one target are compiled, with every level of the config and the flags laid together. */
export interface Settings {
  levels: Record<MinifyType, Level>;
  browsers?: string;
  vars: Table;
  layout?: { path: string; at?: Span } | false;
  cleanUrls: boolean;
  permalink?: string | false;
  markdown: MarkdownOptions & { heading_ids: boolean };
  encoding?: string;
  /** The most bytes that one output may weigh gzipped. */
  budget?: number;
  pageBudget?: number;
  bundle: boolean;
  precompress: boolean;
  /** Each of these keys is false only where the config says so. */
  images?: ImageSettings | false;
  purge?: TableOf<"purge"> | false;
  fonts?: TableOf<"fonts"> | false;
}

const everyLevel = (level: Level): Settings["levels"] => ({
  html: level,
  css: level,
  js: level,
  xml: level,
  json: level,
});

export const defaultSettings: Settings = {
  levels: everyLevel(true),
  vars: {},
  cleanUrls: false,
  markdown: { heading_ids: true, highlight: false, math: false, smart: false },
  bundle: false,
  precompress: false,
};

function sizeInBytes(size: string | number | false): number | undefined {
  if (typeof size !== "string") return size || undefined;
  const power = /m/i.test(size) ? 2 : /k/i.test(size) ? 1 : 0;
  return Math.round(Number.parseFloat(size) * (size.includes("i") ? 1024 : 1000) ** power);
}

/** Overlays a key that is true, false or a table. */
const switched = <T extends object>(under: T | false | undefined, over: T | boolean | undefined) =>
  over === undefined ? under : over && ({ ...under, ...(over !== true && over) } as T);

/** `layoutAt` is where `over` names its layout. */
export function overlay(under: Settings, over: SettingsConfig, layoutAt?: Span): Settings {
  const { minify = {}, layout, budget } = over;
  return {
    levels: typeof minify === "object" ? { ...under.levels, ...minify } : everyLevel(minify),
    browsers: over.browsers === undefined ? under.browsers : [over.browsers].flat().join(", "),
    vars: mergeTables(under.vars, (over.vars ?? {}) as Table),
    layout: layout === undefined ? under.layout : layout !== false && { path: resolvePath(layout, "."), at: layoutAt },
    cleanUrls: over.clean_urls ?? under.cleanUrls,
    permalink: over.permalink ?? under.permalink,
    markdown: { ...under.markdown, ...over.markdown },
    encoding: over.encoding ?? under.encoding,
    budget: budget === undefined ? under.budget : sizeInBytes(budget),
    bundle: over.bundle ?? under.bundle,
    pageBudget: over.page_budget === undefined ? under.pageBudget : sizeInBytes(over.page_budget),
    precompress: over.precompress ?? under.precompress,
    images: switched(under.images, over.images),
    purge: switched(under.purge, over.purge),
    fonts: switched(under.fonts, over.fonts),
  };
}
