import { isBinary } from "../../base/decode.ts";
import { diagnose, isError } from "../../base/diagnostic.ts";
import { endingOf } from "../../base/paths.ts";
import type { Job } from "../../engine/job.ts";
import { jobKind } from "../../engine/jobs.ts";
import { peek } from "../../engine/peek.ts";
import type { Context } from "../../engine/query.ts";
import { isTranslated } from "../../languages/formats.ts";
import { macros } from "../../template/table.ts";
import { hasCalls, readDocument } from "../pages/document.ts";
import { isAllDrafts, isWithheld } from "../pages/draft-folders.ts";
import { isForeignPage } from "../pages/drafts.ts";
import { isPage } from "../pages/page.ts";
import { isPrivateKey } from "../plan/private-files.ts";
import { bodyAlone } from "../render/page-body.ts";
import { compileSource } from "./compile.ts";
import { type Notice, noticeOf } from "./notice.ts";

/** It has no macro and no front matter. */
const isPlain = (bytes: Buffer): boolean => !/#![A-Z]|^\ufeff?---\s*\n/.test(String(bytes));

/** A text file of no known type is copied. It may be about macros, or its author may expect them to run. */
function warnOfCalls(path: string, text: string, work: Context): void {
  const call = [...text.matchAll(/(?<!\\)#!([A-Z_\d]+)\(/g)].find(([, name = ""]) => Object.hasOwn(macros, name));
  if (!call) return;
  const hint = 'to run its macros, give it a [[target]] with mode = "compile"; to silence this, mode = "copy"';
  const at = { source: { path, text }, offset: call.index };
  work.report(diagnose("warning", `this file is copied, so #!${call[1]} is left as text`, { at, hint }));
}

/** A downloaded template often comes with the Sass that its CSS was once made from. */
function adviseOnSass({ type, source }: Job, { site, diagnostics }: Context): void {
  if (site.project.configName || (type !== "scss" && type !== "sass")) return;
  const advice = `if the site does not need its Sass sources, leave them out with --exclude '*.${endingOf(source)}'`;
  for (const [index, each] of diagnostics.entries())
    if (isError(each)) diagnostics[index] = { ...each, hint: each.hint ? `${each.hint}; ${advice}` : advice };
}

/** Compiles or copies a source, unless it is private. It gives the number of drafts held back. */
async function publishSource(job: Job, work: Context): Promise<number> {
  const { mode, source, output: path } = job;
  const { site, reader } = work;
  if (isForeignPage(job) && !site.project.drafts && isAllDrafts(job, work)) return 1;
  const isUnsure = job.mayBeBinary || job.isCopiedByDefault;
  const mayBeKey = isUnsure || (mode === "compile" && job.type === "json");
  if (mayBeKey && !site.project.targets.some((target) => target.path === source) && peek(source, reader, isPrivateKey))
    return 0;
  const start = isUnsure ? peek(source, reader, (file) => file.read(0, 4000)) : undefined;
  const isText = !start || !isBinary(start);
  if (mode === "compile" && isText && !(job.mayBePlain && isPlain(reader.bytes(source))))
    return compileSource(job, work);
  if (start && isText) warnOfCalls(source, String(start), work);
  work.emit({ path, copyOf: source });
  return 0;
}

/** The job of one source. One that is `pinned` by an `integrity` must keep its bytes, and is copied. */
export const sourceJob = jobKind<"pinned" | undefined>({
  name: "source",
  runs: "threads",
  // A call may ask about other pages, which the main thread is finding out.
  prepare: (job, work) =>
    isPage(job) &&
    isTranslated(job.type) &&
    work.attempt(job.source, () => !hasCalls(readDocument(job, work)) && bodyAlone(job, 0, work)),
  async make(planned, subject, work): Promise<Notice | undefined> {
    const job: Job = subject === "pinned" ? { ...planned, mode: "copy" } : planned;
    if (await isWithheld(job, work)) return { isWithheld: true };
    const drafts = await publishSource(job, work);
    adviseOnSass(job, work);
    return drafts ? { ...noticeOf(job, work), drafts } : noticeOf(job, work);
  },
});
