import { installed } from "../../base/installation.ts";
import type { Command } from "./arguments.ts";
import { commands } from "./commands.ts";

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join("");
}

export const overview = (): string =>
  `webby compiles a hand-written site into a tiny one.

Usage: webby [COMMAND] [OPTIONS]

${columns(Object.entries(commands).map(([name, { about }]) => [name, about]))}
${columns([
  ["-h, --help", "Show this, or after a command, its options"],
  ["-v, --version", "Show the version"],
])}
The manual is in ${installed("docs")}. Start with tutorial.md.
`;

export function helpFor(name: string, { usage, about, flags }: Command): string {
  const lines = usage.map((each, index) => `${index === 0 ? "Usage:" : "      "} webby ${name} ${each}\n`);
  const rows = Object.entries(flags).map(([flag, { short, value, about }]): [string, string] => [
    `${short ? `-${short},` : "   "} --${flag}${value ? ` ${value}` : ""}`,
    about,
  ]);
  return `${about}.\n\n${lines.join("")}${rows.length > 0 ? `\n${columns(rows)}` : ""}`;
}
