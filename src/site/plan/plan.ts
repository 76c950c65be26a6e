import { hasStatusName, isHtml } from "../../base/addresses.ts";
import { type Diagnostic, diagnose, Mistake } from "../../base/diagnostic.ts";
import type { Disk } from "../../base/disk.ts";
import { digest } from "../../base/hash.ts";
import { childPath, folderOf, nameOf, withoutEnding } from "../../base/paths.ts";
import { outputOf, type Project, type Target } from "../../config/project.ts";
import type { Job, OwnCode, Plan } from "../../engine/job.ts";
import { statsOf } from "../../engine/output-folder.ts";
import { readOtherRecords } from "../../engine/record.ts";
import { State } from "../../engine/state.ts";
import { steps } from "../../engine/steps.ts";
import { languageOf, typeOfPath } from "../../languages/formats.ts";
import { targetJob } from "./target-job.ts";
import { walkTarget } from "./walk.ts";

export interface Planned {
  plan: Plan;
  /** The folders and section pages that were left out for their underscore. */
  hidden: string[];
  diagnostics: Diagnostic[];
}

/** A folder with no config may hold what another tool made of its sources. The file that has the name already wins. */
function withoutTranslatedTwins(jobs: Job[]): Job[] {
  const isRenamed = ({ source, output }: Job) => nameOf(source) !== nameOf(output);
  const taken = new Set(jobs.filter((job) => !isRenamed(job)).map(({ output }) => output));
  return jobs.filter((job) => !isRenamed(job) || !taken.has(job.output));
}

/** In a project, the `a.js` beside an `a.ts` is what tsc once made of it. */
function withoutOldScripts(jobs: Job[]): Job[] {
  const compiled = jobs.filter(({ mode, type }) => mode === "compile" && type === "typescript");
  const old = new Set(compiled.map(({ source }) => `${withoutEnding(source)}.js`));
  return jobs.filter(({ source, type }) => type === "typescript" || !old.has(source));
}

async function addTarget(
  target: Target,
  project: Project,
  disk: Disk,
  planned: Planned,
  old: ReadonlyMap<string, number>,
): Promise<void> {
  const { path, output } = target;
  const hint = /[*?]/.test(path)
    ? "path takes no globs: name the folder, and use exclude"
    : "a target's path starts from the config's folder, with no / in front";
  if (/[*?]|^\.\.\/\.\./.test(path) && !disk.find(path)) throw new Mistake(`${path} does not exist`, { hint });
  const found = disk.require(path);
  const place = outputOf(target).normalize();
  const isShared = project.targets.some((other) => other !== target && other.path === path);
  function add(job: Job): void {
    if (isShared) job.variant = place;
    if (/[^\0-\x7f]/.test(job.source) && disk.require(job.source).path !== job.source)
      planned.plan.hasDecomposedNames = true;
    planned.plan.jobs.push(job);
  }
  if (isShared && !planned.plan.variants.includes(place)) planned.plan.variants.push(place);
  if (!found.isFolder) {
    const isIntoFolder = output !== undefined && (output.endsWith("/") || output === ".");
    const isExact = output !== undefined && !isIntoFolder;
    add(targetJob(path, isIntoFolder ? childPath(place, nameOf(path)) : place, target, disk, isExact));
    return;
  }
  if (found.real === project.out) {
    throw new Mistake(`${path} is both a source and the output folder`, { hint: "choose another output folder" });
  }
  const { files, hidden, diagnostics } = await walkTarget(target, project, disk, planned.plan.plugins);
  const start = path === "." ? 0 : path.length + 1;
  // What an earlier build wrote is no source, unless someone has written over it since.
  const isOutput = (file: string) =>
    old.has(file) && (statsOf(disk.require(file).real)?.mtimeMs ?? 0) <= (old.get(file) ?? 0);
  const jobs = files
    .filter((source) => !isOutput(source))
    .map((source) => targetJob(source, childPath(place, source.slice(start)), target, disk));
  for (const job of project.configName ? withoutOldScripts(jobs) : withoutTranslatedTwins(jobs)) add(job);
  planned.hidden.push(...hidden);
  planned.diagnostics.push(...diagnostics);
}

/** The components' files by tag name. Where two files share one, HTML wins. */
function findComponents(path: string, disk: Disk, prefix = "", found = new Map<string, string>()) {
  for (const name of disk.names(disk.require(path))) {
    const [file, stem, type] = [childPath(path, name), withoutEnding(name), typeOfPath(name)];
    if (!/^[A-Z]\w*$/.test(stem)) continue;
    if (disk.find(file)?.isFolder) {
      if (prefix.split(":").length < 10) findComponents(file, disk, `${prefix}${name}:`, found);
    } else if (type === "html" || (type && /html|xml/.test(languageOf(type)) && !found.has(prefix + stem))) {
      found.set(prefix + stem, file);
    }
  }
  return found;
}

/** In a folder with `399.html` or `437.html`, `404.html` is just another numbered page. */
function markNumbered(jobs: readonly Job[]): void {
  const numbered = jobs.filter(({ output }) => /(?:^|\/)\d+\.\w+$/.test(output) && isHtml(output));
  const series = new Set(numbered.filter(({ output }) => !hasStatusName(output)).map(({ output }) => folderOf(output)));
  for (const job of numbered) if (hasStatusName(job.output) && series.has(folderOf(job.output))) job.isNumbered = true;
}

/** An id holds all that tells a job from others under the same config. Two targets may give jobs that are alike. */
function assignIds(jobs: readonly Job[]): void {
  const seen = new Set<string>();
  for (const [index, job] of jobs.entries()) {
    let id = `${job.step ?? job.mode} ${job.type}${job.isNumbered ? " numbered" : ""} ${job.source}\n${job.output}`;
    while (seen.has(id)) id += "\n";
    seen.add(id);
    Object.assign(job, { id, index });
  }
}

/** What the config asks for, file by file. */
export async function plan(project: Project, disk: Disk, plugins?: OwnCode): Promise<Planned> {
  const jobs: Job[] = [];
  const planned: Planned = { plan: { jobs, hash: "", variants: [], plugins }, hidden: [], diagnostics: [] };
  const { components, configName: source = "", settings } = project;
  const old = readOtherRecords(new State(project));
  async function attempt(at: Mistake["details"]["at"], work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      planned.diagnostics.push(diagnose("error", error.message, { ...error.details, at }));
    }
  }
  for (const target of project.targets) await attempt(target.at, () => addTarget(target, project, disk, planned, old));
  await attempt(source, () => {
    if (!components) return;
    if (!disk.require(components, "it is the config's components folder").isFolder)
      throw new Mistake(`components must be a folder, but ${components} is a file`);
    planned.plan.components = findComponents(components, disk);
  });
  for (const [name, step] of Object.entries(steps)) {
    for (const output of step.outputs(project)) {
      jobs.push({
        id: "",
        index: 0,
        mode: "step",
        step: name,
        source: step.sourceOf?.(output) ?? source,
        type: "text",
        output,
        settings,
      });
    }
  }
  markNumbered(jobs);
  assignIds(jobs);
  planned.plan.hash = digest(jobs.map(({ id }) => id).join("\0"));
  return planned;
}
