// Times each way to call webby, on a small site and a large one, against that site's cold build.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { env, measure, medianOf, WEBBY, work } from "./measure.js";
import { sites, write } from "./sites.js";

const API = JSON.stringify(new URL("../dist/index.js", import.meta.url));

/** From the start of `webby serve` to its first page, and from the save of a post to a page that shows the change. */
async function serve(folder) {
  let started = performance.now();
  const child = spawn(WEBBY[0], [WEBBY[1], "serve", "--port", "0"], {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const address = await new Promise((resolve, reject) => {
    child.stdout.on("data", (chunk) => /http:\/\/\S+\//.test(chunk) && resolve(/http:\/\/\S+\//.exec(chunk)[0]));
    child.on("exit", () => reject(new Error("webby serve stopped")));
  });
  async function until(word) {
    while (!(await (await fetch(`${address}posts/7.html`)).text()).includes(word)) await setTimeout(5);
    return { time: performance.now() - started };
  }
  const start = await until("Post 7");
  await setTimeout(1500);
  started = performance.now();
  appendFileSync(join(folder, "content/posts/7.md"), `\nSaved at ${started}\n`);
  const saved = await until(String(started));
  child.kill();
  await once(child, "exit");
  return { "`serve`, to its first page": start, "`serve`, from a save to the page": saved };
}

async function timeAll(folder) {
  const run = (name, command, ...stale) => {
    for (const path of stale) rmSync(join(folder, name, path), { recursive: true, force: true });
    return measure(command, join(folder, name));
  };
  const cold = (name, command) => run(name, command, "webby", ".webby");
  const imported = (tool) => run(tool, [...WEBBY, "import", tool, ".", "--to", "../imported"], "../imported");
  return {
    "`build`": cold("blog", WEBBY),
    "The API's `build()`": cold("blog", [WEBBY[0], "-e", `import(${API}).then(({ build }) => build({}))`]),
    "`check`, after a build": run("blog", [...WEBBY, "check"]),
    "`weigh`, after a build": run("blog", [...WEBBY, "weigh"]),
    ...(await serve(join(folder, "blog"))),
    "`build` of the same pages as whole HTML files": cold("html", WEBBY),
    "`import hugo`": imported("hugo"),
    "`import jekyll`": imported("jekyll"),
  };
}

/** Prints a table with a column for each list of posts. */
export async function timeCommands(lists, runs) {
  const columns = [];
  for (const posts of lists) {
    const folder = join(work, `commands-${posts.length}`);
    for (const name of ["html", "hugo", "jekyll"]) write(join(folder, name), sites[name](posts));
    write(join(folder, "blog"), sites.webby(posts));
    const samples = [];
    while (samples.length < runs) samples.push(await timeAll(folder));
    columns.push(Object.keys(samples[0]).map((label) => [label, medianOf(samples.map((each) => each[label])).time]));
  }
  console.log(`\n| Command | ${lists.map(({ length }) => `${length} posts`).join(" | ")} |`);
  console.log(`| --- |${" --- |".repeat(lists.length)}`);
  for (const [row, [label]] of columns[0].entries()) {
    const cells = columns.map(
      (column) => `${(column[row][1] / column[0][1]).toFixed(2)} (${Math.round(column[row][1])} ms)`,
    );
    console.log(`| ${label} | ${cells.join(" | ")} |`);
  }
}
