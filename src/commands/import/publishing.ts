import { nameOf } from "../../base/paths.ts";
import type { TargetConfig } from "../../config/schema.ts";
import { isTranslated, typeOfPath } from "../../languages/formats.ts";
import { isPassedOver } from "../../site/plan/walk.ts";
import type { Conversion } from "./conversion.ts";
import { stepsTo } from "./places.ts";

type Mode = TargetConfig["mode"];

/** Whether webby would turn a file of this name into another type, as it does Markdown and Sass. */
export const wouldTranslate = (path: string): boolean => isTranslated(typeOfPath(path) ?? "text");

/** The steps of a path, itself included, that a folder target would pass over for their names. */
export const hiddenSteps = (path: string, mode?: Mode): string[] =>
  stepsTo(path).filter((step) => isPassedOver(nameOf(step), mode));

/** The targets that publish these files of a folder at the site's root, whatever their names. */
export function targetsFor(folder: string, files: readonly string[], mode?: Mode): TargetConfig[] {
  if (files.length === 0) return [];
  const named = new Set(files.flatMap((file) => hiddenSteps(`${folder}/${file}`, mode)));
  return [{ path: folder, output: ".", ...(mode && { mode }) }, ...Array.from(named, (path) => ({ path }))];
}

/** One target for each path, with the keys of all that name it. */
export function mergeTargets(targets: readonly TargetConfig[]): TargetConfig[] {
  const merged = new Map<string, TargetConfig>();
  for (const target of targets) merged.set(target.path, { ...merged.get(target.path), ...target });
  return [...merged.values()];
}

/** The folder `pages`, and each hidden page by itself, so that nothing beside it is published. */
export function pageTargets(pages: readonly string[], exclude?: string[]): TargetConfig[] {
  const hidden = pages.filter((path) => hiddenSteps(path).length > 0);
  return [{ path: "pages", output: ".", ...(exclude && { exclude }) }, ...hidden.map((path) => ({ path }))];
}

/** Copies files to `static/`, and gives the targets that publish them. `sourceOf` gives an output's old path. */
export function copyStatic(conversion: Conversion, outputs: string[], sourceOf = (output: string) => output) {
  for (const output of outputs) conversion.copy(sourceOf(output), `static/${output}`, "copied file");
  return targetsFor("static", outputs, "copy");
}

/** One warning for all the files that played no part in the old site. */
export function reportUnused(conversion: Conversion, [first, ...others]: readonly string[]): void {
  if (first === undefined) return;
  const more = others.length > 10 ? ` and ${others.length - 10} more` : "";
  const hint = others.length > 0 ? `so are ${others.slice(0, 10).join(", ")}${more}` : undefined;
  conversion.warn("this is left out: the old site neither published nor used it", first, hint);
}
