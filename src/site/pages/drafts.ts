import { type Data, isTable, type Table } from "../../base/data/data.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { perOwner, remember } from "../../base/memo.ts";
import { childPath, folderOf, isIndex, isWithin, nameOf } from "../../base/paths.ts";
import type { Reader } from "../../base/reader.ts";
import { dayAt } from "../../base/time-zones.ts";
import type { Job } from "../../engine/job.ts";
import { type Context, query } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import { languageOf, typeOfPath } from "../../languages/formats.ts";
import { type Block, divide } from "./front-matter.ts";
import { asBoolean, EXPIRY_DATE, hides, PUBLISH_DATE, withKnownKeys } from "./keys.ts";
import { type Page, timeOfKey } from "./page.ts";

/** A page in a format that webby only copies. Its front matter can still say that it is a draft. */
export const isForeignPage = ({ isCopiedByDefault, source }: Job): boolean =>
  isCopiedByDefault === true &&
  /\.(?:mdx|mdown|mdwn|mkdn?|[rq]md|rmarkdown|svx|mdoc|adoc|asciidoc|rst|org|njk|liquid|erb|haml|hbs|ejs|twig|webc)$/i.test(
    source,
  );

export const isPageSource = (job: Job): boolean =>
  (job.mode === "compile" && languageOf(job.type) === "html") || isForeignPage(job);

const holdsDraft = (value: Data): boolean =>
  typeof value === "object" &&
  Object.entries(value ?? {}).some(([key, each]) => (/^draft$/i.test(key) && each === true) || holdsDraft(each));

const isFuture = (date: unknown, key: string, block: Block, { project: { timezone } }: Site, reader: Reader) =>
  reader.isFuture(timeOfKey(date, key, block, timezone));

/** A `date` counts from the start of its day, so that a post dated this evening is in this morning's build. */
function isAfterToday(date: unknown, block: Block, site: Site, reader: Reader): boolean {
  const { timezone } = site.project;
  return isFuture(dayAt(timeOfKey(date, "date", block, timezone), timezone), "date", block, site, reader);
}

/** What a table of keys says: that its page is a draft, that it is not, or nothing. */
function verdictOf(data: Table, block: Block, site: Site, reader: Reader): boolean | undefined {
  if ((data.draft ?? "") !== "") return Boolean(data.draft);
  const entries = Object.entries(data);
  const isHidden = entries.some(([key, value]) => {
    if (value && EXPIRY_DATE.test(key)) return !isFuture(value, key, block, site, reader);
    if (value && PUBLISH_DATE.test(key)) return isFuture(value, key, block, site, reader);
    return hides(key, value) || (/^(?:extra|params|taxonomies)$/i.test(key) && holdsDraft(value));
  });
  if (isHidden) return true;
  // In TOML, a key that is added at the end lands in the last table.
  const [table] = (block.isToml && entries.find(([key, value]) => !/^cascade$/i.test(key) && holdsDraft(value))) || [];
  if (!table) return undefined;
  const hint = "move it above the first table, or write draft = false there";
  throw new Mistake(`this draft belongs to the table ${table}`, { at: block.spanOf(`${table}.draft`), hint });
}

/** What an index says of itself and of the pages under it. Those beside a `headless` one are only its parts. */
function cascadeOf(block: Block, site: Site, reader: Reader): boolean | undefined {
  if (block.data.draft !== false && asBoolean(block.data.headless)) return true;
  for (const rule of [block.data.cascade].flat().filter(isTable) as Table[]) {
    const verdict = verdictOf(withKnownKeys({ ...rule }), block, site, reader);
    if (verdict === undefined) continue;
    if (!rule.target && !rule._target) return verdict;
    if (!verdict) continue;
    const hint = "remove the target to hide the whole folder, or mark each page as a draft";
    throw new Mistake("webby cannot tell which pages this cascade hides", { at: block.spanOf("cascade"), hint });
  }
  return undefined;
}

const isReadme = (path: string): boolean => /^readme\.\w+$/i.test(nameOf(path));

const indexesByFolder = perOwner((site: Site) => {
  const folders = new Map<string, Job[]>();
  for (const job of site.plan.jobs) {
    if (/(?:index(?:\.[\w-]+)?|readme)\.\w+$/i.test(job.source) && isPageSource(job))
      remember(folders, folderOf(job.source), (): Job[] => []).push(job);
  }
  return folders;
});

/** An index in one language, such as `index.en.md`. */
const isLocalIndex = (path: string): boolean => /^index\.[a-z]{2}(?:-\w+)?\.\w+$/i.test(nameOf(path));

/** The job of a folder's `index`, or else of its `README`. Only a query should ask, as it depends on the whole plan. */
export function indexOf(folder: string, site: Site, reader: Reader): Job | undefined {
  site.jobs(reader);
  const jobs = indexesByFolder(site).get(folder) ?? [];
  return (
    jobs.find(({ source }) => isIndex(source)) ?? jobs.find(({ source }) => isReadme(source) || isLocalIndex(source))
  );
}

/** Whether a folder of sources is a target's, or lies in one. */
export const isInTarget = (folder: string, { project }: Site): boolean =>
  project.targets.some(({ path }) => isWithin(folder, path));

function readCascade(folder: string, work: Context): boolean {
  const { site, reader } = work;
  if (!isInTarget(folder, site)) return false;
  // The section pages of Hugo and Zola are not published, but they speak for their folders.
  const sections = ["_index.md", "_index.html"].map((name) => childPath(folder, name));
  const paths = [indexOf(folder, site, reader)?.source ?? [], sections.filter((path) => reader.exists(path, "file"))];
  for (const path of paths.flat()) {
    const source = reader.text(path, { type: typeOfPath(path), encoding: site.project.settings.encoding });
    const isSection = sections.includes(path);
    // A mistake in any other index concerns that page alone.
    if (!(isSection ? /cascade|headless|draft/i : /(?:cascade|headless)["' \]]*[:=.\]]/i).test(source.text)) continue;
    const [block] = divide(source, true).blocks;
    const verdict = isSection && block.data.draft ? true : cascadeOf(block, site, reader);
    if (verdict !== undefined) return verdict;
  }
  return isHiddenFromAbove(folder, work);
}

/** Whether an index makes drafts of the pages under a folder. A mistake in that index fails whoever asks. */
const cascadeQuery = query<string, boolean>({ name: "cascade", keep: "cache", run: readCascade });

/** Whether the folder that holds a path hands down a draft. */
export const isHiddenFromAbove = (path: string, work: Context): boolean =>
  path !== "." && nameOf(path) !== ".." && work.askNow(cascadeQuery, folderOf(path));

/** Whether its author has hidden a page, in whichever way. */
export function isDraft(page: Pick<Page, "job" | "block" | "fields">, work: Context): boolean {
  const { site, reader } = work;
  const { job, block, fields } = page;
  const verdict = verdictOf(block.data, block, site, reader);
  if (verdict || !isPageSource(job)) return verdict === true;
  if (site.project.future === false && fields.date && isAfterToday(fields.date, block, site, reader)) return true;
  if (verdict === false) return false;
  if (!isIndex(job.source)) return isHiddenFromAbove(job.source, work);
  // An index has its cascade at hand, so a blog with a folder for each post reads no post twice.
  return cascadeOf(block, site, reader) ?? isHiddenFromAbove(folderOf(job.source), work);
}
