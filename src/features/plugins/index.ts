import { withRows } from "../../base/tables.ts";
import type { Project } from "../../config/project.ts";
import type { Feature } from "../../site/feature.ts";
import { pluginOutputs } from "./outputs-step.ts";
import type { Manifest } from "./protocol.ts";

/**
 * Runs `work` with the project's plugins in the tables of filters, functions and formats. If one cannot be loaded it
 * throws a `Failure`, after telling `onFailure` which files could mend that.
 */
export async function withPlugins<T>(
  project: Project,
  work: (manifest?: Manifest) => Promise<T>,
  onFailure?: (inputs: string[]) => void,
): Promise<T> {
  if (!project.plugins) return withRows(undefined, work);
  return (await import("./load.ts")).runWithPlugins(project, work, onFailure);
}

export const plugins: Feature = { steps: { pluginOutputs } };
