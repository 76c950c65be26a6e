import { posix } from "node:path";
import { addressOf } from "../../base/addresses.ts";
import { isWithin, nameOf } from "../../base/paths.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import { outputOf, type Project } from "../../config/project.ts";
import { findQuietly } from "../../engine/guard.ts";
import type { Job, Plan } from "../../engine/job.ts";
import type { Site } from "../../engine/site.ts";
import { findReferences, urlSyntaxOf } from "../../markup/references.ts";
import { targetJob } from "./target-job.ts";
import { isYieldedOnDemand, pluginModules } from "./walk.ts";

/** Pictures, stylesheets, scripts, fonts and media. A page or data that is left out stays so, whatever links to it. */
const ENDING = String.raw`\.(?:a?png|jpe?g|jfif|gif|webp|avif|jxl|svg|ico|bmp|tiff?|heic|css|m?js|woff2?|[ot]tf|eot|mp[34]|m4[av]|webm|og[agv]|opus|wav|flac|mov|vtt|pdf)\b`;
export const ON_DEMAND = new RegExp(`${ENDING}$`, "i");
/** Finding references is slow, and few texts have a word that looks like such a file's path. */
const MENTION = new RegExp(String.raw`_(?<![\w.-]_)[^"'<>\n]{0,200}?${ENDING}`, "i");
const UNDERSCORE = /(?:^|\/)_/;

/** The paths within the site that the output at `from` refers to. */
export function pathsFrom(from: string, text: string, project: Project): string[] {
  const syntax = urlSyntaxOf(from);
  const references = syntax ? findReferences(text, syntax, true) : [];
  const [urls, base] = [siteUrlsOf(project), references.find(({ kind }) => kind === "base")?.url.trim()];
  // A visitor's comment can hold a link with a full URL, and must not bring a hidden file out.
  return references
    .filter(({ kind, url }) => kind !== "link" || !URL.canParse(url))
    .flatMap(({ url }) => urls.pathOf(url.trim(), addressOf(from), base) ?? []);
}

const isPluginModule = (path: string, plan: Plan) =>
  pluginModules(plan.plugins).some((module) => nameOf(module) === nameOf(path));

/** The paths that an output refers to, and that a folder may have left out until then. */
export function demandsOf(from: string, text: string, { project, plan }: Site): string[] {
  const hasModule = pluginModules(plan.plugins).some((module) => text.includes(nameOf(module)));
  if (!hasModule && !UNDERSCORE.test(from) && !MENTION.test(text)) return [];
  return pathsFrom(from, text, project).filter(
    (path) => ON_DEMAND.test(path) && (UNDERSCORE.test(path) || isPluginModule(path, plan)),
  );
}

/** The job that publishes such a file, if it is there. It takes its place in the plan from the job that asked. */
export async function jobOnDemand(output: string, { index }: Job, site: Site): Promise<Job | undefined> {
  const { project, disk } = site;
  for (const target of site.find("jobs to", output).length > 0 ? [] : project.targets) {
    const place = outputOf(target).normalize();
    if (!isWithin(output, place) || !findQuietly(disk, target.path)?.isFolder) continue;
    const source = posix.join(target.path, posix.relative(place, output));
    if (findQuietly(disk, source)?.isFolder !== false || !(await isYieldedOnDemand(source, target, project, disk)))
      continue;
    const job = { ...targetJob(source, output, target, disk), id: `on demand ${source}\n${output}`, index };
    if (site.plan.variants.includes(place)) job.variant = place;
    return job;
  }
  return undefined;
}
