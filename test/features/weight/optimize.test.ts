import { readFileSync, rmSync } from "node:fs";
import { posix } from "node:path";
import { gunzipSync } from "node:zlib";
import sharp from "sharp";
import { expect, test, vi } from "vitest";
import { fingerprint } from "../../../src/base/hash.ts";
import { covers, parseRanges } from "../../../src/features/weight/fonts/unicode-range.ts";
import * as image from "../../../src/features/weight/images/image.ts";
import { checkIncremental } from "../../support/incremental.ts";
import {
  buildIn,
  buildSite,
  folderWith,
  outputsOf,
  readTree,
  WHOLE_FOLDER,
  webby,
  write,
} from "../../support/sites.ts";
import { animation, photo } from "./pictures.ts";

const png = await photo(400, 100).png().toBuffer();
const other = await photo(360, 90).png().toBuffer();
const font = readFileSync(new URL("../../../node_modules/katex/dist/fonts/KaTeX_Main-Regular.ttf", import.meta.url));
const ALL = "images = true\npurge = true\nfonts = true";
const FACE = "@font-face{font-family:F;src:url(f.ttf)}p{font-family:F}";
const page = (body, href = "a.css") => `<!doctype html><link rel="stylesheet" href="${href}">${body}`;
const named = (out, pattern) => Object.keys(out).filter((path) => pattern.test(path));

test("the keys work with clean URLs, a sub-path, assets, bundles, Sass, listings, feeds and check", async () => {
  const config = `url = "https://example.org/sub/"\nclean_urls = true\nsitemap = true\nprecompress = true\n${ALL}
layout = "_l.html"\n${WHOLE_FOLDER}[[feed]]\npages = "posts"\noutput = "feed.xml"\ntitle = "t"`;
  const folder = folderWith({
    "site.toml": config,
    "_l.html": `#!USE(_s.scss)${page("#!SLOT()", "#!BUNDLE(css)")}`,
    "_s.scss": `${FACE.replace("f.ttf", "_f.ttf")} .a { .b { background: url(_bg.png) } .gone { top: 0 } }`,
    "_bg.png": other,
    "_f.ttf": font,
    "index.html": '<div class="a b">#!EACH(p in pages("posts"))#!RAW(p.content)#!END</div><img src="#!ASSET(_bg.png)">',
    "posts/a.md": "![](<my p.png>)\n\n![](</sub/posts/my p.png>)",
    "posts/my p.png": png,
  });
  const { out, messages, report } = await buildIn(folder);
  expect(messages).toEqual([]);
  const [bundle, ...others] = named(out, /\.css$/);
  expect([bundle, others]).toEqual([`assets/bundle.${fingerprint(out[bundle])}.css`, []]);
  expect(out[bundle]).toMatch(/url\(_f\.\w+\.woff2\).*url\(_bg\.\w+\.webp\)/);
  expect(out[bundle]).not.toContain(".gone");
  expect(out["posts/a/index.html"]).toMatch(
    /src="?\.\.\/\.\.\/assets\/my%20p\.\w+\.webp.*src="?\/sub\/assets\/my%20p/s,
  );
  expect(out["index.html"]).not.toContain(".png");
  expect(out["feed.xml"]).toContain("https://example.org/sub/posts/my%20p.png");
  expect(out["sitemap.xml"]).toContain("/sub/posts/a/<");
  expect(String(gunzipSync(readFileSync(`${report.out}/index.html.gz`)))).toBe(out["index.html"]);
  const texts = named(out, /\.(?:html|css)$/).map((path) => out[path]);
  for (const path of named(out, /\.webp$/)) expect(texts.join()).toContain(encodeURI(posix.basename(path)));
  expect(report.files.find(({ path }) => path === "posts/a/index.html").source).toBe("posts/a.md");
  expect(webby(folder, ["check"])).toMatchObject({ status: 0 });
  write(folder, { "posts/a.md": "![](<my p.png>)\n\n[x](nowhere.html)" });
  expect(webby(folder, ["check"]).stderr).toContain("posts/a.md:3:");
});

test("each image is encoded once: not for another page, a later build, an edit or a lost output", async () => {
  const files = { "a.md": "![](p.png)", "b.md": "b ![](p.png)", "p.png": png };
  const folder = folderWith({ "site.toml": `images = true\n${WHOLE_FOLDER}`, ...files });
  const encodeImage = vi.spyOn(image, "encodeImage");
  await buildIn(folder, { force: true });
  expect(encodeImage.mock.calls.map(([, { width }]) => width)).toEqual([400, 320]);
  expect((await buildIn(folder)).report.files.filter(({ written }) => written)).toEqual([]);
  rmSync(`${folder}/webby`, { recursive: true });
  await buildIn(folder);
  rmSync(`${folder}/.webby/store`, { recursive: true });
  write(folder, { "a.md": "new ![](p.png)" });
  expect((await buildIn(folder)).out["a.html"]).toMatch(/new.*320w/);
  expect(encodeImage).toHaveBeenCalledTimes(2);
});

test("a key in a target holds there alone, and copied and linked targets keep their bytes", async () => {
  const [html, css] = [page('<img src="../img/p.png"><img src="../raw/p.png">'), ".gone { top: 0 }"];
  const targets = { on: ALL, off: "", copy: `mode = "copy"\n${ALL}`, link: `mode = "link"\n${ALL}` };
  const rows = Object.entries({ ...targets, img: 'mode = "copy"', raw: "images = false" });
  const files = {
    "site.toml": rows.map(([path, keys]) => `[[target]]\npath = "${path}"\n${keys}\n`).join(""),
    "img/p.png": png,
    "raw/p.png": png,
    "on/b.min.css": css,
    "on/b.html": page("", "b.min.css"),
  };
  for (const name in targets) Object.assign(files, { [`${name}/a.html`]: html, [`${name}/a.css`]: css });
  const folder = folderWith(files);
  const { out, messages } = await buildIn(folder);
  expect(messages).toEqual([]);
  expect(out["on/a.html"]).toMatch(/\.webp.*raw\/p\.png/);
  expect([out["on/a.css"], out["on/b.min.css"], out["off/a.css"]]).toEqual(["", "", ".gone{top:0}"]);
  expect(out["off/a.html"]).not.toContain("webp");
  for (const name of ["copy", "link"]) expect([out[`${name}/a.html`], out[`${name}/a.css`]]).toEqual([html, css]);
  for (const [path, content] of Object.entries(files))
    expect(readFileSync(`${folder}/${path}`)).toEqual(Buffer.from(content));
});

test.each([
  ["a page that links another stylesheet", { "b.html": page('<p class="x">', "b.css") }, false],
  ["a page that imports it", { "b.html": page('<p class="x">', "b.css"), "b.css": '@import "a.css";' }, true],
  ["a page whose script names it", { "b.html": '<!doctype html><p class="x"><script>load("a.css")</script>' }, true],
  ["a fragment", { "b.html": '<p class="x">' }, true],
  ["a script that no page links", { "b.min.js": 'add("x")' }, true],
  ["an SVG file", { "b.svg": '<svg><path class="x"/></svg>' }, true],
  [
    "a page that may be fetched",
    { "b.html": page('<p class="x">', "b.css"), "b.js": "fetch(a.href).then(r => r.text())" },
    true,
  ],
  [
    "a page beside a fetch of data",
    { "b.html": page('<p class="x">', "b.css"), "b.js": "fetch(u).then(r => r.json())" },
    false,
  ],
  ["JSON", { "b.json": '{"class": "x"}' }, true],
  ["a PHP page", { "b.php": page('<p class="x">') }, true],
])("a class in %s keeps its rule: %j", async (_, files, isKept) => {
  const out = await outputsOf(
    { "a.html": page("<p>"), "a.css": ".x{top:0}.y{top:0}p{top:1px}", ...files },
    "purge = true",
  );
  expect(out["a.css"]).toBe(`${isKept ? ".x{top:0}" : ""}p{top:1px}`);
});

test("a script from another site leaves a stylesheet whole, with a note, unless keep is given", async () => {
  const files = {
    "a.html": page('<script src="https://example.org/ui.js"></script>'),
    "a.css": ".x{top:0}.y{top:1px}",
  };
  const { out, report } = await buildSite(files, "purge = true");
  expect(out["a.css"]).toBe(files["a.css"]);
  expect(report.diagnostics).toMatchObject([{ severity: "note", path: "a.css", message: /example.org\/ui.js/ }]);
  expect((await outputsOf(files, 'purge = { keep = ["y"] }'))["a.css"]).toBe(".y{top:1px}");
  expect((await outputsOf(files, 'purge = true\nurl = "https://example.org/"'))["a.css"]).toBe("");
});

test("a stylesheet stays as it is if a script holds its fingerprinted name, or a page its hash", async () => {
  const css = ".gone{top:0}";
  const out = await outputsOf(
    {
      "a.html": page('<link rel="stylesheet" href="b.css" integrity="sha256-x">', "#!ASSET(_a.css)"),
      "a.js": 'load("#!ASSET(_a.css)")',
      "_a.css": css,
      "b.css": css,
    },
    "purge = true",
  );
  const [asset] = named(out, /^assets/);
  expect([out[asset], out["b.css"], named(out, /^assets/).length]).toEqual([css, css, 1]);
  for (const path of ["a.html", "a.js"]) expect(out[path]).toContain(asset);
});

test.each([
  ['<base href="https://example.org/sub/img/">', "p.png", "../assets/"],
  ['<base href="https://example.com/">', "img/p.png", "img/p.png"],
  ["", "https://example.org/sub/img/p.png?v=2", "https://example.org/sub/assets/"],
  ["", "/img/p.png", "/img/p.png"],
])("with %j, %s leads to %s", async (base, src, start) => {
  const files = { "a.html": `${base}<img src="${src}">`, "img/p.png": png };
  const out = await outputsOf(files, 'images = true\nminify = false\nurl = "https://example.org/sub/"');
  expect(out["a.html"]).toContain(`src="${start}`);
});

test.each([
  ["", {}, true],
  ["inline_styles = false", {}, false],
  ["", { ".htaccess": "Header set Content-Security-Policy \"default-src 'self'\"" }, false],
  ["", { _headers: "/*\n  Content-Security-Policy: style-src 'self'" }, false],
])("images = {%s} with %j adds a style attribute: %j", async (keys, files, isAdded) => {
  const out = await outputsOf(
    { "a.md": `${"text ".repeat(300)}\n\n![](p.png)`, "p.png": png, ...files },
    `images = {${keys}}`,
  );
  expect([out["a.html"].includes(".webp"), out["a.html"].includes("style=")]).toEqual([true, isAdded]);
});

test.each([
  ['<script>fetch("b.html").then(show)</script>', "<!doctype html>", false],
  ['<script>$("#top").load(name + ".html")</script>', "", false],
  ['<div hx-get="/b.html"></div>', page(""), false],
  ['<!--#include virtual="b.html" -->', "", false],
  ['<script>fetch("c.html").then(show)</script>', page(""), true],
  ['<script>location = "b.html"</script>', "", true],
])("beside %s, an image after %j is given a size: %j", async (body, start, isSized) => {
  const files = { "a.html": page(body), "a.css": "a{top:0}", "b.html": `${start}<img src="p.png">`, "p.png": png };
  const { "b.html": html } = await outputsOf(files, "images = true");
  expect([html.includes(".webp"), /width=|style=/.test(html)]).toEqual([true, isSized]);
});

test("a font whose preload has an integrity is left alone", async () => {
  const html = page('<link rel="preload" as="font" href="f.ttf" integrity="sha256-x" crossorigin>');
  expect(named(await outputsOf({ "a.html": html, "a.css": FACE, "f.ttf": font }, "fonts = true"), /woff2/)).toEqual([]);
});

test("without purge, the icons that no page names are left to the original font, which weigh does not count", async () => {
  const css = `${FACE}.a::after{content:"∀"}.b::after{content:"∃"}`;
  const files = {
    "site.toml": `fonts = true\n${WHOLE_FOLDER}`,
    "a.html": page('<p class="a">'),
    "a.css": css,
    "f.ttf": font,
  };
  const folder = folderWith(files);
  const rest = parseRanges((await buildIn(folder)).out["a.css"]);
  expect([covers(rest, "∀"), covers(rest, "∃")]).toEqual([false, true]);
  expect(webby(folder, ["weigh", "--json"]).stdout.match(/\.(?:woff2|ttf)/g)).toEqual([".woff2"]);
});

test("with AVIF, a photograph is AVIF, an animation WebP, and a quality that is set is obeyed", async () => {
  const files = { "a.html": '<img src="p.png"><img src="a.gif">', "p.png": png, "a.gif": await animation() };
  const sizeWith = async (keys) => {
    const { out, report } = await buildSite(files, `images = { format = "avif", widths = [] ${keys} }`);
    expect(out["a.html"]).toMatch(/p\.\w+\.avif.*a\.\w+\.webp/);
    return readFileSync(`${report.out}/${named(out, /avif$/)}`);
  };
  expect(await sizeWith(", quality = 10")).toEqual(await sharp(png).avif({ quality: 10, effort: 2 }).toBuffer());
  expect((await sizeWith("")).length).toBeGreaterThan((await sizeWith(", quality = 10")).length);
});

test("a font's preload follows its face, and a new character gives a new file", async () => {
  const preload = '<link rel="preload" as="font" href="f.ttf" crossorigin>';
  const folder = folderWith({ "site.toml": `fonts = true\n${WHOLE_FOLDER}`, "a.css": FACE, "f.ttf": font });
  const sizes = [];
  for (const text of ["a", "a ∞ ∂ ℵ"]) {
    write(folder, { "a.html": page(`${preload}<p>${text}`) });
    const { out, report } = await buildIn(folder);
    const [subset, ...others] = named(out, /woff2$/);
    expect(others).toEqual([]);
    for (const path of ["a.html", "a.css"]) expect(out[path]).toContain(subset);
    sizes.push(report.saved.fonts.after);
  }
  expect(sizes[1]).toBeGreaterThan(sizes[0]);
});

test("a damaged image or font is one warning, and is used as it is", async () => {
  const html = page('<p><img src="cut.png"><img src="text.jpg"><img src="png.jpg">');
  const bad = { "cut.png": png.subarray(0, 5000), "text.jpg": "text", "f.ttf": font.subarray(0, 900) };
  const { out, messages, report } = await buildSite(
    { "a.html": html, "b.html": html, "a.css": FACE, "png.jpg": png, ...bad },
    ALL,
  );
  expect(messages.map((message) => message.replace(/ is used as it is, because it is damaged.*/, "")).sort()).toEqual([
    "cut.png: warning: this image",
    "f.ttf: warning: this font",
    "text.jpg: warning: this image",
  ]);
  expect(report.ok).toBe(true);
  expect(out["a.html"]).toMatch(/cut\.png.*text\.jpg.*png\.\w+\.webp/);
  expect(out["a.css"]).toContain("f.ttf");
});

test("CMYK, 16-bit, rotated and transparent files are replaced, and a panorama too wide for WebP stays", async () => {
  const files = {
    "cmyk.jpg": await photo(200, 100).withIccProfile("cmyk").toColourspace("cmyk").jpeg({ quality: 100 }).toBuffer(),
    "deep.png": await photo(200, 100).toColourspace("rgb16").png().toBuffer(),
    "turned.jpg": await photo(100, 200).withMetadata({ orientation: 6 }).jpeg({ quality: 100 }).toBuffer(),
    "clear.png": await photo(200, 100).ensureAlpha(0.5).png().toBuffer(),
    "wide.png": await photo(16_400, 2).png().toBuffer(),
  };
  const html = Object.keys(files).map((name) => `<img src="${name}">`);
  const { out, messages, report } = await buildSite({ "a.html": html.join(""), ...files }, "images = { widths = [] }");
  expect(messages).toEqual([]);
  expect(out["a.html"]).toContain("wide.png");
  const made = await Promise.all(named(out, /webp$/).map((path) => sharp(`${report.out}/${path}`).metadata()));
  expect(made.map(({ width, height, hasAlpha }) => [width, height, hasAlpha])).toEqual(
    [true, false, false, false].map((hasAlpha) => [200, 100, hasAlpha]),
  );
});

test("a budget is for the final file, and a page that fails costs the others nothing", async () => {
  const rules = Array.from({ length: 200 }, (_, index) => `.c${fingerprint(String(index))}{top:0}`);
  const files = { "a.html": page("<p>"), "a.css": `${rules.join("")}.b{top:0}`, "b.html": page('<p class="b">') };
  const folder = folderWith({ "site.toml": `purge = true\nbudget = 300\n${WHOLE_FOLDER}`, ...files });
  expect(await buildIn(folder)).toMatchObject({ messages: [], out: { "a.css": ".b{top:0}" } });
  write(folder, { "a.html": page("<p>new"), "b.html": "#!VAR(nothing)" });
  const { out, messages } = await buildIn(folder);
  expect(messages).toEqual([expect.stringMatching(/^b.html:1/)]);
  expect([out["a.html"], out["b.html"], out["a.css"]].join()).toMatch(/new.*class="?b.*\.b\{/s);
  write(folder, { "b.html": page(rules.join("")) });
  expect((await buildIn(folder)).messages).toEqual([expect.stringMatching(/^b.html: error: b.html weighs/)]);
});

test("--optimize builds a plain folder, says what each key saved, and how to leave out old Sass", () => {
  const files = { "a.html": page('<p><img src="p.png">'), "a.css": `${FACE}.x{top:0}`, "p.png": png, "f.ttf": font };
  const folder = folderWith({ ...files, "sass/old.scss": "a { @include gone }" });
  expect(webby(folder, ["build", ".", "../out", "--optimize"]).stderr).toContain("--exclude '*.scss'");
  const { status, stderr } = webby(folder, ["build", ".", "../out", "--optimize", "--exclude", "*.scss"]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^Saved: images [\d.]+ kB of [\d.]+ kB, purge 9 B of \d+ B, fonts [\d.]+ kB of [\d.]+ kB$/m);
  expect(readTree(`${folder}/../out`)["a.html"]).toContain(".webp");
});

test("a site with none of the keys loads none of the libraries", () => {
  const folder = folderWith({ "a.html": page('<p><img src="p.png">'), "a.css": FACE, "p.png": png, "f.ttf": font });
  const loaded = (...flags) =>
    webby(folder, ["build", ".", "../out", ...flags], { env: { NODE_DEBUG: "module,esm" }, maxBuffer: 1e8 }).stderr;
  const libraries = /node_modules.(?:sharp|subset-font)/;
  expect(libraries.test(loaded())).toBe(false);
  expect(libraries.test(loaded("--optimize"))).toBe(true);
});

test("after any edits, the optimized output is that of a clean build", { tags: ["slow"] }, async () => {
  const config = (keys) => `url = "https://example.org/"\nsitemap = true\n${keys}\n${WHOLE_FOLDER}`;
  const asset = (body) => page(body, "#!ASSET(_b.css)");
  const versions = {
    "site.toml": [ALL, `${ALL}\nclean_urls = true`, "purge = true"].map(config),
    "a.html": [page('<p class="a"><img src="p.png">'), page('<p class="b">∞<script src="a.js"></script>'), "#!VAR(x)"],
    "b.html": [asset('<p class="a">'), asset('<p class="b c">∂<img src="p.png">'), null],
    "c.html": [asset('#!VAR(image("p.png", {width: 40}).url)'), asset('<p class="c">'), '<p class="b">'],
    "a.css": [`${FACE}.a{top:0}.b{background:url(p.png)}`, '.c::after{content:"ℵ"}p{display:flex}', null],
    "_b.css": ['@import "_c.css";.a{top:0}.b{top:1px}', `${FACE}.c{top:2px}`],
    "_c.css": [".c{background:url(p.png)}", ".a{left:0}.b{left:1px}"],
    "a.js": ['add("c")', 'add("a ∇")', 'load("#!ASSET(_b.css)")', null],
    "p.png": [png, other, png.subarray(0, 5000), null],
    "f.ttf": [font, "damaged"],
  };
  await checkIncremental(versions, { seed: 16, runs: 3 });
});
