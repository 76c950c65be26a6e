import { frameOf } from "../../base/code-frame.ts";
import { Failure, fail, isError } from "../../base/diagnostic.ts";
import { oneOf } from "../../base/suggest.ts";
import { loadProject, type Project } from "../../config/project.ts";
import { approve, type ListedComment, listWaiting, remove } from "../../features/comments/moderate.ts";
import { openPages, strayComments } from "../../features/comments/pages.ts";
import "../../features/index.ts";
import type { RunCommand } from "./arguments.ts";
import { counted, isTerminal, print, printDiagnostics, tell } from "./print.ts";

function storeOptions({ root, comments: config }: Project) {
  if (!config) throw fail("this site has no comments", "add a [comments] table to the config", 2);
  return { root, config };
}

/** Mails between two reports. A terminal shows each in place of the last; a log gets a line for each. */
const PROGRESS_STEP = { terminal: 10, log: 100 };

function showProgress(done: number, total: number): void {
  const inPlace = isTerminal();
  if (done % PROGRESS_STEP[inPlace ? "terminal" : "log"] > 0) return;
  tell(`Fetching mail ${done} of ${total}${inPlace ? "\r" : "\n"}`);
}

const clearProgress = () => tell(isTerminal() ? "\x1b[K" : "");

async function fetch(project: Project): Promise<number> {
  const options = storeOptions(project);
  const { fetchComments } = await import("../../features/comments/fetch.ts");
  const isPage = await openPages(project);
  const fetching = fetchComments({ ...options, isPage, onProgress: showProgress });
  const { stored, waiting, diagnostics } = await fetching.finally(clearProgress);
  printDiagnostics(diagnostics, project.root);
  const advice = waiting > 0 ? `; to see the ${waiting} waiting, run webby comments list` : "";
  tell(`Fetched ${counted(stored, "new comment")}${advice}\n`);
  return diagnostics.some(isError) ? 1 : 0;
}

/** A mail server's troubles must not keep a site from being built. */
export async function fetchBeforeBuild(project: Project): Promise<void> {
  storeOptions(project);
  try {
    await fetch(project);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const warnings = error.diagnostics.map((each) => ({ ...each, severity: "warning" as const }));
    printDiagnostics(warnings, project.root);
  }
}

function describe({ id, page, name, website, date, text }: ListedComment): string {
  const message = `${id}  on ${page}, ${date}, by ${name}${website ? ` (${website})` : ""}\n${text.replace(/^/gm, "    ")}\n`;
  return frameOf({ severity: "note", message });
}

function moderate(verb: string, change: typeof approve) {
  return async (project: Project, ids: string[]) => {
    const changed = await change(storeOptions(project), ids);
    tell(`${verb} ${counted(changed.length, "comment")}\n`);
    return 0;
  };
}

const actions: Record<string, (project: Project, ids: string[]) => number | Promise<number>> = {
  fetch,
  async list(project) {
    const waiting = listWaiting(storeOptions(project));
    print(waiting.map(describe).join("\n"));
    printDiagnostics(await strayComments(project), project.root);
    tell(`${counted(waiting.length, "comment")} waiting\n`);
    return 0;
  },
  approve: moderate("Approved", approve),
  remove: moderate("Removed", remove),
};

export const run: RunCommand = async ({ words: [name = "", ...ids], flags }) => {
  const action = Object.hasOwn(actions, name) ? actions[name] : undefined;
  if (!action) throw fail(`webby comments has no action ${name}`, `try ${oneOf(Object.keys(actions))}`, 2);
  const takesIds = name === "approve" || name === "remove";
  if (takesIds !== ids.length > 0) {
    const rule = takesIds ? "needs the ids of comments" : "takes no arguments";
    throw fail(`webby comments ${name} ${rule}`, "see webby comments --help", 2);
  }
  const project = await loadProject({ plugins: !flags["no-plugins"] });
  try {
    return await action(project, ids);
  } catch (error) {
    if (error instanceof Failure) error.root = project.root;
    throw error;
  }
};
