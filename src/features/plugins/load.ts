import { type Diagnostic, diagnose, Failure, Mistake } from "../../base/diagnostic.ts";
import { oneOf, suggest } from "../../base/suggest.ts";
import { setThreadRows, withRows } from "../../base/tables.ts";
import type { Project } from "../../config/project.ts";
import { allTypeNames, typeNamed } from "../../languages/formats.ts";
import { Host } from "./host.ts";
import type { Description, Manifest } from "./protocol.ts";
import { pluginRows } from "./rows.ts";

const namesOf = ({ plugins = [] }: Project) => plugins.map(({ name }) => name);

const claimsOf = ({ filters, functions, translators }: Description): string[] => [
  ...filters.map((name) => `filter ${name}`),
  ...functions.map((name) => `function ${name}`),
  ...translators.flatMap(([name, { endings }]) => [`translator ${name}`, ...endings.map((each) => `ending ${each}`)]),
];

/** A plugin's name wins over a built-in's, but between two plugins there is no telling which is meant. */
function refuseSharedNames(plugin: Description, earlier: Description[]): void {
  for (const other of earlier) {
    const claim = claimsOf(plugin).find((each) => claimsOf(other).includes(each));
    if (claim)
      throw new Mistake(`the ${claim} of the plugin ${plugin.name} is already taken by the plugin ${other.name}`);
  }
}

/** Loads the plugins up to the first that fails. The manifest has their files even then. */
async function load(host: Host, { plugins = [] }: Project): Promise<{ manifest: Manifest; failure?: Diagnostic }> {
  const manifest: Manifest = { hash: "", inputs: [], plugins: [] };
  try {
    Object.assign(manifest, await host.start());
    for (const index of plugins.keys()) {
      const description = await host.load(index);
      refuseSharedNames(description, manifest.plugins);
      manifest.plugins.push(description);
    }
    return { manifest };
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const at = plugins[manifest.plugins.length]?.at;
    return { manifest, failure: diagnose("error", error.message, { ...error.details, at }) };
  }
}

/** The config was read before the plugins had named their file types. */
function unknownTypes({ targets }: Project): Diagnostic[] {
  return targets.flatMap(({ type, parent, at }) => {
    if (!type || type === parent?.type || typeNamed(type)) return [];
    const hint = suggest(type, allTypeNames()) ?? `try ${oneOf(allTypeNames())}`;
    return diagnose("error", `this target's filetype is ${type}, but no file type has that name`, { at, hint });
  });
}

export async function runWithPlugins<T>(
  project: Project,
  work: (manifest: Manifest) => Promise<T>,
  onFailure?: (inputs: string[]) => void,
): Promise<T> {
  const host = new Host(project.root, namesOf(project));
  try {
    const { manifest, failure } = await load(host, project);
    const rows = pluginRows(manifest, host);
    const diagnostics = failure ? [failure] : withRows(rows, () => unknownTypes(project));
    if (diagnostics.length === 0) return await withRows(rows, () => work(manifest));
    onFailure?.(manifest.inputs);
    throw Object.assign(new Failure(diagnostics), { root: project.root });
  } finally {
    host.close();
  }
}

/** Gives a worker thread the plugins. It loads their code when it first calls one. */
export function adoptPlugins(project: Project, manifest: Manifest): void {
  setThreadRows(pluginRows(manifest, new Host(project.root, namesOf(project), manifest.hash)));
}
