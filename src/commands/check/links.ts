import { join } from "node:path";
import { remember } from "../../base/memo.ts";
import { type SiteUrls, siteUrlsOf } from "../../base/site-urls.ts";
import { urlSyntaxOf } from "../../markup/references.ts";
import type { Builder } from "../build/builder.ts";
import type { BuiltFile, Report } from "../build/report.ts";
import { explainerOf } from "./explain.ts";
import { Findings } from "./findings.ts";
import { ImportChecker } from "./imports.ts";
import { destinationOf, type Judge, judgeOf } from "./judge.ts";
import { type Broken, keyOfFault, Locator } from "./locate.ts";
import { linksIn, readText, type ScannedUrls } from "./scan.ts";
import { Served } from "./served.ts";

/** Follows every internal link in these files of a build that was made apart from the output folder. */
export async function checkLinks(builder: Builder, report: Report, files: readonly BuiltFile[]) {
  const project = { ...builder.project, out: builder.project.usualOut ?? report.out };
  const checked = { files: 0, links: 0 };
  const [urls, served] = [siteUrlsOf(project), new Served(project, report)];
  const [judge, explain] = [judgeOf(urls, served), await explainerOf(urls, served, project)];
  const findings = new Findings(new Locator(builder, urls, report.files), explain);
  const imports = new ImportChecker(urls, served, judge);

  // Scripts come last, as what their imports mean depends on the pages that load them.
  const isScript = ({ path }: { path: string }) => Number(urlSyntaxOf(path) === "js");
  for (const file of files.filter(({ path }) => urlSyntaxOf(path)).sort((a, b) => isScript(a) - isScript(b))) {
    const text = readText(join(report.out, file.path), project.settings.encoding);
    const scanned = linksIn(text, file.path);
    const own = urls.hostAddressOf(file.path);
    const from = scanned.base === undefined ? own : urls.onHost(scanned.base, own)?.address;
    if (urlSyntaxOf(file.path) === "html") imports.addPage(file.path, text, from);
    const { links, broken } = follow(scanned, from, urls, judge);
    for (const [key, { url }] of broken) if (imports.isMapped(file.path, url)) broken.delete(key);
    for (const [key, each] of imports.brokenIn(file.path)) broken.set(key, each);
    if (links > 0 || /^(?:html|css)$/.test(urlSyntaxOf(file.path) ?? "")) checked.files++;
    checked.links += links;
    if (broken.size > 0) findings.add(file, from, broken);
  }
  return { checked, findings: findings.finish() };
}

function follow(scanned: ScannedUrls, from: string | undefined, urls: SiteUrls, judge: Judge) {
  let links = 0;
  const broken = new Map<string, Broken>();
  for (const [url, { count, use }] of scanned.urls) {
    const destination = destinationOf(url, from, urls);
    if (!destination) continue;
    links += count;
    const found = judge(destination, use);
    const fault = found && { ...found, isOptional: url === scanned.sourceMap };
    if (fault) remember(broken, keyOfFault(fault), () => ({ url, fault, count: 0 })).count += count;
  }
  return { links, broken };
}
