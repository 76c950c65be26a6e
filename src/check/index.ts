import { join } from "node:path";
import { Builder, type RunOptions } from "../build/builder.ts";
import type { BuiltFile } from "../build/report.ts";
import { buildingApart } from "../build/state.ts";
import type { Project } from "../config/project.ts";
import { type Diagnostic, diagnose, isError } from "../source/diagnostic.ts";
import { remember } from "../source/memo.ts";
import { byText } from "../source/paths.ts";
import { Host } from "./destination.ts";
import { explainerOf } from "./explain.ts";
import { type Fault, type Judge, judgeOf } from "./judge.ts";
import { type Broken, keyOf, Locator } from "./locate.ts";
import { hasAnchors, isStylesheet, readText, type Scanned, scan } from "./scan.ts";
import { Served } from "./served.ts";

/** A faulty link, at one place in the sources. */
export interface Finding extends Diagnostic {
  kind: Fault["kind"];
  /** As its author wrote it, where that was found. */
  url: string;
  /** The built files in which it is faulty. */
  outputs: string[];
}

export interface CheckReport {
  ok: boolean;
  /** If not, nothing was checked, and the diagnostics are the build's errors. */
  built: boolean;
  /** The project root, which the diagnostics' paths start from. */
  root: string;
  /** How many files were searched, and how many internal links they hold. */
  checked: { files: number; links: number };
  diagnostics: Diagnostic[] | Finding[];
}

/** Builds the site apart from its output folder, and follows every internal link in it. */
export async function check(project: Project, options: RunOptions = {}): Promise<CheckReport> {
  const builder = new Builder(buildingApart(project, "check"));
  const report = await builder.build(options);
  const [{ root }, checked] = [project, { files: 0, links: 0 }];
  if (!report.ok) return { ok: false, built: false, root, checked, diagnostics: report.diagnostics.filter(isError) };

  const [host, served] = [new Host(project), new Served(project, report)];
  const [judge, explain] = [judgeOf(host, served), explainerOf(host, served)];
  const locator = new Locator(builder, host, report.files);
  const findings = new Map<string, Finding>();

  function record(file: BuiltFile, from: string | undefined, broken: Map<string, Broken>): void {
    const origins = locator.locate(file, from, broken);
    for (const [key, { url, fault }] of broken) {
      for (const origin of origins.get(key) ?? [{ url, from, at: undefined }]) {
        const { at } = origin;
        const place = at ? `${at.source.path}\0${at.offset}` : `${file.source}\0\0${url}`;
        const { outputs } = remember(findings, `${place}\0${fault.kind === "form"}`, () => {
          const { message, hint } = explain(fault, origin);
          const severity = fault.kind === "form" ? "warning" : "error";
          const diagnostic = diagnose(severity, message, { at: at ?? file.source, hint });
          // Uncopied, its strings would keep whole pages in memory.
          return structuredClone({ ...diagnostic, kind: fault.kind, url: origin.url, outputs: [] as string[] });
        });
        if (outputs.at(-1) !== file.path) outputs.push(file.path);
      }
    }
  }

  for (const file of report.files.filter(({ path }) => hasAnchors(path) || isStylesheet(path))) {
    const scanned = scan(readText(join(report.out, file.path), project.settings.encoding), file.path);
    const own = host.addressOf(file.path);
    const from = scanned.base === undefined ? own : host.resolve(scanned.base, own)?.address;
    const { links, broken } = follow(scanned, from, host, judge);
    checked.files++;
    checked.links += links;
    if (broken.size > 0) record(file, from, broken);
  }
  const diagnostics = [...findings.values()].map(withOutputs).sort(byPlace);
  return { ok: !diagnostics.some(isError), built: true, root, checked, diagnostics };
}

function follow({ urls }: Scanned, from: string | undefined, host: Host, judge: Judge) {
  let links = 0;
  const broken = new Map<string, Broken>();
  for (const [url, count] of urls) {
    const destination = host.resolve(url, from);
    if (!destination) continue;
    links += count;
    const fault = judge(destination);
    if (fault) remember(broken, keyOf(fault), () => ({ url, fault, count: 0 })).count += count;
  }
  return { links, broken };
}

/** Names the outputs, unless the line alone says enough. */
function withOutputs(finding: Finding): Finding {
  const { message, line, outputs } = finding;
  if (line !== undefined && outputs.length === 1) return finding;
  const more = outputs.length > 1 ? ` and ${outputs.length - 1} more` : "";
  return { ...finding, message: `${message} (in the built ${outputs[0]}${more})` };
}

const byPlace = (a: Diagnostic, b: Diagnostic): number =>
  byText(a.path ?? "", b.path ?? "") || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);
