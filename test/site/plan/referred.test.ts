import sharp from "sharp";
import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, write } from "../../support/sites.ts";

const namesOf = async (files, config) => Object.keys(await outputsOf(files, config));

test("a picture or stylesheet with an underscore is published if a page refers to it, with what it loads", async () => {
  const out = await outputsOf(
    {
      "d/a.md": '<link rel=stylesheet href="../_static/s.css">\n\n![](<_DSC 1.JPG>)',
      "d/_DSC 1.JPG": "x",
      "d/_DSC2.JPG": "x",
      "_static/s.css": "a { background: url(p.png) }",
      "_static/p.png": "x",
      "_static/q.png": "x",
      "b.min.css": "a{background:url(_b.png)}",
      "_b.png": "x",
    },
    "clean_urls = true",
  );
  const names = ["_b.png", "_static/p.png", "_static/s.css", "b.min.css", "d/_DSC 1.JPG", "d/a/index.html"];
  expect([Object.keys(out), out["_static/s.css"]]).toEqual([names, "a{background:url(p.png)}"]);
});

test("the reference may be a full URL, or lie under a base", async () => {
  const page =
    '<base href="/my/d/"><img src="_a.png"><meta property="og:image" content="https://example.org/my/_b.png">';
  const files = { "a.html": page, "d/_a.png": "", "_a.png": "", "_b.png": "" };
  expect(await namesOf(files, 'url = "https://example.org/my/"')).toEqual(["_b.png", "a.html", "d/_a.png"]);
});

test("a page, data, an excluded or dotted file, and what only a draft, prose or a comment's link names, stay out", async () => {
  const hidden = ["_n.html", "_d.json", "_x.png", ".h/_a.png", "node_modules/_a.css"];
  const { out } = await buildSite(
    {
      ...Object.fromEntries([...hidden, "_draft.png", "_prose.png"].map((path) => [path, ""])),
      "a.html": `${hidden.map((path) => `<a href="${path}"></a>`).join("")} _prose.png <a href="https://example.org/_prose.png"></a>`,
      "b.md": "---\ndraft: true\n---\n![](_draft.png)",
    },
    'url = "https://example.org/"\nexclude = ["_x.png"]',
  );
  expect(Object.keys(out)).toEqual(["a.html"]);
});

test("such a file comes and goes with its reference, and follows edits", async () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.html": "<img src=_a.png>" });
  const after = async (files) => {
    write(folder, files);
    return (await buildIn(folder)).out["_a.png"];
  };
  const states = [
    await after({}),
    await after({ "_a.png": "1" }),
    await after({ "_a.png": "2" }),
    await after({ "a.html": "" }),
  ];
  expect(states).toEqual([undefined, "1", "2", undefined]);
});

test("such a picture gets a lighter copy like any other", async () => {
  const create = { width: 200, height: 200, channels: 3, noise: { type: "gaussian", mean: 128, sigma: 3 } };
  const files = {
    "a.html": '<!doctype html><img src="_a.png" alt="">',
    "_a.png": await sharp({ create }).png().toBuffer(),
  };
  expect((await outputsOf(files, "images = true"))["a.html"]).toMatch(/assets\/_a\.\w+\.webp/);
});

test("a module that a plugin imports is published only if a page's script imports it too", async () => {
  const files = {
    "p.mjs": 'import "./lib/own.mjs"; import "./lib/both.mjs"; export default {};',
    "lib/own.mjs": "",
    "lib/both.mjs": "",
    "a.js": 'import "./lib/both.mjs";',
  };
  expect(await namesOf(files, 'plugins = ["./p.mjs"]')).toEqual(["a.js", "lib/both.mjs"]);
});

test("the reference may be in a data attribute, or in a page that is only copied", async () => {
  const files = { "a.html": '<img data-src="_a.png">', "b.html": '<img src="_b.png">', "_a.png": "", "_b.png": "" };
  const config = '[[target]]\npath = "b.html"\nmode = "copy"';
  expect(await namesOf(files, config)).toEqual(["_a.png", "_b.png", "a.html", "b.html"]);
});
