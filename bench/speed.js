// Times whole processes in turn, and prints ratios of medians. It needs Hugo and GNU time.
//   npm run bench -- [FOLDER_OF_MARKDOWN] [--runs N] [--quick]
// --quick leaves out the largest site and Eleventy, which is otherwise installed in a temporary folder.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { timeCommands } from "./commands.js";
import { env, measure, medianOf, WEBBY, work } from "./measure.js";
import { generatePosts, readPosts } from "./posts.js";
import { post, sites, write } from "./sites.js";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "5" }, quick: { type: "boolean" } },
  allowPositionals: true,
});
const { runs, quick } = values;
const posts = positionals[0] ? readPosts(resolve(env.INIT_CWD ?? ".", positionals[0])) : generatePosts(750);
const few = posts.filter((_, index) => index % Math.ceil(posts.length / 40) === 0);
// Each copy differs, or the store would translate it only once.
const many = Array.from({ length: 10 }, (_, copy) => posts.map((body) => `Copy ${copy}.\n\n${body}`)).flat();
const HUGO = ["hugo", "--minify", "--quiet"];

/** Writes a site, and gives a way to time a build of it from nothing. */
function cold(name, files, command = WEBBY, output = "webby") {
  const folder = join(work, name);
  write(folder, files);
  const sources = Object.keys(files).filter((path) => path.endsWith(".md")).length;
  return () => {
    for (const name of [output, ".webby", "resources"]) rmSync(join(folder, name), { recursive: true, force: true });
    // Otherwise one tool would pay for flushing the files of the one before.
    spawnSync("sync");
    const result = measure(command, folder);
    const pages = readdirSync(join(folder, output), { recursive: true }).filter((path) => path.endsWith(".html"));
    if (pages.length < sources) throw new Error(`${name} has ${pages.length} pages of ${sources}`);
    return result;
  };
}

let edits = 0;

/** Times a build of a site that was built before, after a change to one file. */
const after = (name, path, change) => () => {
  const folder = join(work, name);
  if (path) write(folder, { [path]: change(readFileSync(join(folder, path), "utf8"), ++edits) });
  spawnSync("sync");
  return measure(WEBBY, folder);
};

const main = join(work, "marked");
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
  const command = [process.execPath, join(prefix, "node_modules/@11ty/eleventy/cmd.cjs"), "--quiet"];
  return cold("eleventy", sites.eleventy(posts), command, "_site");
}

const often = (take) => () => medianOf(Array.from({ length: 5 }, take));

const longer = (text, edit) => `${text}\nEdit ${edit}.\n`;

const cases = {
  hugo: cold("hugo", sites.hugo(posts), HUGO, "public"),
  marked: cold("marked", sites.webby(posts)),
  unchanged: after("marked"),
  edited: after("marked", "content/posts/7.md", longer),
  added() {
    write(main, { [`content/posts/new-${++edits}.md`]: post(posts.length + edits, "New.") });
    return after("marked")();
  },
  layout: after("marked", "_post.html", (text, edit) => text.replace("<footer>", `<footer>${edit}`)),
  watched,
  satteri: cold("satteri", sites.webby(posts, { engine: "satteri" })),
  hugoCode: cold("hugo-code", sites.hugo(posts, { highlight: true }), HUGO, "public"),
  code: cold("code", sites.webby(posts, { engine: "satteri", highlight: true })),
  starter: cold("starter", sites.starter(posts)),
  starterAdded() {
    write(join(work, "starter"), { [`posts/new-${++edits}.md`]: post(posts.length + edits, "New.") });
    return after("starter")();
  },
  hugoFew: often(cold("hugo-few", sites.hugo(few), HUGO, "public")),
  few: often(cold("few", sites.webby(few))),
  node: often(() => measure([process.execPath, "-e", "0"], work)),
  page: often(cold("page", sites.page())),
  sass: cold("sass", sites.sass(posts)),
  sassEdited: after("sass", "content/posts/7.md", longer),
  each: cold("each", sites.each(posts)),
  eachEdited: after("each", "items.json", (text, edit) => text.replace('"Item 700', `"Item 700 ${edit}`)),
  ...(!quick && { many: cold("many", sites.webby(many)), eleventy: eleventy() }),
};

const samples = {};
for (let run = 1; run <= Number(runs); run++) {
  console.error(`Run ${run} of ${runs}`);
  for (const [name, take] of Object.entries(cases)) if (take) samples[name] = [...(samples[name] ?? []), await take()];
}

const rows = [
  ["Cold, marked", "marked", "hugo", "time", 1.1],
  ["The same, peak memory", "marked", "hugo", "memory", 1],
  ["Cold, Sätteri", "satteri", "hugo", "time", 0.7],
  ["The same, peak memory", "satteri", "hugo", "memory", 1],
  ["Cold, Sätteri, both highlighting", "code", "hugoCode", "time", 0.75],
  [`Cold, ${few.length} posts`, "few", "hugoFew", "time", 2.5],
  ["Nothing changed", "unchanged", "hugo", "time", 0.2],
  ["A post's body edited", "edited", "hugo", "time", 0.22],
  ["The same, while watching", "watched", "hugo", "time"],
  ["A new post", "added", "hugo", "time", 0.5],
  ["The layout edited", "layout", "hugo", "time", 0.5],
  ["The blog starter, cold", "starter", "hugoCode", "time", 1.6],
  ["A new post there", "starterAdded", "hugoCode", "time", 0.4],
  ["Ten times the posts", "many", "marked", "time", 11],
  ["The same, peak memory", "many", "marked", "memory"],
  ["One page", "page", "node", "time"],
  ["A post edited, under a Sass theme", "sassEdited", "sass", "time", 0.4],
  ["One of 1,500 items edited", "eachEdited", "each", "time", 0.3],
  ["Eleventy, posts only, not minifying", "eleventy", "hugo", "time"],
];
const nameOf = (against) => (against.startsWith("hugo") ? "Hugo" : against === "node" ? "`node -e 0`" : "Cold");
const hugoVersion = /v[\d.]+/.exec(spawnSync("hugo", ["version"], { encoding: "utf8" }).stdout)[0];
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, Hugo ${hugoVersion}; ${posts.length} posts; medians of ${runs}\n`,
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
    `| ${label} | ${shown(ours)} | ${nameOf(against)}, ${shown(theirs)} | ${(ours / theirs).toFixed(2)} | ${target} |`,
  );
}
await timeCommands([few, posts], Number(runs));
