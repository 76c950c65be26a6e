import type { Job } from "../../engine/job.ts";
import { Context } from "../../engine/query.ts";
import { diskOf, Site } from "../../engine/site.ts";
import { allPagesOf } from "../../site/jobs/compile.ts";
import "../../features/index.ts";
import { dirname, join, resolve } from "node:path";
import { type Diagnostic, fail } from "../../base/diagnostic.ts";
import { isUnder, nameOf, relativePath, withoutEnding } from "../../base/paths.ts";
import { oneOf } from "../../base/suggest.ts";
import {
  findConfig,
  loadProject,
  makeProject,
  type Project,
  type ProjectOptions,
  realPlace,
} from "../../config/project.ts";
import { withPlugins } from "../../features/plugins/index.ts";
import { allTypeNames, isTranslated, languageOf, typeNamed, typeOfPath } from "../../languages/formats.ts";
import { plan } from "../../site/plan/plan.ts";
import { renderPage } from "../../site/render/page.ts";

export interface CompileOptions extends Pick<ProjectOptions, "minify" | "vars" | "plugins"> {
  /** The file's contents, if they are not to be read from disk. */
  contents?: string | Uint8Array;
  /** Overrides the file's ending. */
  filetype?: string;
}

interface Compiled {
  root: string;
  text: string;
  diagnostics: Diagnostic[];
}

/** Compiles one file and writes nothing. In a project it gets that project's settings; elsewhere it needs none. */
export async function compileFile(file: string, options: CompileOptions): Promise<Compiled> {
  const { minify, vars, plugins } = options;
  const [folder, here] = [realPlace(dirname(resolve(file))), realPlace(resolve("."))];
  const flags = { minify, vars, plugins, drafts: true };
  const config = findConfig(folder);
  const project = config
    ? await loadProject({ ...flags, project: config })
    : makeProject(isUnder(folder, here) ? here : folder, { target: [] }, flags);
  const source = relativePath(project.root, join(folder, nameOf(file.replaceAll("\\", "/")))).normalize();
  return withPlugins(project, () => compileIn(project, source, options));
}

async function compileIn(project: Project, source: string, { contents, filetype }: CompileOptions): Promise<Compiled> {
  if (filetype !== undefined && !typeNamed(filetype))
    throw fail(`no file type is named ${filetype}`, `try ${oneOf(allTypeNames())}`, 2);
  const disk = diskOf(project);
  const site = new Site(project, (await plan(project, disk)).plan, { disk });

  const planned = site.plan.jobs.find((job) => job.source === source && job.mode === "compile");
  const type = typeNamed(filetype ?? "") ?? planned?.type ?? typeOfPath(source) ?? "text";
  const output = isTranslated(type) ? `${withoutEnding(source)}.${languageOf(type)}` : source;
  const job: Job =
    planned?.type === type
      ? planned
      : { id: "", index: -1, mode: "compile", source, type, output, settings: planned?.settings ?? project.settings };
  if (contents !== undefined) site.unsaved.set(source, Buffer.from(contents));
  const work = new Context(site);
  const texts: string[] = [];
  await work.attempt(source, async () => {
    for await (const page of allPagesOf(job, work)) {
      const own = work.branch();
      const output = await own.attempt(source, () => renderPage(page, own));
      work.replay({ diagnostics: own.diagnostics });
      if (!output || work.hasFailed) return;
      texts.push(String(output.content));
    }
  });
  if (texts.length > 1)
    work.report({ severity: "warning", message: `this is the first of its ${texts.length} pages`, path: source });
  return { root: project.root, text: texts[0] ?? "", diagnostics: work.diagnostics };
}
