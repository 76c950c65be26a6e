// V8 compiles a function when it first runs, so the code is saved after a build that uses what most sites do.
const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { cacheOf, loadCommand, loaded, tuneV8 } = require("../dist/load.cjs");

const files = {
  "site.toml":
    'url = "https://example.org/"\nsitemap = true\nlayout = "_base.html"\n[vars]\nname = "Site"\n[[target]]\npath = "."\n[[feed]]\npages = "."\noutput = "f.xml"\ntitle = "F"\n',
  "tags.html":
    '---\ntitle: Tag\neach: pages(".") | group("tags") | chunk(9)\noutput: "#!VAR(loop.index).html"\n---\n<p>#!VAR(item[0].key)</p>\n',
  "b.md": `---\ntitle: B\ndate: 2024-01-02\n---\n[a][b] _c_ ~~d~~ <kbd>e</kbd> https://f.org ![g](h) &amp; \\* [i](a.md)[^j]\n\n* k\n  * l\n\n  m\n\n---\n\n<div style="top: 0">n</div>\n\n[b]: o\n[^j]: p\n`,
  "c.md": `---\ntitle: "C: d"\ndate: 2024-01-03T04:05:06Z\nauthor:\n  - E\n---\n## F's \`g\`\n\n<details open><summary>h</summary>\n\n1. i\n\n   > j\n\n</details>\n\n<table><tr><td style="color: red" class="k">l &lt; <a href="/m">n</a><br><img src="o.png" alt="p q"></td></tr></table>\n<!-- r -->\n\n    s\n\nt\n===\n\n\`\`\`sh u\nv "w"\n\`\`\`\n`,
  "_base.html": `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>#!VAR(title ?? name)</title>
    <link rel="stylesheet" href="#!LINK(a.css)"><style>#!INCLUDE(a.css)</style></head><body class="a">
    #!EACH(p in pages("/") | limit(3))<a href="#!VAR(p.url)">#!VAR(p.date | date("D MMM YYYY"))</a>#!END
    <main>#!SLOT()</main><!-- end --><script>#!INCLUDE(a.js)</script></body></html>`,
  "a.md":
    "---\ndate: 2024-01-01\ntags: [a]\n---\n# A\n\n*b* **c** `d` [e](f)\n\n- g\n\n1. h\n\n> i\n\n```js\nj\n```\n\n|k|\n|-|\n|l|\n",
  "a.css":
    ":root { --a: #ffffff } a:hover, .b > p { margin: 0 auto; color: var(--a) } @media (min-width: 40em) { p { font: 1em serif } }",
  "b.scss": `@use "c"; $a: 1px !default; // b
    @mixin d($e) { width: calc(100% + #{$e}); }
    a, :is(.b, .c) > d:not([e="f"]) { color: var(--g, #fff); &:hover, .h & { margin: 0 ($a * 2) -1.5rem; @include d(1em); } }`,
  "_c.scss":
    ':root { --a: b(#fff, #000); font: 1em / 2 "c", d; } /* e */ @media (min-width: 1em) { #f { top: min(1px, 1vw); } }',
  "a.js": `const all = document.querySelectorAll("a");
    function mark(each, name = "b") { if (each && !each.hidden) return each.classList.toggle(\`c-\${name}\`); }
    for (const each of all) each.addEventListener("click", (event) => { let n = { a: [1 + 2] }; mark(event.target, n.a); });`,
};

async function warmUp() {
  const folder = mkdtempSync(join(tmpdir(), "webby-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const { main } = await loadCommand();
    // The later builds go through the cache and the store.
    for (let round = 0; round < 3; round++) {
      await main(["build", folder, "--quiet"]);
      if (round > 0) continue;
      writeFileSync(join(folder, "a.md"), `${files["a.md"]}\nq\n`);
      writeFileSync(join(folder, "_base.html"), `${files["_base.html"]}\n`);
    }
    const markdown = 'markdown = { engine = "satteri", highlight = true }\n';
    writeFileSync(join(folder, "site.toml"), markdown + files["site.toml"]);
    // Sätteri's binary is optional.
    if (await import("satteri").catch(() => false)) await main(["build", folder, "--quiet"]);
    for (const isTuned of [true, false]) {
      tuneV8(isTuned);
      for (const [name, { script }] of loaded)
        writeFileSync(join(__dirname, "../dist/bundles", cacheOf(name)), script.createCachedData());
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

warmUp();
