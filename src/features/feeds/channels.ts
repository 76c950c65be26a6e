import { entriesIn, isTable } from "../../base/data/data.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { childPath, climbs, resolvePath, tidyPath } from "../../base/paths.ts";
import { suggest } from "../../base/suggest.ts";
import type { Project } from "../../config/project.ts";
import { listPages, newestFirst, sourceWithEach } from "../../site/lists/collections.ts";
import type { Entry } from "../../site/lists/entry.ts";
import { locationAt } from "../../site/pages/location.ts";
import type { RenderContext } from "../../site/render/context.ts";
import { keyTextOf } from "../../site/render/key-text.ts";
import { valueAt } from "../../template/filters/columns.ts";
import { filters } from "../../template/filters.ts";
import { parse } from "../../template/parse.ts";
import { Scope, type Variables } from "../../template/scope.ts";
import type { Value } from "../../template/values.ts";

export type FeedSettings = Project["feeds"][number];

/** One feed to write. */
export interface Channel {
  output: string;
  title: string;
  description: string;
  /** The feed's pages, newest first. */
  entries: Entry[];
}

type Row = { value: Value; entry: Entry };
type Group = { key: Value; entries: Entry[] };

/** TOML makes nested tables of `vars.lang = "de"`. */
const conditionsOf = (table: Variables, prefix = ""): [key: string, wanted: Value][] =>
  entriesIn(table).flatMap(([key, value]) =>
    isTable(value) ? conditionsOf(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );

/** As in the page itself, a name is looked for in its front matter and then among its target's variables. */
async function rowsOf(entries: Entry[], key: string, context: RenderContext): Promise<Row[]> {
  const rows: Row[] = [];
  for (const entry of entries) {
    const { vars } = entry.job.settings;
    const value = (await valueAt(entry, key, context)) ?? (await valueAt({ vars, ...vars }, key, context));
    rows.push({ value, entry });
    context.work.steps = 0;
  }
  return rows;
}

const filterRows = (name: string, rows: Row[], args: Value[], context: RenderContext) =>
  filters[name]?.apply(rows as unknown as Value, ["value", ...args], context);

async function groupsOf(listed: Entry[], { where = {}, each }: FeedSettings, context: RenderContext): Promise<Group[]> {
  const entriesOf = (rows: unknown) => (rows as Row[]).map(({ entry }) => entry);
  let entries = listed;
  for (const [key, wanted] of conditionsOf(where as Variables)) {
    entries = entriesOf(await filterRows("where", await rowsOf(entries, key, context), [wanted], context));
  }
  if (each === undefined) return entries.length > 0 ? [{ key: "", entries }] : [];
  const groups = await filterRows("group", await rowsOf(entries, each, context), [], context);
  return (groups as Variables[]).map(({ key, items }) => ({ key, entries: entriesOf(items) }));
}

/** A misspelt key would otherwise give an empty feed, or none, without a word. */
async function warnOfUnknownKeys(listed: Entry[], { where = {}, each, at }: FeedSettings, context: RenderContext) {
  const keys = [...conditionsOf(where as Variables).map(([key]) => key), ...(each === undefined ? [] : [each])];
  for (const key of listed.length > 0 ? keys : []) {
    if ((await rowsOf(listed, key, context)).some(({ value }) => value !== undefined)) continue;
    const known = new Set(listed.flatMap((entry) => [...entry.keys(), ...Object.keys(entry.job.settings.vars)]));
    const hint = suggest(key, [...known]);
    // A new blog may have no tags yet.
    if (hint || key !== each) context.warn(`no page of this feed has the key ${key}`, at, hint);
  }
}

async function warnOfEach({ pages, at }: FeedSettings, context: RenderContext) {
  const source = await sourceWithEach(resolvePath(pages, "."), context.work);
  const hint = "give each entry a file of its own, or write the feed as an XML file with EACH";
  if (source) context.warn(`this feed is empty: it cannot list the pages that each makes from ${source}`, at, hint);
}

/**
 * Several targets may publish the same sources, as for two languages. A feed takes each group from the nearest target
 * that has it, so that `where` finds a language wherever the feed itself goes.
 */
async function nearestGroups(config: FeedSettings, context: RenderContext): Promise<Group[]> {
  const places = [config.output, ...context.site.plan.variants.map((folder) => childPath(folder, "feed"))];
  const groups = new Map<string, Group>();
  const all = new Set<Entry>();
  for (const place of places) {
    const there = context.with({ options: { ...context.options, location: locationAt(place) } });
    const listed = (await listPages(resolvePath(config.pages, "."), there, true)).slice() as Entry[];
    for (const entry of listed) all.add(entry);
    for (const group of await groupsOf(listed, config, context)) remember(groups, String(group.key), () => group);
    if (config.each === undefined && groups.size > 0) break;
  }
  if (all.size === 0) await warnOfEach(config, context);
  if (groups.size === 0) await warnOfUnknownKeys([...all], config, context);
  return [...groups.values()];
}

/** Expands the calls in one of the feed's keys, and reports a mistake in them at that key. */
async function expandKey(
  config: FeedSettings,
  key: "output" | "title" | "description",
  item: Variables,
  outer: RenderContext,
) {
  const parsed = parse({ path: outer.path, text: config[key] ?? config.title });
  const work = outer.work.branch();
  const { text, failure } = await keyTextOf(parsed, outer.with({ work, scope: new Scope({ item }, outer.scope) }));
  if (failure) throw new Mistake(failure.message, { hint: failure.hint, at: config.templates[key].at });
  return text;
}

/** The feeds that one `[[feed]]` asks for. */
export async function channelsOf(config: FeedSettings, context: RenderContext): Promise<Channel[]> {
  const { output, title, description = title, each, templates } = config;
  const groups = await nearestGroups(config, context);
  if (each === undefined) return [{ output, title, description, entries: groups[0]?.entries ?? [] }];
  const channels = new Map<string, Channel>();
  for (const { key, entries } of groups) {
    const expand = (name: keyof typeof templates) => expandKey(config, name, { key, items: entries }, context);
    const written = await expand("output");
    const path = tidyPath(`./${written}`).normalize();
    const isNameless = /(?:^|[/\\])(?:\.\w*)?$|\p{Cc}/u.test(written);
    if (climbs(path) || isNameless) {
      const fault = climbs(path) ? "is outside the output folder" : "is not a name for an output";
      throw new Mistake(`the feed for ${JSON.stringify(key)} is bound for ${written}, which ${fault}`, {
        at: templates.output.at,
        hint: `${entries[0]?.job.source} has that value; try item.key | url_name`,
      });
    }
    // Tags such as `Tea` and `tea` have one slug, and so share a feed.
    const twin = channels.get(path);
    if (twin) twin.entries = newestFirst([...new Set([...twin.entries, ...entries])]);
    else {
      const [title, description] = [await expand("title"), await expand("description")];
      channels.set(path, { output: path, title, description, entries });
    }
  }
  return [...channels.values()];
}
