import type { Targets } from "lightningcss";
import type { Note } from "../types.ts";
import { loadLightning, unreadable } from "./lightning.ts";
import { plainPrelude, print } from "./plain.ts";
import { holdsRules, type Node, type Rule, walk } from "./tree.ts";

/** Of `filter` and its prefixed twin, lightningcss keeps only the later. So it gets the twin under a name that it does not know. */
const PREFIXED_FILTER = /(?<=[{;])-(?=webkit-(?:backdrop-)?filter:)/gi;
const HIDING = "-wby-hidden-";

/** Gives lightningcss a free hand with every run of whole rules that it can read. */
export function maximize(nodes: readonly Node[], targets: Targets | undefined, notes: Note[]): string {
  const lightning = loadLightning();

  function all(nodes: readonly Node[]): string {
    let text = "";
    let run: Rule[] = [];
    for (const node of nodes) {
      if (node.kind === "rule" && node.end) {
        run.push(node);
      } else {
        text += rules(run) + print([node]);
        run = [];
      }
    }
    return text + rules(run);
  }

  function rules(run: readonly Rule[]): string {
    const [first] = run;
    if (!first) return "";
    try {
      const licences = [...walk(run)].filter(({ kind }) => kind === "verbatim");
      const merged = lightning.sheet(print(run).replace(PREFIXED_FILTER, HIDING), { targets });
      return print(licences) + merged.replaceAll(HIDING, "-");
    } catch (error) {
      const half = Math.ceil(run.length / 2);
      if (run.length > 1) return rules(run.slice(0, half)) + rules(run.slice(half));
      if (holdsRules(first)) return `${plainPrelude(first.prelude)}{${all(first.children)}}`;
      notes.push(unreadable("only comments and white space were removed from this rule", error, first.offset));
      return print(run);
    }
  }

  return all(nodes);
}
