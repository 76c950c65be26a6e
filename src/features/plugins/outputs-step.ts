import { isHtml } from "../../base/addresses.ts";
import { diagnose, Mistake } from "../../base/diagnostic.ts";
import { climbs, tidyPath } from "../../base/paths.ts";
import { addedTo } from "../../base/tables.ts";
import { TEMPORARY } from "../../engine/state.ts";
import type { Step } from "../../engine/steps.ts";
import type { Caller } from "./host.ts";

/** A plugin's `outputs`. */
export interface OutputMaker {
  /** Names it in messages. */
  subject: string;
  make(pages: object[], caller: Caller): Promise<[path: string, content: string | Uint8Array][]>;
}

/** What makes each plugin's outputs, by the path of the plugin's main file. Only plugins add rows to this table. */
export const outputMakers: Record<string, OutputMaker> = {};

function outputPath(written: string, subject: string): string {
  const path = tidyPath(`./${written}`).normalize();
  if (climbs(path) || /^[a-z]:/i.test(path))
    throw new Mistake(`${subject} gave ${written}, which is outside the output folder`);
  if (/(?:^|[/\\])\.{0,2}$|\p{Cc}/u.test(written) || path.endsWith(TEMPORARY))
    throw new Mistake(`${subject} gave ${JSON.stringify(written)}, which is not a name for an output`);
  return path;
}

/** What plugins make from all pages. Only running one tells its outputs, so its job has the plugin's path for a name. */
export const pluginOutputs: Step<object> = {
  outputs: () => [...addedTo(outputMakers).keys()].map((path) => `<${path}>`),

  sourceOf: (output) => output.slice(1, -1),

  summarize({ path, page, isShared, isRedirect }) {
    if (!page || !isHtml(path) || isShared || isRedirect) return undefined;
    return page.fields;
  },

  async run(job, work, summaries) {
    const { project, outputs: made } = work.site;
    const { subject, make } = addedTo(outputMakers).get(job.source) as OutputMaker;
    const pages = summaries.map(([{ path }, fields]) => ({ ...fields, html: String(made.read(path, work.reader)) }));
    const outputs = await make(pages, {
      path: project.configName ?? "",
      reader: work.reader,
      encoding: job.settings.encoding,
      warn: (message) => work.report(diagnose("warning", message, { at: job.source })),
    });
    for (const [written, content] of outputs) work.emit({ path: outputPath(written, subject), content });
  },
};
