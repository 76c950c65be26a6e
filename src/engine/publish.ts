import { lstatSync, mkdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { type Diagnostic, diagnose, Mistake } from "../base/diagnostic.ts";
import { type Stamps, stampOf } from "../base/disk.ts";
import { folderOf, isUnder, isWithin } from "../base/paths.ts";
import { quietly } from "../base/quietly.ts";
import { replaceFile } from "../base/waiting.ts";
import type { Project } from "../config/project.ts";
import type { Guard } from "./guard.ts";
import type { Written } from "./job.ts";
import { adoptCase } from "./letter-case.ts";
import { moveFolders, replaceFiles } from "./move.ts";
import { OutputFolder } from "./output-folder.ts";
import { unportableNames } from "./portable-names.ts";
import { removeOutput } from "./remove.ts";
import { hasFailed, type Result } from "./result.ts";
import type { Stage } from "./stage.ts";

export interface Publication {
  project: Project;
  guard: Guard;
  stage: Stage;
  /** Those of the outputs that were found in place. */
  stamps: Stamps;
  /** What earlier builds wrote. */
  recorded: ReadonlySet<string>;
  record(paths: Iterable<string>): void;
  force?: boolean;
  /** Nothing went wrong before the jobs ran, so they are all that there should be. */
  isComplete: boolean;
}

/** Whether the output folder may hold the author's own files: it came from the command line, or overlaps the sources. */
export function mayHoldOthers({ outIsGiven, root, out, targets }: Project): boolean {
  const folders = targets.map(({ path }) => resolve(root, path));
  return outIsGiven || isUnder(root, out) || folders.some((folder) => isUnder(out, folder) && !isUnder(root, folder));
}

const refuse = (result: Result, message: string, hint?: string) =>
  result.diagnostics.push(diagnose("error", message, { at: result.job.source, hint }));

function refuseCollisions(results: readonly Result[]): void {
  const makers = new Map<string, [Result, Written]>();
  for (const result of results.filter((each) => !hasFailed(each))) {
    for (const output of result.outputs) {
      const [other, its] = makers.get(output.path) ?? [];
      if (!other || !its) makers.set(output.path, [result, output]);
      else if (output.isShared && its.isShared) continue;
      else if (other.job.source !== result.job.source || other === result || its.hash !== output.hash) {
        const who =
          other.job.source === result.job.source
            ? `two pages of ${other.job.source}`
            : `${other.job.source} and ${result.job.source}`;
        const diagnostic = diagnose("error", `${who} are both bound for ${output.path}`, {
          hint: "give one another output",
        });
        for (const each of [other, result]) each.diagnostics.push(diagnostic);
      }
    }
  }
  const folders = new Map<string, Result>();
  for (const [path, [result]] of makers) {
    for (let above = folderOf(path); !folders.has(above); above = folderOf(above)) folders.set(above, result);
  }
  for (const [path, inner] of folders) {
    const [outer] = makers.get(path) ?? [];
    if (outer)
      refuse(
        outer,
        `the output ${path} is a file, but ${inner.job.source} needs it as a folder`,
        "give one another output",
      );
  }
}

function refuseHarm(
  result: Result,
  folder: OutputFolder,
  { guard, recorded, stage }: Publication,
  ownsAll: boolean,
): unknown {
  for (const output of result.outputs) {
    const [{ path }, staged] = [output, stage.fileOf(output)];
    const source = guard.sourceAt((staged ? folder : stage).placeOf(path), staged?.replaces);
    if (source) {
      return refuse(
        result,
        `the output ${path} would be written over the sources, at ${source}`,
        "choose another output",
      );
    }
    if (staged?.replaces && !ownsAll && !recorded.has(path)) {
      return refuse(
        result,
        `${path} is in the output folder already, and webby did not write it`,
        "to replace it, add --force",
      );
    }
  }
  return undefined;
}

/** The one writer. It moves staged outputs into their places, and then removes those that are no longer produced. */
export async function publish(results: readonly Result[], publication: Publication) {
  const { project, guard, stage, stamps, recorded, record, force, isComplete } = publication;
  const ownsAll = force || !mayHoldOthers(project);
  const folder = new OutputFolder(project.out);
  const [written, removed, diagnostics] = [new Set<string>(), [] as string[], [] as Diagnostic[]];
  refuseCollisions(results);
  for (const result of results) if (!hasFailed(result)) refuseHarm(result, folder, publication, ownsAll);

  const accepted = results.filter((result) => !hasFailed(result));
  const produced = new Set(accepted.flatMap(({ outputs }) => outputs.map(({ path }) => path)));
  const inAnyCase = new Map([...produced].map((path) => [path.toLowerCase(), path]));
  const stale = [...recorded].filter((path) => !produced.has(path));
  // Where others may have files, one that happens to be right already is still someone else's.
  const isOwned = (output: Written) => ownsAll || stage.fileOf(output) || recorded.has(output.path);
  const owned = new Set(accepted.flatMap(({ outputs }) => outputs.filter(isOwned).map(({ path }) => path)));
  // Recorded first, so that a build killed halfway leaves nothing that the next one does not know of.
  if (owned.size + stale.length > recorded.size) record([...owned, ...stale]);

  const remove = (path: string) => removeOutput(path, folder, guard) && removed.push(path);
  const made = new Set<string>();
  const moved = new Set<string>();
  function move(output: Written): void {
    const [{ path }, staged] = [output, stage.fileOf(output)];
    if (!staged || written.has(path)) return;
    const { real, existing } = folder.folder(folderOf(path));
    if (real !== existing && !made.has(real)) mkdirSync(real, { recursive: true });
    made.add(real);
    replaceFile(staged.temporary, folder.placeOf(path));
    moved.add(staged.temporary);
    written.add(path);
  }
  function attempt(told: Diagnostic[], path: string, work: () => unknown): void {
    try {
      work();
    } catch (cause) {
      const error = folder.explain(cause, path);
      if (!(error instanceof Mistake)) throw error;
      told.push(diagnose("error", error.message));
    }
  }
  const wanted = new Set(accepted.flatMap(({ outputs }) => outputs.flatMap((output) => stage.fileOf(output) ?? [])));
  // After a failure, a new folder may hold a part of a file.
  const inFolders = accepted.length < results.length ? [] : moveFolders(wanted, stage);
  for (const file of [...inFolders, ...(await replaceFiles(wanted, stage))]) {
    moved.add((file.folder ?? file).temporary);
    written.add(file.path);
  }
  for (const result of accepted) {
    for (const output of result.outputs) {
      try {
        move(output);
      } catch {
        attempt(result.diagnostics, output.path, () => {
          // An old file may stand where a folder must go, or the other way round.
          for (const path of stale) if (isWithin(path, output.path) || isWithin(output.path, path)) remove(path);
          mkdirSync(folder.folder(folderOf(output.path)).real, { recursive: true });
          move(output);
        });
      }
    }
  }

  for (const temporary of new Set(stage.files.map((file) => (file.folder ?? file).temporary)))
    if (!moved.has(temporary)) quietly(() => rmSync(temporary, { force: true, recursive: true }));
  if (isComplete && stale.length > 0 && !results.some(hasFailed)) {
    for (const path of stale) {
      const twin = inAnyCase.get(path.toLowerCase());
      attempt(diagnostics, path, () => (twin && adoptCase(project.out, path, twin)) || remove(path));
    }
    if (diagnostics.length === 0) record(owned);
  }
  for (const each of unportableNames(produced)) diagnostics.push(each);
  const inPlace: Stamps = new Map();
  for (const { path, hash } of accepted.flatMap((result) => (hasFailed(result) ? [] : result.outputs))) {
    const known = written.has(path) ? undefined : stamps.get(path);
    inPlace.set(path, known?.[0] && known[1] === hash ? known : [settledStamp(folder.placeOf(path)), hash]);
  }
  return { written, removed, diagnostics, stamps: inPlace };
}

/** An output's stamp, unless it is so new that it could change again within the same tick of the clock. */
function settledStamp(place: string): string {
  const stats = lstatSync(place, { throwIfNoEntry: false });
  return stats && Date.now() - stats.mtimeMs > (stats.mtimeMs % 1000 === 0 ? 2000 : 20) ? stampOf(stats) : "";
}
