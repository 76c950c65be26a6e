// Times whole processes in turn, and prints ratios of medians. It needs Hugo and GNU time.
//   npm run bench -- [--runs N] [--quick]
// --quick leaves out the 40,000 posts and Eleventy, which is otherwise installed in a temporary folder.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { env, measure, WEBBY, work } from "./measure.js";
import { sites } from "./sites.js";

const { runs, quick } = parseArgs({
  options: { runs: { type: "string", default: "5" }, quick: { type: "boolean" } },
}).values;
const POSTS = 4000;
const HUGO = ["hugo", "--minify", "--quiet"];

function generate(kind, count) {
  const folder = join(work, `${kind}-${count}`);
  sites[kind](folder, count);
  return folder;
}

function cold(kind, count, command, output) {
  const folder = generate(kind, count);
  return () => {
    for (const name of [output, ".webby", "resources"]) rmSync(join(folder, name), { recursive: true, force: true });
    // Otherwise one tool would pay for flushing the files of the one before.
    spawnSync("sync");
    const result = measure(command, folder);
    const pages = readdirSync(join(folder, output), { recursive: true }).filter((path) =>
      path.endsWith(".html"),
    ).length;
    if (pages < count) throw new Error(`${kind} wrote ${pages} pages of ${count}`);
    return result;
  };
}

const main = join(work, `webby-${POSTS}`);
const edit = () => appendFileSync(join(main, "content/posts/7.md"), "\nOne more line.\n");

/** From the save of a post to the summary of its rebuild. */
async function watched() {
  const child = spawn(WEBBY[0], [WEBBY[1], "--watch"], { cwd: main, env, stdio: ["ignore", "ignore", "pipe"] });
  const summary = () =>
    new Promise((resolve) => {
      const listen = (chunk) => chunk.includes("Built") && resolve(child.stderr.off("data", listen));
      child.stderr.on("data", listen);
    });
  await summary();
  const times = [];
  for (let round = 0; round < 5; round++) {
    await setTimeout(round === 0 ? 2000 : 500);
    const started = performance.now();
    edit();
    await summary();
    times.push({ time: performance.now() - started });
  }
  child.kill();
  await once(child, "exit");
  return medianOf(times);
}

function eleventy() {
  const prefix = join(work, "tools");
  if (spawnSync("npm", ["install", "--prefix", prefix, "@11ty/eleventy@3"], { stdio: "ignore" }).status !== 0)
    return undefined;
  return cold(
    "eleventy",
    POSTS,
    [process.execPath, join(prefix, "node_modules/@11ty/eleventy/cmd.cjs"), "--quiet"],
    "_site",
  );
}

const medianOf = (samples) =>
  Object.fromEntries(
    ["time", "memory"].map((key) => [key, samples.map((each) => each[key]).sort((a, b) => a - b)[samples.length >> 1]]),
  );

const often = (take) => () => medianOf(Array.from({ length: 5 }, take));

const cases = {
  hugo: cold("hugo", POSTS, HUGO, "public"),
  cold: cold("webby", POSTS, WEBBY, "webby"),
  unchanged: () => measure(WEBBY, main),
  edited() {
    edit();
    return measure(WEBBY, main);
  },
  watched,
  includes: cold("includes", POSTS, WEBBY, "webby"),
  node: often(() => measure([process.execPath, "-e", "0"], work)),
  page: often(cold("page", 1, WEBBY, "webby")),
  hugoBlog: cold("hugoBlog", POSTS, HUGO, "public"),
  blog: cold("webbyBlog", POSTS, WEBBY, "webby"),
  ...(!quick && {
    large: cold("webby", POSTS * 10, WEBBY, "webby"),
    largeBlog: cold("webbyBlog", POSTS * 4, WEBBY, "webby"),
    eleventy: eleventy(),
  }),
};

const samples = {};
for (let run = 1; run <= Number(runs); run++) {
  console.error(`Run ${run} of ${runs}`);
  for (const [name, take] of Object.entries(cases)) if (take) samples[name] = [...(samples[name] ?? []), await take()];
}

const rows = [
  ["Cold", "cold", "hugo", "time", 1],
  ["Cold, peak memory", "cold", "hugo", "memory", 0.75],
  ["Nothing changed", "unchanged", "hugo", "time", 0.25],
  ["One post edited", "edited", "hugo", "time", 0.35],
  ["One post edited, watching", "watched", "hugo", "time", 0.05],
  ["Header and footer as includes", "includes", "hugo", "time", 2],
  ["The same, peak memory", "includes", "hugo", "memory"],
  ["One page", "page", "node", "time", 3.5],
  ["40,000 posts", "large", "cold", "time", 11],
  ["The same, peak memory", "large", "cold", "memory"],
  ["Fuller blog", "blog", "hugoBlog", "time"],
  ["The same, peak memory", "blog", "hugoBlog", "memory"],
  ["Fuller blog, 16,000 posts", "largeBlog", "blog", "time"],
  ["Eleventy, not minifying", "eleventy", "hugo", "time"],
];
const names = { hugo: "Hugo", hugoBlog: "Hugo", node: "`node -e 0`", cold: "4,000 posts", blog: "4,000 posts" };
const hugoVersion = /v[\d.]+/.exec(spawnSync("hugo", ["version"], { encoding: "utf8" }).stdout)[0];
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, Hugo ${hugoVersion}; medians of ${runs}\n`,
);
console.log("| Build | Measured | Against | Ratio | Target |\n| --- | --- | --- | --- | --- |");
for (const [label, name, against, key, target = ""] of rows) {
  if (!samples[name]) {
    console.log(`| ${label} | not run | | | ${target} |`);
    continue;
  }
  const [ours, theirs] = [name, against].map((each) => medianOf(samples[each])[key]);
  const shown = (value) => `${Math.round(value)} ${key === "time" ? "ms" : "MB"}`;
  console.log(
    `| ${label} | ${shown(ours)} | ${names[against]}, ${shown(theirs)} | ${(ours / theirs).toFixed(2)} | ${target} |`,
  );
}
