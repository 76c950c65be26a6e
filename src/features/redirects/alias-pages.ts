import { posix } from "node:path";
import { addressOf, isHtml, pathOfAddress, splitUrl, withoutIndex } from "../../base/addresses.ts";
import { diagnose, Mistake } from "../../base/diagnostic.ts";
import { childPath, climbs, folderOf, tidyPath } from "../../base/paths.ts";
import { type SiteUrls, siteUrlsOf } from "../../base/site-urls.ts";
import type { Made } from "../../engine/outputs.ts";
import type { Context } from "../../engine/query.ts";
import { redirectPage } from "../../site/pages/redirect.ts";
import { spanOfValue } from "../../site/pages/spans.ts";
import type { Value } from "../../template/values.ts";

export interface Aliased {
  source: string;
  aliases: [key: string, value: Value][];
}

/** In Obsidian, `aliases` holds a note's other names, such as `Green tea` or `TCP/IP`. */
const isName = (alias: Value): boolean =>
  !/^\.{0,2}\/|:\/\/|^[^\s\p{Lu}]+\/\S*$|\/$|\.(?:html?|php|aspx?)$/u.test(String(alias));

/** The output that a server would look for at an alias of the page at `page`. */
function outputOfAlias(alias: Value, page: string, urls: SiteUrls): string {
  if (typeof alias !== "string" && typeof alias !== "number") throw new Mistake("an alias must be text");
  const text = String(alias).trim();
  // An alias that is only a path starts from the site's root, and not from the host's as a link does.
  const address = splitUrl(text)?.[0] ?? urls.resolve(text, "");
  if (address === undefined) {
    throw new Mistake(`the alias ${text} is not on this site`, { hint: "write only its path, such as /old/" });
  }
  const mark = /[?#]/.exec(text)?.[0];
  if (mark) {
    const hint = "only the server can redirect by a query, and only a script by a fragment";
    throw new Mistake(`the alias ${text} has a ${mark === "?" ? "query" : "fragment"}`, { hint });
  }
  const written = pathOfAddress(address);
  if (/\p{Cc}/u.test(written)) throw new Mistake(`the alias ${JSON.stringify(text)} holds a control character`);
  const from = /^\.\.?\//.test(written) ? posix.dirname(withoutIndex(page)) : ".";
  const path = tidyPath(`${from}/${written}`);
  if (climbs(path)) throw new Mistake(`the alias ${text} is outside the output folder`);
  return isHtml(written) ? path : childPath(path, "index.html");
}

function* foldersAbove(path: string): Generator<string> {
  for (let folder = folderOf(path); folder !== "."; folder = folderOf(folder)) yield folder;
}

interface Owner {
  path: string;
  source: string;
  isAlias?: boolean;
}

/** Who has each name in the output folder, in any letter case, since macOS and Windows tell none apart. */
class Names {
  readonly #files = new Map<string, Owner>();
  readonly #folders = new Map<string, Owner>();

  add(owner: Owner): void {
    const name = owner.path.toLowerCase();
    this.#files.set(name, owner);
    for (const folder of foldersAbove(name)) this.#folders.set(folder, owner);
  }

  /** The output that a new file at this path would clash with. */
  inTheWayOf(path: string): Owner | undefined {
    const name = path.toLowerCase();
    const file = [name, ...foldersAbove(name)].find((each) => this.#files.has(each));
    return file === undefined ? this.#folders.get(name) : this.#files.get(file);
  }
}

export async function writeAliases(summaries: [Made, Aliased][], work: Context): Promise<void> {
  const { site } = work;
  const names = new Names();
  for (const { mode, output, source } of site.plan.jobs) if (mode === "step") names.add({ path: output, source });
  // No alias may take the place of an output.
  for (const { path, job, isShared } of site.outputs.all(work.reader))
    names.add({ path, source: isShared ? "" : job.source });

  async function add(alias: Value, page: string, source: string, warn: (message: string) => void): Promise<void> {
    const path = outputOfAlias(alias, page, siteUrlsOf(site.project));
    const other = names.inTheWayOf(path);
    if (!other) {
      names.add({ path, source, isAlias: true });
      return work.emit(redirectPage(path, addressOf(withoutIndex(page)), site.project));
    }
    // The page is at that address itself, or its source has asked for this alias already.
    if (other.path === path && other.source === source) return;
    const what = `${other.path}, ${other.isAlias ? "an alias of" : "which is built from"} ${other.source || "an asset"}`;
    if (other.path !== path && other.path.toLowerCase() === path.toLowerCase()) {
      return warn(`the alias ${alias} is left out, because it differs only in letter case from ${what}`);
    }
    throw new Mistake(`the alias ${alias} clashes with ${what}`, { hint: "remove the alias, or move the other" });
  }

  // Of the pages that one source gives, as for two languages, the one nearest to the root gets its aliases.
  const depthOf = ([{ path }]: [Made, unknown]) => withoutIndex(path).split("/").length;
  const pages = summaries.toSorted((a, b) => depthOf(a) - depthOf(b));
  for (const [{ path: page }, { source, aliases }] of pages) {
    for (const [key, alias] of aliases.filter(([, alias]) => alias !== null && alias !== "")) {
      if (key === "aliases" && !site.project.aliases && isName(alias)) continue;
      const tell = (severity: "error" | "warning", message: string, hint?: string) =>
        work.report(diagnose(severity, message, { at: spanOfValue(source, key, alias, work), hint }));
      await add(alias, page, source, (message) => tell("warning", message)).catch((error) => {
        if (!(error instanceof Mistake)) throw error;
        tell("error", error.message, error.details.hint);
      });
    }
  }
}
