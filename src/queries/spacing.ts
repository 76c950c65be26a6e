import { languageOf, languageOfPath } from "../formats/index.ts";
import type { Job } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import type { Spacing } from "../minify/types.ts";
import { readDocument } from "../pages/document.ts";
import { layoutsOf } from "../pages/layouts.ts";
import { pageAt } from "../pages/page.ts";
import { applyLayouts, renderBody } from "../render/body.ts";
import type { Services } from "../render/context.ts";
import { describe } from "../render/describe.ts";
import { contextOf } from "../render/macro-context.ts";
import { isScriptPath, spacingOf } from "../render/spacing.ts";
import { perOwner } from "../source/memo.ts";
import type { Reader } from "../source/reader.ts";
import { metadataQuery } from "./metadata.ts";

/** The job, and the block of its front matter, that give this output. */
async function sourceOf(output: string, site: Site, reader: Reader): Promise<[Job, number] | undefined> {
  const maker = site.find("jobs to", output, reader).at(-1);
  if (maker) return maker.mode !== "compile" || languageOf(maker.type) !== "html" ? [maker, 0] : undefined;
  for (const job of site.jobs(reader)) {
    if (job.mode !== "compile" || languageOf(job.type) !== languageOfPath(output)) continue;
    const found = (await site.ask(metadataQuery, job.id, reader)).find(({ location }) => location.output === output);
    if (found) return [job, found.index];
  }
  return undefined;
}

/** What matters to white space in the stylesheet or script at an output path. Any other edit of it rebuilds no page. */
export const spacingQuery = perOwner(
  (services: Services): Query<Spacing> => ({
    kind: "spacing",
    async run(output, site, reader) {
      const [job, index = 0] = (await sourceOf(output, site, reader)) ?? [];
      const trace = new Trace(site.disk);
      const isScript = isScriptPath(output);
      const code = await trace.attempt(output, async () => {
        if (job?.mode !== "compile") return job && trace.reader.bytes(job.source).toString();
        const page = await describe(pageAt(job, readDocument(site, trace.reader, job), index), site, trace);
        const { chain } = layoutsOf(page, site, trace.reader);
        const context = contextOf(page, trace, { site, services }, () => chain);
        const { pieces } = await applyLayouts(await renderBody(page.document, page.block, context), chain, context);
        const flat = await context.flatten(pieces, isScript ? "js" : "css");
        const isBundled = isScript && job.settings.bundle;
        return context.text(
          isBundled ? await (await context.scripts()).bundleOutput(flat, "js", context) : flat,
          "shown",
        );
      });
      reader.add(trace.reader.dependencies);
      const { imports, selectors, classes } = await spacingOf(code ?? "", isScript, site.store);
      for (const { path, content = "" } of trace.assets.values()) {
        if (!/\.(?:css|m?js)$/.test(path)) continue;
        selectors.push(...(await spacingOf(String(content), isScriptPath(path), site.store)).selectors);
      }
      return { imports, selectors, classes };
    },
  }),
);
