import { loadProject } from "../../config/project.ts";
import { clean } from "../build/clean.ts";
import type { RunCommand } from "./arguments.ts";
import { projectOptions } from "./options.ts";
import { counted, fromHere, tell } from "./print.ts";

export const run: RunCommand = async (args) => {
  const project = await loadProject(projectOptions(args));
  tell(`Removed ${counted((await clean(project)).length, "file")} from ${fromHere(project.out)}\n`);
  return 0;
};
