import { type Diagnostic, isError } from "../../base/diagnostic.ts";
import { hasFailed, type Result } from "../../engine/result.ts";
import { STEP } from "../../engine/schedule.ts";
import type { Site } from "../../engine/site.ts";
import { noticesIn } from "../../site/jobs/notice.ts";

export interface BuiltFile {
  /** The path from the output folder. */
  path: string;
  /** The source's path from the project root. */
  source: string;
  /** The bytes of the source and all that it includes. */
  sourceBytes: number;
  bytes: number;
  /** False if the file was already right, and so was left alone. */
  written: boolean;
}

/** For each key that is on: the bytes of the files that it made smaller. An image counts at its full size. */
export type Saved = Partial<Record<"images" | "purge" | "fonts", { before: number; after: number }>>;

export interface Report {
  ok: boolean;
  /** The project root and the output folder, as absolute paths. */
  root: string;
  out: string;
  files: BuiltFile[];
  /** Outputs that are no longer produced. */
  removed: string[];
  /** How many sources had to be built, because the cache did not have them. */
  rebuilt: number;
  /** How many pages were held back as drafts. */
  drafts: number;
  saved?: Saved;
  diagnostics: Diagnostic[];
}

interface Outcome extends Pick<Report, "removed" | "rebuilt" | "diagnostics"> {
  written: ReadonlySet<string>;
}

export function reportOf(
  site: Site,
  results: readonly Result[],
  { written, removed, rebuilt, diagnostics }: Outcome,
): Report {
  const { root, out } = site.project;
  const files = new Map<string, BuiltFile>();
  for (const result of results) {
    for (const { path, size, sourceSize, source = result.job.source } of hasFailed(result) ? [] : result.outputs) {
      if (files.has(path)) continue;
      files.set(path, {
        path,
        source,
        sourceBytes: sourceSize,
        bytes: size,
        written: written.has(path),
      });
    }
  }
  const ok = !diagnostics.some(isError);
  // A draft counts once, however many languages it has.
  const bySource = new Map(noticesIn(site).flatMap(([{ source }, { drafts }]) => (drafts ? [[source, drafts]] : [])));
  const drafts = [...bySource.values()].reduce((sum, count) => sum + count, 0);
  return {
    ok,
    root,
    out,
    files: [...files.values()],
    removed,
    rebuilt,
    drafts,
    ...Object.assign({}, ...site.outputs.values(STEP).map(([, figures]) => figures)),
    diagnostics,
  };
}
