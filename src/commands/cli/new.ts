import { fail } from "../../base/diagnostic.ts";
import { newProject } from "../new/index.ts";
import type { RunCommand } from "./arguments.ts";
import { counted, forShell, tell } from "./print.ts";

export const run: RunCommand = async ({ words: [folder], flags }) => {
  if (!folder) throw fail("the folder's name is empty", "write webby new . to use this folder", 2);
  const [docker, vscode] = [flags.docker === true, flags.vscode === true];
  const files = newProject(folder, { starter: flags.starter as string | undefined, docker, vscode });
  const steps = [
    ...(folder === "." ? [] : [`cd ${forShell(folder)}`]),
    "webby serve    # show the site, and reload it as you edit",
    "webby check    # find broken links",
    "webby build    # write it to webby/, ready to upload",
    ...(docker ? ["docker build -t site ."] : []),
  ];
  tell(`Wrote ${counted(files.length, "file")} in ${folder}. Next:\n\n${steps.map((step) => `  ${step}\n`).join("")}`);
  return 0;
};
