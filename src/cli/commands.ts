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
export type Run = (args: Arguments) => Promise<number>;

export interface Command {
  usage: string[];
  about: string;
  /** The fewest and the most words that it takes. */
  words: [number, number];
  flags: Record<string, Flag>;
  load(): Promise<{ run: Run }>;
}

const variables: Record<string, Flag> = {
  var: { value: "K=V", repeats: true, about: "Set a variable" },
  data: { value: "JSON", about: "Set variables from a JSON object" },
  "no-minify": { about: "Do not minify" },
};
const verbosity: Record<string, Flag> = {
  quiet: { short: "q", about: "Print only errors and warnings" },
  verbose: { about: "List each file with its sizes, and say what a minifier left alone" },
};
const jobs: Flag = { value: "N", about: "Use this many threads" };
const out: Flag = { value: "DIR", about: "Use this output folder" };
const drafts: Flag = { about: "Build drafts too" };

export const commands: Record<string, Command> = {
  build: {
    usage: ["[PROJECT]", "SOURCE OUTPUT"],
    about: "Build the site (the default command)",
    words: [0, 2],
    flags: {
      out,
      drafts,
      ...variables,
      force: { about: "Ignore the cache, and replace files in --out that webby did not write" },
      jobs,
      watch: { short: "w", about: "Build again after every change" },
      "fetch-comments": { about: "Fetch new comments first" },
      ...verbosity,
      json: { about: "Print the report as JSON" },
    },
    load: () => import("./build.ts"),
  },
  compile: {
    usage: ["FILE", "- --filetype TYPE"],
    about: "Print one compiled file, or standard input",
    words: [1, 1],
    flags: {
      filetype: { value: "TYPE", about: "Compile it as this type" },
      ...variables,
      verbose: { about: "Say what a minifier left alone" },
    },
    load: () => import("./compile.ts"),
  },
  clean: {
    usage: ["[PROJECT]", "SOURCE OUTPUT"],
    about: "Remove what webby wrote",
    words: [0, 2],
    flags: { out },
    load: () => import("./clean.ts"),
  },
  comments: {
    usage: ["fetch", "list", "approve ID...", "remove ID..."],
    about: "Fetch and moderate comments",
    words: [1, Number.POSITIVE_INFINITY],
    flags: {},
    load: () => import("./comments.ts"),
  },
};
