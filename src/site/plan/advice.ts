import { type Diagnostic, diagnose } from "../../base/diagnostic.ts";
import { isWithin, nameOf } from "../../base/paths.ts";
import type { Project } from "../../config/project.ts";
import { type Knowledge, questionFor } from "../../engine/records.ts";

/** Every section page is read for what it says of drafts, which shows nothing of it. */
function isOnlyCascade(path: string, records: Knowledge["records"]): boolean {
  const readers = [...records].filter(([, { inputs }]) => inputs.some((each) => each.startsWith(`file\0${path}\0`)));
  return readers.length > 0 && readers.every(([question]) => question.startsWith(questionFor("cascade", "")));
}

/** Warns of the folders and section pages that were left out for their underscore, unless something read them. */
export function* unusedHidden(
  hidden: string[],
  inputs: Set<string>,
  records: Knowledge["records"],
  { targets, components }: Project,
): Generator<Diagnostic> {
  const used = hidden.length > 0 ? [...inputs, ...targets.map(({ path }) => path), components ?? ""] : [];
  for (const at of new Set(hidden)) {
    const isSection = /^_index\./.test(nameOf(at));
    if (used.some((path) => isWithin(path.normalize(), at)) && !(isSection && isOnlyCascade(at, records))) continue;
    const [what, how] = isSection
      ? ["page", `rename it to ${nameOf(at).slice(1)}`]
      : ["folder", "give it a [[target]] of its own"];
    const hint = `to publish it, ${how}; to silence this, add it to exclude`;
    yield diagnose("warning", `this ${what} is left out for its underscore, and nothing reads it`, { at, hint });
  }
}
