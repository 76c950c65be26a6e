import { expect, test } from "vitest";
import { formatPlace } from "../../../src/base/diagnostic.ts";
import { check } from "../../../src/commands/check/index.ts";
import { loadProject } from "../../../src/config/project.ts";
import { folderWith, WHOLE_FOLDER } from "../../support/sites.ts";

async function findings(files) {
  const folder = folderWith({ "site.toml": `url = "https://x.org/"\n${WHOLE_FOLDER}`, ...files });
  return (await check(await loadProject({ project: folder }))).diagnostics;
}

test.each([
  ["a.html", '<meta property="og:image" content="https://x.org/gone.png">', ["a.html:1:36 error"]],
  ["a.html", '<script type="importmap">{"imports":{"a":"./gone.js","b/":"./b/"}}</script>', ["a.html:1:43 error"]],
  ["a.html", '<template><a href="{{link}}"><img src="p/{{id}}.png"></a></template>', []],
  ["a.webmanifest", '{"icons":[{"src":"gone.png"}]}', ["a.webmanifest:1:19 error"]],
  ["a.svg", '<svg fill="url(gone.svg#a)"/>', ["a.svg:1:16 error"]],
  ["a.min.js", "//# sourceMappingURL=gone.map", ["a.min.js:1:22 warning"]],
  ["a.md", '[Good](a.md)\n\n<a href="a.htm">Bad</a>', ["a.md:3:10 error"]],
])("%s with %s", async (name, text, expected) => {
  expect((await findings({ [name]: text })).map((each) => `${formatPlace(each)} ${each.severity}`)).toEqual(expected);
});

test("a file that is left out for its name is explained", async () => {
  const [finding] = await findings({ "a.html": '<a href="p/_list.csv"></a>', "p/_list.csv": "" });
  expect(finding.hint).toContain("p/_list.csv is left out, as _list.csv starts with an underscore");
});

test("a file that is excluded is explained, and the advice works", async () => {
  const config = `exclude = ["*.psd"]\n${WHOLE_FOLDER}\n`;
  const files = { "site.toml": config, "a.html": '<a href="p/b.psd"></a>', "p/b.psd": "" };
  expect((await findings(files))[0].hint).toContain("p/b.psd is left out by exclude");
  expect(await findings({ ...files, "site.toml": `${config}[[target]]\npath = "p/b.psd"` })).toEqual([]);
});

test("a good URL in an asset is not blamed for the page's own, which is spelled alike", async () => {
  const page = '<img src="i.png"><link rel="stylesheet" href="#!ASSET(_css/a.css)">';
  const files = { "a.html": page, "_css/a.css": "a{top:url(i.png)}", "_css/i.png": "" };
  expect((await findings(files)).map(formatPlace)).toEqual(["a.html:1:11"]);
  const included = await findings({ ...files, "a.html": '<img src="i.png"><style>#!INCLUDE(_css/a.css)</style>' });
  expect(included.map(({ path }) => path)).toEqual(["_css/a.css", "a.html"]);
});
