import { join } from "node:path";
import { type Diagnostic, uniqueDiagnostics } from "../../base/diagnostic.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import { SEARCH_FOLDER } from "../../features/search/index.ts";
import type { Builder } from "../build/builder.ts";
import type { BuiltFile, Report } from "../build/report.ts";
import { checkLinks } from "../check/links.ts";
import { linksIn, readText } from "../check/scan.ts";

/** The stylesheets, scripts and pictures that a page names, and that a browser loads with it. */
function loadedBy(page: BuiltFile, { project }: Builder, { files, out }: Report): BuiltFile[] {
  const urls = siteUrlsOf(project);
  const links = linksIn(readText(join(out, page.path), project.settings.encoding), page.path);
  const loaded = [...links.urls].filter(([, { use }]) => use !== "visit");
  const paths = new Set(loaded.map(([url]) => urls.pathInSite(urls.onHost(url, urls.hostAddressOf(page.path)))));
  return files.filter((file) => file !== page && paths.has(file.path.normalize()));
}

/** The faulty links of a built page and of what it loads, and the build's warnings about the sources of those. */
export async function warningsOf(path: string, builder: Builder, report: Report): Promise<Diagnostic[]> {
  const page = report.files.find((file) => file.path === path);
  // A failed build lacks pages, so right links to them would look broken.
  if (!page || !report.ok) return [];
  const { configName, search } = builder.project;
  const files = [page, ...loadedBy(page, builder, report)];
  const sources = new Set([undefined, configName, ...files.flatMap(({ source }) => builder.readsOf(source))]);
  const { findings } = await checkLinks(builder, report, files);
  return uniqueDiagnostics([
    ...report.diagnostics.filter(({ severity, path }) => severity === "warning" && sources.has(path)),
    // A preview makes the search index only when it is idle.
    ...findings.filter(({ url }) => !(search && url.includes(SEARCH_FOLDER))),
  ]).map((each) => ({ ...each, severity: "warning" }));
}
