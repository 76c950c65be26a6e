import { type Diagnostic, diagnose, Failure, Mistake } from "../../base/diagnostic.ts";
import { oneOf } from "../../base/suggest.ts";
import { type OpenPageFile, openAll, type StoreOptions } from "./files.ts";
import { type StoredComment, type Verdict, withVerdict } from "./format.ts";
import { oneLine, tidyText } from "./text.ts";
import { type Update, withLock } from "./write.ts";

/** A comment whose name and text are safe to print on a terminal. */
export type ListedComment = StoredComment & { page: string };

const entriesOf = ({ comments, page }: OpenPageFile): ListedComment[] =>
  comments.map((comment) => ({ ...comment, name: oneLine(comment.name), text: tidyText(comment.text), page }));

function asCommand<T>(run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw error instanceof Mistake ? new Failure([diagnose("error", error.message, error.details)]) : error;
  }
}

/** The comments that wait for approval, page by page. */
export const listWaiting = (options: StoreOptions): ListedComment[] =>
  asCommand(() => openAll(options).flatMap(entriesOf)).filter(({ status }) => status === "waiting");

const fullId = ({ page, id }: ListedComment) => `${page}#${id}`;

/** Changes nothing unless every id names one comment. Gives those that it changed, as they were. */
function decide(options: StoreOptions, ids: readonly string[], verdict: Verdict, update: Update): ListedComment[] {
  const files = openAll(options);
  const entries = files.flatMap(entriesOf);
  const problems: Diagnostic[] = [];
  const refuse = (message: string, hint: string) => problems.push({ severity: "error", message, hint });
  const chosen = new Set<ListedComment>();
  for (const id of ids) {
    const matches = entries.filter((entry) => entry.id === id || fullId(entry) === id.normalize());
    const [entry] = matches;
    if (!entry) refuse(`no comment has the id ${id}`, "webby comments list shows those that wait");
    else if (matches.length > 1) refuse(`several pages have a comment ${id}`, `write ${oneOf(matches.map(fullId))}`);
    else if (verdict === "approved" && entry.status === "removed") {
      refuse(`comment ${id} was removed`, "delete its table from the store, mark its mail unread and fetch again");
    } else if (verdict === "approved" ? entry.status : entry.status !== "removed") chosen.add(entry);
  }
  if (problems.length > 0) throw new Failure(problems);

  for (const file of files) {
    const own = [...chosen].filter(({ page }) => page === file.page).map(({ id }) => id);
    if (own.length > 0) update(file.source.path, (latest) => withVerdict(latest, new Set(own), verdict));
  }
  return [...chosen];
}

const moderate =
  (verdict: Verdict) =>
  (options: StoreOptions, ids: readonly string[]): Promise<ListedComment[]> =>
    withLock(options.root, (update) => asCommand(() => decide(options, ids, verdict, update)));

export const approve = moderate("approved");
export const remove = moderate("removed");
