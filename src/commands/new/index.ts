import { readFileSync } from "node:fs";
import { fail } from "../../base/diagnostic.ts";
import { installed } from "../../base/installation.ts";
import { oneOf, suggest } from "../../base/suggest.ts";
import { dockerFiles, GITIGNORE, SCHEMA, vscodeFiles } from "./extras.ts";
import { copyStarter, starters } from "./starters.ts";
import { type Files, writeAllOrNone } from "./write.ts";

export interface NewOptions {
  starter?: string;
  docker?: boolean;
  vscode?: boolean;
}

/** Starts a project in `folder`, and gives the paths of its files. */
export function newProject(folder: string, { starter = "minimal", docker, vscode }: NewOptions = {}): string[] {
  if (!starters.includes(starter)) {
    throw fail(`no starter is named ${starter}`, suggest(starter, starters) ?? `try ${oneOf(starters)}`, 2);
  }
  const files: Files = {
    ".gitignore": GITIGNORE,
    [SCHEMA]: readFileSync(installed(`schema/${SCHEMA}`)),
    ...(docker && dockerFiles),
    ...(vscode && vscodeFiles),
  };
  copyStarter(starter, (path, content) => {
    files[path] = content;
  });
  const config = `#:schema ./${SCHEMA}\n${files["site.toml"]}`;
  files["site.toml"] = docker ? config.replace("precompress = false", "precompress = true ") : config;
  writeAllOrNone(folder, files);
  return Object.keys(files);
}
