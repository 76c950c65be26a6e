import { type OutputMaker, outputMakers } from "../../plugins/outputs.ts";
import { isHtml } from "../../source/addresses.ts";
import { diagnose, Mistake } from "../../source/diagnostic.ts";
import { digest } from "../../source/hash.ts";
import { climbs, tidyPath } from "../../source/paths.ts";
import { addedTo } from "../../source/tables.ts";
import { TEMPORARY } from "../state.ts";
import type { Step } from "./step.ts";

function outputPath(written: string, subject: string): string {
  const path = tidyPath(`./${written}`).normalize();
  if (climbs(path) || /^[a-z]:/i.test(path))
    throw new Mistake(`${subject} gave ${written}, which is outside the output folder`);
  if (/(?:^|[/\\])\.{0,2}$|\p{Cc}/u.test(written) || path.endsWith(TEMPORARY))
    throw new Mistake(`${subject} gave ${JSON.stringify(written)}, which is not a name for an output`);
  return path;
}

/** What plugins make from all pages. Only running one tells its outputs, so its job has the plugin's path for a name. */
export const pluginOutputs: Step<{ fields: string; hash: string }> = {
  outputs: () => [...addedTo(outputMakers).keys()].map((path) => `<${path}>`),

  sourceOf: (output) => output.slice(1, -1),

  summarize({ path, page, content = "", isShared, isRedirect }) {
    if (!page || !isHtml(path) || isShared || isRedirect) return undefined;
    return { fields: JSON.stringify(page.fields), hash: digest(content) };
  },

  async run({ site: { project }, job, trace, summaries, read, emit }) {
    const { subject, make } = addedTo(outputMakers).get(job.source) as OutputMaker;
    const pages = summaries.map(([path, { fields }]) => ({ ...JSON.parse(fields), html: read(path).toString() }));
    const outputs = await make(pages, {
      path: project.configName ?? "",
      reader: trace.reader,
      encoding: job.settings.encoding,
      warn: (message) => trace.report(diagnose("warning", message, { at: job.source })),
    });
    for (const [written, content] of outputs) await emit({ path: outputPath(written, subject), content });
  },
};
