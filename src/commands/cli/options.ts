import { type Data, isTable, mergeTables, type Table } from "../../base/data/data.ts";
import { fail } from "../../base/diagnostic.ts";
import type { ProjectOptions } from "../../config/project.ts";
import type { Arguments } from "./arguments.ts";

export function parseData(json: string): Table {
  const hint = `write --data '{"name": "value"}'`;
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw fail(`--data is not JSON: ${(error as Error).message}`, hint, 2);
  }
  if (isTable(data)) return data;
  throw fail("--data must be a JSON object", hint, 2);
}

/** A dotted name sets one key of a table. */
function parseVariable(pair: string): Table {
  const [, name, text] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (name === undefined || text === undefined) throw fail(`--var ${pair} has no value`, "write --var NAME=VALUE", 2);
  const value = text === "true" || text === "false" ? text === "true" : text;
  return name.split(".").reduceRight<Data>((inner, key) => ({ [key]: inner }), value) as Table;
}

export function wholeNumber(flags: Arguments["flags"], name: string, least: number, most: number): number | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  const number = /^\d+$/.test(String(text)) ? Number(text) : -1;
  if (number >= least && number <= most) return number;
  throw fail(`--${name} must be a whole number from ${least} to ${most}`, undefined, 2);
}

export function variableOptions({ flags }: Arguments): Pick<ProjectOptions, "vars" | "minify" | "plugins"> {
  const pairs = ((flags.var ?? []) as string[]).map(parseVariable);
  const vars = pairs.reduce(mergeTables, flags.data ? parseData(flags.data as string) : {});
  return { vars, minify: !flags["no-minify"], plugins: !flags["no-plugins"] };
}

export function projectOptions(args: Arguments): ProjectOptions {
  const { words, flags } = args;
  const [first, second] = words;
  if (second !== undefined && flags.out) throw fail("the output folder is given twice", "leave out --out", 2);
  const paths =
    second === undefined ? { project: first, out: flags.out as string | undefined } : { source: first, out: second };
  const [drafts, optimize] = [flags.drafts === true, flags.optimize === true];
  return { ...paths, ...variableOptions(args), drafts, optimize, exclude: flags.exclude as string[] | undefined };
}
