import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { Failure, fail, isSystemError, reasonOf } from "../source/diagnostic.ts";
import { version } from "../source/installation.ts";
import { suggest } from "../source/suggest.ts";
import { type Arguments, type Command, commands } from "./commands.ts";
import { helpFor, overview } from "./help.ts";
import { print, printDiagnostics } from "./print.ts";

function readArguments(args: string[], name: string, { flags, words: [fewest, most], usage }: Command): Arguments {
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value, short }]) => [
      flag,
      { type: value ? "string" : "boolean", ...(short && { short }) } as const,
    ]),
  );
  const read: Arguments = { words: [], flags: {} };
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "positional") read.words.push(token.value);
    if (token.kind !== "option") continue;
    const { rawName, value, inlineValue } = token;
    const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined;
    if (!flag) {
      const hint =
        suggest(
          rawName,
          Object.keys(flags).map((each) => `--${each}`),
        ) ?? `see webby ${name} --help`;
      throw fail(`webby ${name} has no option ${rawName}`, hint, 2);
    }
    if (!flag.value && value !== undefined) throw fail(`${rawName} takes no value`, undefined, 2);
    if (flag.value && (!value || (!inlineValue && value.startsWith("--")))) {
      throw fail(`${rawName} needs a value`, `write ${rawName} ${flag.value}`, 2);
    }
    read.flags[token.name] = flag.repeats
      ? [...((read.flags[token.name] ?? []) as string[]), value as string]
      : (value ?? true);
  }
  if (read.words.length < fewest || read.words.length > most) {
    const hint = `write ${usage.map((each) => `webby ${name} ${each}`).join(", or ")}`;
    throw fail(`too ${read.words.length > most ? "many" : "few"} arguments for webby ${name}`, hint, 2);
  }
  return read;
}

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
  try {
    process.exitCode = await dispatch(argv);
  } catch (cause) {
    const error = isSystemError(cause)
      ? fail(`cannot ${cause.syscall} ${cause.path ?? ""}: ${reasonOf(cause)}`)
      : cause;
    if (!(error instanceof Failure)) throw error;
    printDiagnostics(error.diagnostics, error.root);
    if (argv.includes("--json")) print(`${JSON.stringify({ ok: false, files: [], diagnostics: error.diagnostics })}\n`);
    process.exitCode = error.status;
  }
}
