// Builds 500 and 5,000 pages whose layout has navigation in it, and prints how the CPU time grows. It needs GNU time.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { measure, WEBBY, work } from "./measure.js";
import { write } from "./sites.js";

const link = (name) => `<a href="#!VAR(${name}.url)">#!VAR(${name}.title)</a>`;
const around = `#!SET(near = pages("/posts") | sort("title") | around(page))
#!IF(near.previous)${link("near.previous")}#!END #!IF(near.next)${link("near.next")}#!END`;
const related = `#!EACH(post in pages("/posts") | related(page, "tags") | limit(3))${link("post")}#!END`;

const trail = `#!EACH(step in tree("/posts") | trail(page))#!VAR(step.title) / #!END`;
const menu = `#!INCLUDE(_menu.html, nodes = tree("/posts"), open = tree("/posts") | trail(page))`;
/** It opens only the folders around the page. With all of them open, the output itself would be quadratic. */
const MENU = `<ul>#!EACH(node in nodes)<li>#!IF(node.url)${link("node")}#!ELSE#!VAR(node.title)#!END
#!IF(node.children and node.title == open[0].title)#!INCLUDE(_menu.html, nodes = node.children, open = open | skip(1))#!END
#!END</ul>`;

const layouts = {
  "No navigation": "",
  "`around`": around,
  "`related`": related,
  "`trail`": trail,
  "Nested menu": menu,
  All: around + related + trail + menu,
};

/** All share one tag and half share another, which is the hard case for `related`. */
function post(n) {
  const date = new Date(Date.UTC(2005, 0, 1 + n)).toISOString().slice(0, 10);
  const tags = ["all", `half${n % 2}`, `topic${n % 47}`, `own${n}`];
  return [
    `posts/${Math.floor(n / 1000)}/${Math.floor(n / 100) % 10}/${Math.floor(n / 10) % 10}/${n}.md`,
    `---\ntitle: Post ${n}\ndate: ${date}\ntags: [${tags}]\n---\nSome *text*.\n`,
  ];
}

/** The fastest of three clean builds. */
function build(layout, count) {
  const folder = join(work, "site");
  const times = [1, 2, 3].map(() => {
    rmSync(folder, { recursive: true, force: true });
    write(folder, {
      "site.toml": 'layout = "_layout.html"\n[[target]]\npath = "."\n',
      "_layout.html": `<!doctype html><title>#!VAR(title)</title><nav>${layout}</nav>#!SLOT()`,
      "_menu.html": MENU,
      ...Object.fromEntries(Array.from({ length: count }, (_, n) => post(n))),
    });
    return measure(WEBBY, folder).cpu;
  });
  return Math.min(...times);
}

console.log("| Layout | 500 pages | 5,000 pages | Ratio |\n| --- | --- | --- | --- |");
for (const [name, layout] of Object.entries(layouts)) {
  const [small, large] = [500, 5000].map((count) => build(layout, count));
  const shown = [small, large].map((time) => `${(time / 1000).toFixed(1)} s`);
  console.log(`| ${[name, ...shown, (large / small).toFixed(1)].join(" | ")} |`);
}
