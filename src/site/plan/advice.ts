import { type Diagnostic, diagnose } from "../../base/diagnostic.ts";
import { isWithin, nameOf } from "../../base/paths.ts";
import type { Project } from "../../config/project.ts";

/** Warns of the folders and section pages that were left out for their underscore, unless something read them. */
export function* unusedHidden(
  hidden: string[],
  inputs: Set<string>,
  { targets, components }: Project,
): Generator<Diagnostic> {
  const used = hidden.length > 0 ? [...inputs, ...targets.map(({ path }) => path), components ?? ""] : [];
  for (const at of new Set(hidden)) {
    if (used.some((path) => isWithin(path.normalize(), at))) continue;
    const [what, how] = /^_index\./.test(nameOf(at))
      ? ["page", `rename it to ${nameOf(at).slice(1)}`]
      : ["folder", "give it a [[target]] of its own"];
    const hint = `to publish it, ${how}; to silence this, add it to exclude`;
    yield diagnose("warning", `this ${what} is left out for its underscore, and nothing reads it`, { at, hint });
  }
}
