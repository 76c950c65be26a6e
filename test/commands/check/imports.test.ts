import { expect, test } from "vitest";
import { formatPlace } from "../../../src/base/diagnostic.ts";
import { check } from "../../../src/commands/check/index.ts";
import { loadProject } from "../../../src/config/project.ts";
import { folderWith, WHOLE_FOLDER } from "../../support/sites.ts";

async function findingsOf(files, config = "") {
  const project = await loadProject({ project: folderWith({ "site.toml": `${config}\n${WHOLE_FOLDER}`, ...files }) });
  return (await check(project)).diagnostics.map((each) => `${formatPlace(each)}: ${each.severity}: ${each.message}`);
}
const map = (rules) => `<script type="importmap">${JSON.stringify(rules)}</script>`;
const load = (src) => `<script type="module" src="${src}"></script>`;
const uncovered = (place, name, page, severity = "error") =>
  `${place}: ${severity}: "${name}" is a bare specifier that no import map in ${page} covers`;

test("a bare specifier needs an import map on each page that loads its script", async () => {
  const files = {
    "good.html": map({ imports: { kit: "./js/kit.js", far: "https://example.org/far.js" } }) + load("js/a.js"),
    "js/a.js": '// First\nimport "kit";',
    "js/kit.js": 'import "far";',
    "tool.js": 'import "fs";',
  };
  expect(await findingsOf(files)).toEqual([]);
  expect(
    await findingsOf({
      ...files,
      "none.html": load("js/a.js"),
      "half.html": `${map({ imports: { kit: "./js/kit.js" } })}\n<script type="module">import "kit"; import "own"</script>`,
    }),
  ).toEqual([
    uncovered("half.html:2:45", "own", "half.html"),
    uncovered("js/a.js:2:9", "kit", "none.html"),
    uncovered("js/kit.js:1:9", "far", "half.html"),
  ]);
});

test("prefixes, scopes and remapped URLs count, also under a base path", async () => {
  const rules = {
    imports: { "lib/": "./vendor/", "./js/old.js": "./vendor/b.js", bare: "vendor/b.js" },
    scopes: { "./vendor/": { inner: "./vendor/b.js" } },
  };
  const files = {
    "index.html": map(rules) + load("js/a.js"),
    "js/a.js": 'import "lib/a.js";\nimport "./old.js";\nimport "lib/gone.js";\nimport "inner";\nimport "bare";',
    "vendor/a.js": 'import "inner";',
    "vendor/b.js": "",
  };
  expect(await findingsOf(files, 'url = "https://example.org/site/"')).toEqual([
    'js/a.js:3:9: error: "lib/gone.js" is broken: the import map in index.html makes it ./vendor/gone.js, which the site lacks',
    uncovered("js/a.js:4:9", "inner", "index.html"),
    uncovered("js/a.js:5:9", "bare", "index.html"),
  ]);
});

test("import() needs a map on only one page, and is a warning with none", async () => {
  const files = {
    "chart.html": map({ imports: { chart: "https://example.org/c.js" } }) + load("a.js"),
    "plain.html": load("a.js"),
    "a.js": 'if (a) import("./draw.js");\nif (b) import("fs");',
    "draw.js": 'import "chart"; import "./a.js";',
  };
  expect(await findingsOf(files)).toEqual([uncovered("a.js:2:16", "fs", "chart.html", "warning")]);
});

test("an asset's imports are reported in its source", async () => {
  const findings = await findingsOf({
    "a.html": load("#!ASSET(_js/a.js)") + load("#!ASSET(_js/b.ts)"),
    "_js/a.js": 'import "kit";\nimport "./gone.js";',
    "_js/b.ts": 'let n: number;\nimport "/lost.js";',
  });
  expect(findings.map((each) => each.replace(/ is .*/, ""))).toEqual([
    '_js/a.js:1:9: error: "kit"',
    "_js/a.js:2:9: error: ./gone.js",
    "_js/b.ts:2:9: error: /lost.js",
  ]);
});
