import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { addressOf, isHtml } from "../../base/addresses.ts";
import { fail, isError } from "../../base/diagnostic.ts";
import { formatSize } from "../../base/limits.ts";
import { isWithin, relativePath } from "../../base/paths.ts";
import { suggest } from "../../base/suggest.ts";
import { loadProject, type Project, realPlace } from "../../config/project.ts";
import { buildingApart } from "../../engine/state.ts";
import { heaviestFirst, type WeighedPage, Weigher } from "../../features/weight/weigh/weigh.ts";
import { Builder } from "../build/builder.ts";
import type { Report } from "../build/report.ts";
import type { RunCommand } from "./arguments.ts";
import { type Bar, chart, legend, type Screen, styled, wrap } from "./bars.ts";
import { variableOptions } from "./options.ts";
import { buildFailure, counted, print, printDiagnostics, printJson, tell } from "./print.ts";
import { progress } from "./summary.ts";
import { hintsFor } from "./weight-hints.ts";

const MOST_PAGES = 20;
const [BOLD, DIM, CYAN] = [1, 2, 36];

/** A page is named by its source, its output or its URL. */
function pagesNamed(word: string, pages: Report["files"], weigher: Weigher, project: Project): string[] {
  const real = realPlace(resolve(word));
  const built = pages.filter(({ source }) => source === relativePath(project.root, real)).map(({ path }) => path);
  if (built.length > 0) return built;
  const urls = [addressOf(relativePath(project.out, real)), addressOf(word.replace(/^\/+/, "")), word];
  const found = urls.map((url) => weigher.outputAt(url)).find((path) => path && isHtml(path));
  if (found) return [found];
  const names = pages.flatMap(({ path, source }) => [path, source]);
  throw fail(`the site has no page ${word}`, suggest(word, names) ?? "name its source, its output or its URL", 2);
}

function partsOf({ files }: WeighedPage): Bar["parts"] {
  const parts: Bar["parts"] = {};
  for (const { kind, bytes } of files) parts[kind] = (parts[kind] ?? 0) + bytes;
  return parts;
}

/** A size stays on one line with its unit. */
const wordsOf = (text: string): string[] => text.split(/ (?![kM]?B\b)/);

const aside = (text: string, screen: Screen) =>
  wrap(wordsOf(text), " ", screen).map((line) => styled(DIM, line, screen));

function remoteNote(pages: readonly WeighedPage[], screen: Screen): string[] {
  const urls = [...new Set(pages.flatMap(({ remote }) => remote))];
  const hosts = [...new Set(urls.map((url) => new URL(url).host || url))].sort();
  const named = hosts.length > 3 ? `${hosts.slice(0, 3).join(", ")} and ${hosts.length - 3} more` : hosts.join(", ");
  return urls.length > 0 ? aside(`Not counted: ${counted(urls.length, "file")} from ${named}`, screen) : [];
}

function siteView(pages: readonly WeighedPage[], screen: Screen): string[] {
  if (pages.length === 0) return ["The site has no pages"];
  const shown = pages.slice(0, MOST_PAGES);
  const bars = shown.map((page) => ({ label: page.path, parts: partsOf(page) }));
  const which = `${shown.length < pages.length ? `The ${shown.length} heaviest of ` : ""}${counted(pages.length, "page")}`;
  const median = pages.length > 2 ? `; the median is ${formatSize(pages[pages.length >> 1]?.bytes ?? 0)}` : "";
  const summary = aside(`${which}${median}. For a page's files: webby weigh PAGE`, screen);
  return [...chart(bars, screen), "", ...legend(bars, screen), "", ...summary, ...remoteNote(shown, screen)];
}

function pageView(page: WeighedPage, screen: Screen): string[] {
  const bars = page.files.map(({ path, kind, bytes }) => ({ label: path, parts: { [kind]: bytes } }));
  const total = `${formatSize(page.bytes)} in ${counted(bars.length, "file")}`;
  const title = wrap([`${styled(BOLD, page.path, screen)}:`, total], " ", screen);
  return [...title, "", ...chart(bars, screen), "", ...legend(bars, screen, true), ...remoteNote([page], screen)];
}

export const run: RunCommand = async (args) => {
  const { flags, words } = args;
  const project = await loadProject({ ...variableOptions(args), drafts: flags.drafts === true });
  // A page that is over its budget is the one that most needs weighing.
  const builder = new Builder({ ...buildingApart(project, "check"), checksPageBudgets: undefined });
  const report = await builder.build({ onProgress: progress(flags) });
  if (!report.ok) {
    const errors = report.diagnostics.filter(isError);
    printDiagnostics(errors, report.root);
    if (flags.json) printJson({ ok: false, pages: [], hints: [], diagnostics: errors });
    else tell(buildFailure(errors.length, "no page was weighed"));
    return 1;
  }

  const sizes = new Map(report.files.map(({ path, bytes }) => [path, bytes]));
  const weigher = new Weigher(project, { sizes, read: (path) => readFileSync(join(report.out, path)) });
  // What the config itself gives, such as a redirect, is no page.
  const built = report.files.filter(({ path, source }) => isHtml(path) && source !== project.configName);
  const sources = new Map(built.map(({ path, source }) => [path, source]));
  const named = new Set(words.flatMap((word) => pagesNamed(word, built, weigher, project)));
  const pages = [...(named.size > 0 ? named : sources.keys())].map((path) => weigher.weigh(path)).sort(heaviestFirst);
  const settingsOf = (page: string) =>
    (project.targets.findLast(({ path }) => isWithin(sources.get(page) ?? "", path)) ?? project).settings;
  const hints = hintsFor(pages, settingsOf);

  if (flags.json) {
    const listed = pages.map((page) => ({ ...page, source: sources.get(page.path), kinds: partsOf(page) }));
    printJson({ ok: true, pages: listed, hints, diagnostics: [] });
    return 0;
  }
  const { isTTY, columns } = process.stdout;
  const hasColour = isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const screen = { columns: columns || Number(process.env.COLUMNS) || 80, hasColour };
  const views = named.size > 0 ? pages.map((page) => pageView(page, screen)) : [siteView(pages, screen)];
  const advice = hints.flatMap(({ message }) =>
    wrap([styled(CYAN, "hint:", screen), ...wordsOf(message)], " ", screen, "      "),
  );
  print([...views, ...(advice.length > 0 ? [advice] : [])].map((lines) => `${lines.join("\n")}\n`).join("\n"));
  return 0;
};
