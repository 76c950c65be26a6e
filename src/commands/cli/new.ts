import { fail } from "../../base/diagnostic.ts";
import { newProject } from "../new/index.ts";
import type { RunCommand } from "./arguments.ts";
import { counted, tell } from "./print.ts";

/** A folder as a shell's `cd` would take it. */
function quoted(folder: string): string {
  const path = folder.replace(/^-/, "./-");
  if (/^[\p{L}\p{N}_./-]+$/u.test(path)) return path;
  return process.platform === "win32" ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
}

export const run: RunCommand = async ({ words: [folder], flags }) => {
  if (!folder) throw fail("the folder's name is empty", "write webby new . to use this folder", 2);
  const [docker, vscode] = [flags.docker === true, flags.vscode === true];
  const files = newProject(folder, { starter: flags.starter as string | undefined, docker, vscode });
  const steps = [
    ...(folder === "." ? [] : [`cd ${quoted(folder)}`]),
    "webby serve    # show the site, and reload it as you edit",
    "webby check    # find broken links",
    "webby build    # write it to webby/, ready to upload",
    ...(docker ? ["docker build -t site ."] : []),
  ];
  tell(`Wrote ${counted(files.length, "file")} in ${folder}. Next:\n\n${steps.map((step) => `  ${step}\n`).join("")}`);
  return 0;
};
