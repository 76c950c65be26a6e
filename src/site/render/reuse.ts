import { identityOf, perOwner } from "../../base/memo.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import { query } from "../../engine/query.ts";
import { type Piece, sizeOf } from "../../template/pieces.ts";
import { WatchedScope } from "../../template/scope.ts";
import type { Value } from "../../template/values.ts";
import type { RenderContext } from "./context.ts";

// An include or a loop gives the same wherever it reads the same values, so a header or a menu is rendered once for all
// pages. Which variables it reads is known only from running it, so its key holds all that it has ever read.

/** What has been learned of one included file or one loop. */
interface Habits {
  reads: string[];
  /** It depends on the page or sets variables outside itself, so it is simply rendered each time. */
  isRenderedAnew: boolean;
}

const habitsOf = perOwner((_: object): Habits => ({ reads: [], isRenderedAnew: false }));

/** Each page has its own. */
const PER_PAGE = ["page", "content"];

interface Key {
  id: string;
  habits: Habits;
  /** The variables whose values are in the id. Another page may learn of more before this one's turn comes. */
  reads: readonly string[];
  caller: RenderContext;
  render(context: RenderContext): Maybe<Piece[]>;
}

const reuseQuery = query<Key, Piece[]>({
  name: "include or loop",
  keep: "build",
  id: ({ id }) => id,
  size: (pieces) => pieces.reduce((sum, piece) => sum + sizeOf(piece), 0),
  run({ habits, reads, caller, render }, work) {
    const [scope, inKey] = [new WatchedScope(caller.scope), new Set(reads)];
    return andThen(render(caller.with({ work, scope })), (pieces) => {
      const unknown = [...scope.seen].filter((name) => !inKey.has(name));
      habits.reads = [...new Set([...habits.reads, ...unknown])];
      const isPersonal = scope.isEntangled || PER_PAGE.some((name) => scope.seen.has(name));
      habits.isRenderedAnew ||= isPersonal;
      // A message names the calls that led to it, and those differ for each caller.
      if (isPersonal || unknown.length > 0 || work.diagnostics.length > 0 || work.reader.isVolatile)
        work.keepOnly("never");
      return pieces;
    });
  },
});

const idOf = (value: Value): string =>
  typeof value === "object" && value !== null
    ? `#${identityOf(value)}`
    : typeof value === "string"
      ? `${value.length}"${value}`
      : String(value);

/** Renders a `template`, unless that has been done with the same `inputs` and under the same variables. */
export function reuse(
  template: object,
  inputs: readonly Value[],
  caller: RenderContext,
  render: Key["render"],
): Maybe<Piece[]> {
  const habits = habitsOf(template);
  if (habits.isRenderedAnew) return render(caller);
  const { options, file, scope } = caller;
  let id = `${identityOf(habits)} ${identityOf(options.settings)} ${options.isDescribing} ${habits.reads.length}`;
  // Whether a file is part of a cycle, or nested too deeply, depends on the files around it.
  for (const { path } of file.active.slice(1)) id += `\0${path}`;
  for (const input of inputs) id += ` ${idOf(input)}`;
  for (const name of habits.reads) id += ` ${idOf(scope.get(name))}`;
  return caller.work.ask(reuseQuery, { id: `${id} ${file.chain.length}`, habits, reads: habits.reads, caller, render });
}
