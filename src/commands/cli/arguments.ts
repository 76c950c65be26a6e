import { parseArgs } from "node:util";
import { fail } from "../../base/diagnostic.ts";
import { suggest } from "../../base/suggest.ts";

export interface Flag {
  about: string;
  /** What its value stands for. A flag with none is a switch. */
  value?: string;
  short?: string;
  repeats?: boolean;
}

export interface Arguments {
  words: string[];
  /** The value of a flag, or `true` for a switch that is on. */
  flags: Record<string, string | string[] | true | undefined>;
}

/** Gives the exit status. */
export type RunCommand = (args: Arguments) => Promise<number>;

export interface Command {
  usage: string[];
  about: string;
  /** The fewest and the most words that it takes. */
  words: [number, number];
  flags: Record<string, Flag>;
  load(): Promise<{ run: RunCommand }>;
}

export function readArguments(args: string[], name: string, { flags, words, usage }: Command): Arguments {
  const [fewest, most] = words;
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
      const known = Object.keys(flags).map((each) => `--${each}`);
      throw fail(`webby ${name} has no option ${rawName}`, suggest(rawName, known) ?? `see webby ${name} --help`, 2);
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
