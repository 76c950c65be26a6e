// Builds one file at a large size and at ten times that, and prints how time and memory grow. It needs GNU time.
import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { measure, WEBBY, work } from "./measure.js";
import { write } from "./sites.js";

const inputs = {
  "One line of HTML, 0.6 MB": (n) => ({ "a.html": `<p>${"word  ".repeat(1e5 * n)}` }),
  "One line of Markdown, 0.3 MB": (n) => ({ "a.md": "word *a* [b](c) ".repeat(2e4 * n) }),
  "20,000 calls": (n) => ({ "a.html": "<p>#!VAR(1) #!BASE64(a)</p>".repeat(1e4 * n) }),
  "10,000 includes": (n) => ({ "a.html": "#!INCLUDE(_b.html)".repeat(1e4 * n), "_b.html": "<p>a</p>" }),
  "8 MB of Base64": (n) => ({ "a.md": "![](#!DATA_URI(_p.png))", "_p.png": randomBytes(6e6 * n) }),
};

function build(files) {
  const folder = join(work, "site");
  rmSync(folder, { recursive: true, force: true });
  write(folder, { "site.toml": '[[target]]\npath = "."\n', ...files });
  return measure(WEBBY, folder);
}

console.log("| Input | Build | At ten times the size | Time ratio | Memory ratio |\n| --- | --- | --- | --- | --- |");
for (const [name, make] of Object.entries(inputs)) {
  const [small, large] = [1, 10].map((n) => build(make(n)));
  const shown = [small, large].map(({ time, memory }) => `${(time / 1000).toFixed(1)} s, ${Math.round(memory)} MB`);
  const ratios = ["time", "memory"].map((key) => (large[key] / small[key]).toFixed(1));
  console.log(`| ${[name, ...shown, ...ratios].join(" | ")} |`);
}
