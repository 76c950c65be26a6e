import { type Diagnostic, diagnose, Mistake } from "../../base/diagnostic.ts";
import type { Disk, Found } from "../../base/disk.ts";
import { childPath, folderOf, isClutter, isInPackage, isUnder, nameOf, tidyPath } from "../../base/paths.ts";
import { storeOf } from "../../config/comments.ts";
import { CONFIG_NAMES, type Project, type Target } from "../../config/project.ts";
import type { OwnCode } from "../../engine/job.ts";
import { DRAFTS_MARK, STATE_FOLDER, TEMPORARY } from "../../engine/state.ts";
import { hasSecretName, isPackageFile } from "./private-files.ts";

const NEVER = /^(?:\.git|\.env.*|\.DS_Store|node_modules)$/;
const PUBLISHED = /^(?:_redirects|_headers|_routes\.json|_worker\.js|\.well-known|\.htaccess|\.nojekyll)$/;

/** Hugo and Zola publish these. */
const SECTION_PAGE = /^_index(?:\.[\w-]+)?\.(?:md|markdown|html)$/;

const isWhole = (mode: Target["mode"]): boolean => mode === "copy" || mode === "link";

/** Whether a folder target in this mode leaves out a file or a folder for its name alone. */
export function isPassedOver(name: string, mode?: Target["mode"]): boolean {
  if (NEVER.test(name) || name === STATE_FOLDER || name.endsWith(TEMPORARY)) return true;
  return !isWhole(mode) && (/^[_.]/.test(name) || isClutter(name) || hasSecretName(name)) && !PUBLISHED.test(name);
}

const inside = (path: string, folder: string) => (folder === "." ? path : path.slice(folder.length + 1));

/** Whether a target's globs, or those of the targets around it, leave out a path. */
export async function exclusionOf(target: Target): Promise<(path: string) => boolean> {
  const tests: ((path: string) => boolean)[] = [];
  for (let each: Target | undefined = target; each; each = each.parent) {
    const { exclude, path: folder } = each;
    if (exclude.length === 0) continue;
    const globs = exclude.map((glob) => {
      const tidy = tidyPath(glob).normalize();
      return /[/\\]./.test(glob) ? tidy.replace(/^\//, "") : `**/${tidy}`;
    });
    const matches = (await import("picomatch")).default(globs, { dot: true });
    // A path named by a target is built, whatever the folder around it says.
    if (each === target || !matches(inside(target.path, folder))) tests.push((path) => matches(inside(path, folder)));
  }
  return (path) => tests.some((test) => test(path));
}

interface Walked {
  files: string[];
  /** The folders and section pages that were left out for their underscore. */
  hidden: string[];
  diagnostics: Diagnostic[];
}

/** Tells the paths that a target never yields, whatever refers to them. */
async function refusalOf(target: Target, project: Project, disk: Disk) {
  const isExcluded = await exclusionOf(target);
  const reserved = new Set([
    ...CONFIG_NAMES,
    project.configName,
    project.components,
    project.comments && storeOf(project.comments),
    ...project.targets.map(({ path }) => path),
    ...(isWhole(target.mode) ? [] : (project.plugins ?? []).map(({ name }) => tidyPath(name))),
  ]);
  const { real } = disk.require(target.path);
  const outputs = [project.out, project.usualOut ?? project.out].filter((out) => !isUnder(real, out));
  return {
    isRefused: (path: string) =>
      isPassedOver(nameOf(path), "copy") ||
      reserved.has(path) ||
      isExcluded(path) ||
      (!isWhole(target.mode) && isPackageFile(path)),
    isOutput: (found: Found) =>
      outputs.some((out) => isUnder(found.real, out)) ||
      (found.isFolder && disk.find(childPath(found.path, DRAFTS_MARK)) !== undefined),
  };
}

/** The project's modules that its plugins import. A page's script may import one too. */
export const pluginModules = (plugins?: OwnCode): string[] =>
  plugins?.inputs.filter((path) => /\.[cm]?[jt]s$/.test(path) && !isInPackage(path)) ?? [];

/** Whether a file under a folder target is left out for no more than an underscore, or a plugin's use of it. */
export async function isYieldedOnDemand(file: string, target: Target, project: Project, disk: Disk): Promise<boolean> {
  const { isRefused, isOutput } = await refusalOf(target, project, disk);
  for (let path = file; path !== target.path; path = folderOf(path)) {
    const isHidden = isPassedOver(nameOf(path).replace(/^_+/, ""), target.mode);
    if (isHidden || isRefused(path) || isOutput(disk.require(path))) return false;
  }
  return true;
}

/** The files that a folder target yields. */
export async function walkTarget(target: Target, project: Project, disk: Disk, plugins?: OwnCode): Promise<Walked> {
  const walked: Walked = { files: [], hidden: [], diagnostics: [] };
  const { isRefused, isOutput } = await refusalOf(target, project, disk);
  const modules = new Set(isWhole(target.mode) ? [] : pluginModules(plugins));
  const start = disk.require(target.path);

  function visit(folder: Found, at: string, around: readonly string[]): void {
    for (const name of disk.names(folder)) {
      const path = childPath(at, name);
      if (isRefused(path) || modules.has(path)) continue;
      // Certificate authorities and hosts choose the names in these folders, which may start with an underscore.
      const isChosen = name[0] === "_" && /(?:^|\/)(?:\.well-known|_worker\.js)\//.test(path);
      const isPrivate = !isChosen && isPassedOver(name, target.mode);
      try {
        if (!isPrivate && name.includes("\ufffd"))
          throw new Mistake(`the name of ${path} is not UTF-8`, { hint: "rename it" });
        if (!isPrivate && name.includes("\\"))
          throw new Mistake(`the name of ${path} has a backslash, which browsers read as a slash`, {
            hint: "rename it",
          });
        const found = isPrivate && name[0] !== "_" ? undefined : disk.find(path);
        if (found && isOutput(found)) continue;
        if (isPrivate) {
          if (found?.isFolder ? disk.names(found).length > 0 : SECTION_PAGE.test(name)) walked.hidden.push(path);
        } else if (!found) {
          walked.diagnostics.push(
            diagnose("warning", "this is left out: it is a broken link, or not a file", { at: path }),
          );
        } else if (!found.isFolder) walked.files.push(path);
        else if (around.some((real) => isUnder(real, found.real))) {
          walked.diagnostics.push(
            diagnose("warning", "this is left out: it links to a folder around it", { at: path }),
          );
        } else visit(found, path, [...around, found.real]);
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        if (!isPrivate) walked.diagnostics.push(diagnose("error", error.message, error.details));
      }
    }
  }
  visit(start, target.path, [start.real]);
  return walked;
}
