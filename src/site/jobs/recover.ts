import { type Diagnostic, diagnose } from "../../base/diagnostic.ts";
import { relativePath } from "../../base/paths.ts";
import { cachedOutputs } from "../../engine/cache.ts";
import { statsOf } from "../../engine/output-folder.ts";
import { mayHoldOthers } from "../../engine/publish.ts";
import { Context } from "../../engine/query.ts";
import type { Result } from "../../engine/result.ts";
import type { Site } from "../../engine/site.ts";
import type { State } from "../../engine/state.ts";
import { pagesOf } from "../pages/metadata.ts";
import { hasEach } from "../pages/page.ts";
import { noticesIn } from "./notice.ts";

/** The places of the drafts, and of the other planned files that this build held back. */
async function heldBack(site: Site, results: readonly Result[]): Promise<string[]> {
  const paths: string[] = [];
  for (const [job, { drafts, isWithheld }] of noticesIn(site)) {
    if (!drafts && !isWithheld) continue;
    const pages = job.mode === "compile" ? (await pagesOf(job, new Context(site))).pages : [];
    if (pages.length === 0) paths.push(job.output);
    for (const page of pages) if (!hasEach(page)) paths.push(page.location.output);
  }
  const produced = new Set(results.flatMap(({ outputs }) => outputs.map(({ path }) => path)));
  return paths.filter((path) => !produced.has(path) && statsOf(`${site.project.out}/${path}`)?.isFile());
}

/**
 * Stands in for a record that is missing or damaged, so that a page that has become a draft does not stay published.
 * The cache names the last outputs. And where webby would replace a file in a draft's place, it may remove that file.
 */
export async function recoverRecord(state: State, site: Site, results: readonly Result[], isDamaged: boolean) {
  const { project } = site;
  const recorded = new Set(isDamaged ? cachedOutputs(state) : []);
  const diagnostics: Diagnostic[] = [];
  if (isDamaged) {
    const hint = `files of earlier builds may remain in ${state.out}: to be sure, empty it and build again`;
    const at = relativePath(project.root, `${state.folder}/outputs.json`);
    diagnostics.push(
      diagnose("warning", "this record of webby's outputs is damaged, so it is made anew", { at, hint }),
    );
  }
  for (const path of await heldBack(site, results)) {
    if (!mayHoldOthers(project)) recorded.add(path);
    else if (!recorded.has(path)) {
      const message = `${path} is held back, but the output folder has one that webby has no record of writing`;
      diagnostics.push(diagnose("warning", message, { hint: "delete it if it should not be public" }));
    }
  }
  return { recorded, diagnostics };
}
