import type { Command, Flag } from "./arguments.ts";

const noPlugins: Flag = { about: "Refuse a config that would run code, such as a plugin" };
const variables: Record<string, Flag> = {
  var: { value: "K=V", repeats: true, about: "Set a variable" },
  data: { value: "JSON", about: "Set variables from a JSON object" },
};
const compiling = { ...variables, "no-minify": { about: "Do not minify" }, "no-plugins": noPlugins };
const verbosity: Record<string, Flag> = {
  quiet: { short: "q", about: "Print only errors and warnings" },
  verbose: { about: "List each file with its sizes, and say what was not minified and why" },
};
const jobs: Flag = { value: "N", about: "Use this many threads" };
const out: Flag = { value: "DIR", about: "Use this output folder" };
const drafts: Flag = { about: "Build drafts too" };
const json: Flag = { about: "Print the report as JSON" };

/** The words that name a site: a project, or a folder of sources and one for the output. */
const site: Pick<Command, "usage" | "words"> = { usage: ["[PROJECT]", "SOURCE OUTPUT"], words: [0, 2] };

export const commands: Record<string, Command> = {
  build: {
    ...site,
    about: "Build the site (the default command)",
    flags: {
      out,
      drafts,
      ...compiling,
      optimize: { about: "Make images, CSS and fonts lighter (the keys images, purge and fonts)" },
      exclude: { value: "GLOB", repeats: true, about: "Leave these files out; may be repeated" },
      force: { about: "Ignore the cache, and replace output files that webby did not write" },
      jobs,
      watch: { short: "w", about: "Build again after every change" },
      "fetch-comments": { about: "Fetch new comments first" },
      ...verbosity,
      json,
    },
    load: () => import("./build.ts"),
  },
  compile: {
    usage: ["FILE", "- --filetype TYPE"],
    about: "Print one compiled file, or standard input",
    words: [1, 1],
    flags: {
      filetype: { value: "TYPE", about: "Compile it as this type" },
      ...compiling,
      verbose: { about: "Say what was not minified and why" },
    },
    load: () => import("./compile.ts"),
  },
  serve: {
    ...site,
    about: "Show the site, with drafts, and reload it after every change",
    flags: {
      port: { short: "p", value: "N", about: "Listen on this port (default: 8000, or the next free one)" },
      host: { value: "HOST", about: "Listen on this address (default: loopback only)" },
      open: { about: "Open the site in a browser" },
      edit: { about: "Double-click Markdown in the browser to edit its source" },
      ...compiling,
      jobs,
      ...verbosity,
    },
    load: () => import("./serve.ts"),
  },
  check: {
    ...site,
    about: "Find broken links, anchors and missing files",
    flags: { drafts, ...variables, "no-plugins": noPlugins, json },
    load: () => import("./check.ts"),
  },
  weigh: {
    usage: ["[PAGE...]"],
    about: "Show the heaviest pages, or the files that a page loads",
    words: [0, Number.POSITIVE_INFINITY],
    flags: { drafts, ...compiling, json: { about: "Print every page and its files as JSON" } },
    load: () => import("./weigh.ts"),
  },
  clean: {
    ...site,
    about: "Remove what webby wrote",
    flags: { out },
    load: () => import("./clean.ts"),
  },
  new: {
    usage: ["DIR"],
    about: "Start a project",
    words: [1, 1],
    flags: {
      starter: { value: "NAME", about: "minimal (the default), blog, manual or portfolio" },
      docker: { about: "Add a Dockerfile that serves the site with nginx" },
      vscode: { about: "Add settings for Visual Studio Code" },
    },
    load: () => import("./new.ts"),
  },
  import: {
    usage: ["TOOL SOURCE --to DIR"],
    about:
      "Convert a site from alternator, csi, haste, hblend, htmlc, hugo, jekyll, mend, simple, splicer, txtweb or wordpress",
    words: [2, 2],
    flags: {
      to: { value: "DIR", about: "The new project's folder, which must be new or empty" },
      entry: { value: "NAME", repeats: true, about: "A page to start from (haste, hblend, mend); may be repeated" },
      ext: { value: "SUFFIX", repeats: true, about: "Files with this ending hold directives (csi); may be repeated" },
      data: { value: "JSON", about: "The data that pages are built with (mend)" },
      style: { value: "FILE", about: "The Sass file to compile (htmlc)" },
      encoding: { value: "NAME", about: "The encoding of sources that are not UTF-8 and do not say so" },
      prefix: { value: "TEXT", about: "The prefix of the database's tables (wordpress; default: wp_)" },
      permalink: { value: "PATTERN", about: "New addresses for posts, such as %year%/%postname% (wordpress)" },
      uploads: { value: "DIR", about: "The wp-content/uploads folder to bring along (wordpress)" },
    },
    load: () => import("./import.ts"),
  },
  comments: {
    usage: ["fetch", "list", "approve ID...", "remove ID..."],
    about: "Fetch and moderate comments",
    words: [1, Number.POSITIVE_INFINITY],
    flags: { "no-plugins": noPlugins },
    load: () => import("./comments.ts"),
  },
};
