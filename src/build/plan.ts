import { idOf, type Job } from "../compile/job.ts";
import type { Plan } from "../compile/site.ts";
import { needsScript } from "../config/comments.ts";
import { type Project, placeOf, type Target } from "../config/project.ts";
import { type Diagnostic, diagnose, Mistake } from "../source/diagnostic.ts";
import type { Disk } from "../source/disk.ts";
import { isCompiled, isTranslated, languageOf, typeOfPath } from "../source/file-types.ts";
import { digest } from "../source/hash.ts";
import { childPath, nameOf, withoutEnding } from "../source/paths.ts";
import { statsOf } from "./output-folder.ts";
import { readOtherRecords } from "./record.ts";
import { State } from "./state.ts";
import { walk } from "./walk.ts";

export interface Planned extends Plan {
  /** Names each job in the cache. */
  ids: string[];
  /** Folders left out for their underscore. */
  hidden: string[];
  diagnostics: Diagnostic[];
}

function jobFor(source: string, place: string, target: Target, isExact = false): Job {
  const type = target.type ?? typeOfPath(source) ?? "text";
  const mode = target.mode ?? (target.type || isCompiled(source) ? "compile" : "copy");
  const isRenamed = mode === "compile" && isTranslated(type) && !isExact;
  const output = isRenamed ? `${withoutEnding(place)}.${languageOf(type)}` : place;
  const job: Job = { mode, source, type, output, settings: target.settings };
  if (isExact) job.isExact = true;
  const isAsked = source === target.path && !target.parent;
  if (mode === "compile" && !isAsked && (target.mode || target.type) && !typeOfPath(source)) job.mayBeBinary = true;
  return job;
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
  const place = placeOf(target).normalize();
  if (!found.isFolder) {
    const isIntoFolder = output !== undefined && (output.endsWith("/") || output === ".");
    const isExact = output !== undefined && !isIntoFolder;
    planned.jobs.push(jobFor(path, isIntoFolder ? childPath(place, nameOf(path)) : place, target, isExact));
    return;
  }
  if (found.real === project.out) {
    throw new Mistake(`${path} is both a source and the output folder`, { hint: "choose another output folder" });
  }
  const { files, hidden, diagnostics } = await walk(target, found, project, disk);
  const start = path === "." ? 0 : path.length + 1;
  // What an earlier build wrote is no source, unless someone has written over it since.
  const isOutput = (file: string) =>
    old.has(file) && (statsOf(disk.require(file).real)?.mtimeMs ?? 0) <= (old.get(file) ?? 0);
  for (const source of files)
    if (!isOutput(source)) planned.jobs.push(jobFor(source, childPath(place, source.slice(start)), target));
  planned.hidden.push(...hidden);
  planned.diagnostics.push(...diagnostics);
}

/** By tag name. Where two files share one, HTML wins. */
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

/** Two targets may give the same job under different settings. */
function uniqueIds(jobs: readonly Job[]): string[] {
  const seen = new Set<string>();
  return jobs.map((job) => {
    let id = idOf(job);
    while (seen.has(id)) id += "\0";
    seen.add(id);
    return id;
  });
}

/** What the config asks for, file by file. */
export async function plan(project: Project, disk: Disk): Promise<Planned> {
  const planned: Planned = { jobs: [], ids: [], print: "", hidden: [], diagnostics: [] };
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
    planned.components = findComponents(components, disk);
  });
  for (const { output } of project.feeds) planned.jobs.push({ mode: "feed", source, type: "xml", output, settings });
  if (needsScript(project.comments)) {
    const { SCRIPT_NAME: output } = await import("../comments/script.ts");
    planned.jobs.push({ mode: "script", source, type: "text", output, settings });
  }
  planned.ids = uniqueIds(planned.jobs);
  planned.print = digest(planned.ids.join("\n"));
  return planned;
}
