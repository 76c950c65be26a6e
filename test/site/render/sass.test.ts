import { posix } from "node:path";
import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, write } from "../../support/sites.ts";

const kit = {
  "node_modules/kit/kit.css": '@font-face { font-family: K; src: url("./files/k.woff2") }',
  "node_modules/kit/files/k.woff2": "the font",
};

/** The output that the last URL in an output leads to. */
const follow = (out, path) =>
  posix.join(posix.dirname(path), [...out[path].matchAll(/[\w./]+\.(?:woff2|css)/g)].at(-1)[0]);

test("a package's stylesheet keeps its fonts, in a file, a page and an asset", async () => {
  const out = await outputsOf({
    ...kit,
    "css/a.scss": '@use "kit/kit";',
    "deep/er/a.html": "<style>#!INCLUDE(/css/a.scss)</style>",
    "b.html": "#!ASSET(css/a.scss)",
  });
  for (const path of ["css/a.css", "deep/er/a.html", out["b.html"]]) expect(out[follow(out, path)]).toBe("the font");
});

test.each(['"~kit/kit.css"', '"kit/kit.css"', '"pkg:kit/kit.css"', "url(../node_modules/kit/kit.css) print"])(
  "@import %s leads to the package's CSS",
  async (written) => {
    const out = await outputsOf({ ...kit, "css/a.scss": `@import ${written};` });
    expect(out[follow(out, follow(out, "css/a.css"))]).toBe("the font");
  },
);

test("macros run in the site's partials, and not in a package's", async () => {
  const config = (colour) => ({ "site.toml": `vars = { colour = "${colour}" }\n${WHOLE_FOLDER}` });
  const folder = folderWith({
    "a.scss": '@use "parts/v"; @use "kit"; a { color: v.$c }',
    "parts/_v.scss": '@use "w"; $c: #!VAR(colour);',
    "parts/_w.scss": 'b { src: url("#!LINK(k.woff2)") }',
    "parts/k.woff2": "",
    "node_modules/kit/_index.scss": 'i { content: "#!VAR(x)" }',
  });
  for (const colour of ["red", "tan"]) {
    write(folder, config(colour));
    const { out, messages } = await buildIn(folder);
    expect([messages, out["a.css"]]).toEqual([
      [],
      `b{src:url("parts/k.woff2")}i{content:"#!VAR(x)"}a{color:${colour}}`,
    ]);
  }
});

test.each([
  ["$a: #!VAR(1);\na { b: $gone }", /^_v.scss:2:8: error: Undefined variable/],
  ["\n$a: #!VAR(gone);", /^_v.scss:2:\d+: error: .*gone/],
])("a mistake in the partial %j is one error at its line", async (text, message) => {
  const { messages } = await buildSite({ "a.scss": '@use "v";', "_v.scss": text });
  expect(messages).toEqual([expect.stringMatching(message)]);
});

test("a partial that two stylesheets load is warned of once", async () => {
  const { messages } = await buildSite({
    "a.scss": '@use "v";',
    "b.scss": '@use "v";',
    "_v.scss": "$w: 4; a { top: $w / 2 }",
  });
  expect(messages).toEqual([expect.stringMatching(/^_v.scss:1:17: warning: Using \/ for division/)]);
});
