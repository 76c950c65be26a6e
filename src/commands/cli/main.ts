import { existsSync } from "node:fs";
import { Failure, fail, isSystemError, reasonOf } from "../../base/diagnostic.ts";
import { version } from "../../base/installation.ts";
import { quietly } from "../../base/quietly.ts";
import { suggest } from "../../base/suggest.ts";
import { readArguments } from "./arguments.ts";
import { commands } from "./commands.ts";
import { helpFor, overview } from "./help.ts";
import { print, printDiagnostics, printJson } from "./print.ts";

async function dispatch(argv: string[]): Promise<number> {
  const isHelp = argv[0] === "help" || argv.includes("--help") || argv.includes("-h");
  const [first, ...rest] = argv[0] === "help" ? argv.slice(1) : argv;
  const isNamed = first !== undefined && !first.startsWith("-");
  const name = isNamed ? first : "build";
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!command) {
    const hint = existsSync(name) ? `to build it, write webby build ${name}` : suggest(name, Object.keys(commands));
    throw fail(`no command is named ${name}`, hint ?? "see webby --help", 2);
  }
  if (isHelp) print(isNamed ? helpFor(name, command) : overview());
  else if (argv.includes("--version") || first === "-v") print(`${version()}\n`);
  else return (await command.load()).run(readArguments(isNamed ? rest : argv, name, command));
  return 0;
}

export async function main(argv: string[]): Promise<void> {
  // Node exits quietly when nothing is left to wait for, and that must not pass for success.
  process.exitCode = 1;
  try {
    process.exitCode = await dispatch(argv);
  } catch (cause) {
    const error = isSystemError(cause)
      ? fail(`cannot ${cause.syscall} ${cause.path ?? ""}: ${reasonOf(cause)}`)
      : cause;
    if (!(error instanceof Failure)) throw error;
    printDiagnostics(error.diagnostics, error.root);
    const report = { ok: false, files: [], diagnostics: error.diagnostics };
    // The failure may be that standard output takes nothing.
    if (argv.includes("--json")) quietly(() => printJson(report));
    process.exitCode = error.status;
  }
}
