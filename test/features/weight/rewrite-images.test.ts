import { expect, test } from "vitest";
import { rewriteCssImages } from "../../../src/features/weight/images/rewrite-images.ts";
import { forbidsStyleAttributes } from "../../../src/markup/policy.ts";
import { finder, photo, rewriter } from "./pictures.ts";

const find = finder({
  "a.png": await photo(700, 350).png().toBuffer(),
  "turned.jpg": await photo(90, 60).withMetadata({ orientation: 6 }).jpeg({ quality: 100 }).toBuffer(),
  "dot.png?page=1": await photo(1, 1).png().toBuffer(),
  "small.png": await photo(100, 50).png().toBuffer(),
  "coarse pic.jpg": await photo(700, 350).jpeg({ quality: 1 }).toBuffer(),
});
const rewrite = rewriter(find);
const SRCSET = 'srcset="a-320.webp 320w,a-640.webp 640w,a-700.webp 700w"';

test("the first large image loads at once, and later ones are chosen by their boxes", async () => {
  const html = '<img src=small.png><p><img src=a.png alt="A &amp; B"><p><img style="top:0" src=\'a.png\' />';
  expect((await rewrite(html, { css: "img{max-width:100%}" })).split("<p>")).toEqual([
    '<img src="small-100.webp">',
    `<img src="a-700.webp" alt="A &amp; B" ${SRCSET} sizes="(max-width:700px) 100vw,700px" width="700" style="aspect-ratio:700/350">`,
    `<img style="contain-intrinsic-size:700px 350px;aspect-ratio:auto 700/350;top:0" src="a-700.webp" ${SRCSET} loading="lazy" sizes="auto,(max-width:700px) 100vw,700px" />`,
  ]);
});

test.each(["loading=eager", "fetchpriority=high"])("an image with %s is not made lazy", async (mark) => {
  expect(await rewrite(`<img src=a.png><img src=a.png ${mark}>`)).not.toContain("lazy");
});

test("the original stays where it is smaller", async () => {
  expect(await rewrite('<img src="coarse pic.jpg">')).toMatch(/^<img src="coarse pic.jpg"(?!.*700.webp)/);
  expect(await rewriteCssImages('a{background:url("coarse pic.jpg"),url(a.png),url(x.svg)}', find)).toBe(
    'a{background:url("coarse pic.jpg"),url(a-700.webp),url(x.svg)}',
  );
});

test("styles in the page are rewritten", async () => {
  expect(await rewrite(`<style>a{background:url(a.png)}</style><p style='background:url("a.png")'>`)).toBe(
    '<style>a{background:url(a-700.webp)}</style><p style="background:url(&quot;a-700.webp&quot;)">',
  );
});

test("a preload follows its image, which gets no srcset", async () => {
  expect(await rewrite("<link rel=preload as=image href=./a.png type=image/png><img src=a.png>")).toBe(
    '<link rel=preload as=image href="a-700.webp" type="image/webp"><img src="a-700.webp">',
  );
});

test.each([
  ["<link rel=icon href=a.png><meta property=og:image content=a.png><a href=a.png>x</a><!-- <img src=a.png> -->"],
  ["<img src=a.png data-webby=keep><p data-webby=keep style='background:url(a.png)'>"],
  ["<picture><source srcset=b.avif><img src=a.png></picture>"],
  ["<img src=a.png srcset='b.png 2x'>"],
  ["<link rel=preload as=image href=a.png><picture><img src=a.png></picture>"],
  ["<img src=a.png>", { css: 'img[src$=".png"]{width:9px}' }],
  ["<img src=a.png>", { css: 'p [src*="webp"]{width:9px}' }],
  ["<img src=a.png>", { script: `$("img[src='a.png']").hide()` }],
  ["<img src=a.png class=thumb>", { script: '$(".thumb").click(e => open(e.target.src.replace("a.", "big.")))' }],
  ["<img src=a.png id=t>", { script: 'const from = get("t").getAttribute("src"), to = from; to.replace("-s", "-l")' }],
  ["<img src=a.png id=t>", { script: 'function big(url) { return url.split("/") } big(get("t").src)' }],
  ["<img src=a.png id=t>", { script: 'const { src } = get("t"); if (/-on/.test(src)) dim()' }],
  ["<link rel=preload as=image href=a.png integrity=sha256-x><img src=a.png>"],
  ["<div class=game><p><img src=a.png>", { css: ".game{image-rendering:pixelated}" }],
  ["<img src=dot.png?page=1>"],
  ["<p style=image-orientation:none><img src=turned.jpg>"],
  ["<img src=turned.jpg>", { css: "html{image-orientation:none}" }],
  [`<style>a{background:image-set("a.png" 2x type("image/png"))}</style>`],
  ["<img src=a.png id=bulb>", { script: 'if (bulb.src.match("off")) light()' }],
])("%s is left alone with %o", async (html, around = {}) => {
  expect(await rewrite(html, around)).toBe(html);
});

const lazy = (more = "") => `<img src=a.png loading=lazy ${more}>`;
const CDN = "<link rel=stylesheet href=https://example.org/ui.css>";
const SCRIPT = "<script src=https://example.org/ui.js></script>";

test.each([
  [lazy("id=main"), { script: 'document.getElementById("main").src = next' }],
  [`<div id=box>${lazy()}</div>`, { script: '$("#box").children().attr("src", next)' }],
  [lazy(), { script: 'document.querySelector("img").setAttribute("src", next)' }],
  [`${lazy("id=main")}<a onclick="show('main')">`, { script: "function show(id) { get(id).src = next }" }],
  [`${lazy("id=main")}<script>main.src = next</script>`],
  [lazy("onmouseover=\"this.src='b.png'\"")],
  [`<ul class=gallery><li>${lazy()}</ul>`, { script: '$(".gallery img").attr("src", next)' }],
  [lazy("id=a"), { script: 'var next = new Image(); next.src = "b.png"; get("a").src = next.src' }],
  [lazy(), { script: "if ([...document.images].every((image) => image.complete)) hideSpinner()" }],
  [`<ul class=grid><li>${lazy()}</ul>`, { script: '$(".grid").imagesLoaded(layOut)' }],
  [lazy("data-src=b.png")],
  [lazy("data-hover=b.png")],
  [lazy("sizes=50vw")],
  [lazy(), { css: "img{object-fit:none}" }],
  [lazy("style=aspect-ratio:1")],
  [lazy(), { css: "img:not([srcset]){margin:9px}" }],
  [lazy("style=flex:1"), { css: "body{display:flex}" }],
  [`<template><p>${lazy()}</template>`],
  [`${CDN}<p>${lazy()}`],
  [`<link rel=stylesheet href=/made-by-the-server.css><p>${lazy()}`],
  [`<div>${lazy()}</div>`, { css: "@import url(//example.org/ui.css);" }],
  [`<p>${lazy()}`, { script: 'link.href = "https://example.org/ui.css"' }],
  [`${SCRIPT}<p>${lazy("class=logo")}`],
  [`<script src=https://cdn.tailwindcss.com></script><p>${lazy()}`],
  [`<div class=swiper><p>${lazy()}</div>`, { script: "/*! @license */ each.style.width = size" }],
  [`<div class=strip><p>${lazy()}</div>`, { script: '$(".strip p").width(innerWidth / 3)' }],
])("%s is replaced but gets no srcset with %o", async (html, around = {}) => {
  const result = await rewrite(html, around);
  expect(result).toContain('src="a-700.webp"');
  expect(result).not.toContain("srcset");
});

test.each([
  [lazy(), { css: "body{display:flex}" }],
  [`<div class=a><p>text<div></div>${lazy()}</div>`, { css: "@media print{.a{display:flex}}" }],
  [`<div class=a>${lazy()}</div>`, { css: ".a{&:hover{display:flex}}" }],
  [`<div id=modal>${lazy()}</div>`, { script: 'get("modal").style.display = "flex"' }],
  [`<div id=m>${lazy()}</div>`, { script: 'get("m").classList.add("open")', css: ".open{display:flex}" }],
])("%s may be a flex item with %o", async (html, around = {}) => {
  expect(await rewrite(html, around)).toContain("flex-shrink:0");
  expect(await rewrite(html.replace("lazy", "eager"), around)).not.toContain("srcset");
});

test.each([
  ["width=300", "img{max-width:100%}", "(max-width:300px) 100vw,300px"],
  ["width=300", "img{width:600px}", "700px"],
  ["", "", "700px"],
  ["", "img{max-width:100%}p img{max-width:none}", "700px"],
  ["", "@media(min-width:900px){img{max-width:100%}}", "700px"],
])("a browser with no `auto` is given real sizes for %j and %j", async (attributes, css, sizes) => {
  expect(await rewrite(`<p>${lazy(attributes)}`, { css })).toContain(`sizes="auto,${sizes}"`);
});

test.each([
  ["subtractions", `log("a");x=h${"-c.sizes.upper".repeat(3000)}`],
  ["subtractions in a string", `log("h${"-c.sizes.upper".repeat(3000)}[")`],
  ["one long word", `a.src=b;x=${"a".repeat(29_000)}`],
  ["Base64", `a.src="${"QUJD".repeat(500_000)}"`],
  ["calls", `a.src;${"f(g=".repeat(7000)}`],
])("a script of %s is read at once", async (_, script) => {
  const started = process.cpuUsage();
  expect(await rewrite(lazy(), { script })).toContain(SRCSET);
  expect(process.cpuUsage(started).user).toBeLessThan(2e6);
});

test("a cropped image gets a file that would fill a square", async () => {
  const result = await rewrite(lazy(), { css: "img{width:100%;height:300px;object-fit:cover}" });
  expect(result).toContain('"a-320.webp 160w,a-640.webp 320w,a-700.webp 700w"');
});

test("an image below a screen of text is lazy, even the first", async () => {
  expect(await rewrite(`<p>${"word ".repeat(200)}<p><img src=a.png>`)).toContain("lazy");
});

test.each([
  [`${SCRIPT}<p><a href=a.png>${lazy()}</a>`],
  [`<script src=https://plausible.io/js/script.js></script><div class=a>${lazy()}</div>`],
  [lazy("id=a"), { script: '// get("a").src = next' }],
  [`<link rel=stylesheet href=https://example.org/fonts.css><div>${lazy()}</div>`],
  [`<div class=a><p>${lazy()}</div>`, { css: ".a{display:flex}.b img{object-fit:none}iframe[src*=a]{top:0}" }],
  [lazy(), { script: 'show($("img").attr("src")); if (href.match(/\\.png$/)) zoom()' }],
  [lazy(), { script: '$(".gallery img").attr("src", next)' }],
  [lazy("id=a"), { script: 'var probe = new Image(); probe.onload = done; probe.src = get("a").src' }],
  [lazy("onclick=zoom(this.src)")],
  [lazy(), { script: '/*! lightbox */ make("img").src = link.href' }],
  [lazy(), { script: 'make("script").src = "/count.js"' }],
])("%s gets a srcset with %o", async (html, around = {}) => {
  const result = await rewrite(html, around);
  expect(result).toContain(SRCSET);
  expect(result).not.toContain("flex-shrink");
});

test.each([
  ["default-src 'self'", true],
  ["img-src 'self'", false],
  ["default-src 'self'; style-src 'self' 'unsafe-inline'", false],
  ["style-src 'unsafe-inline' 'nonce-a'", true],
  ["style-src 'unsafe-inline'; style-src-attr 'none'", true],
])("whether %s forbids style attributes", (policy, expected) => {
  expect(forbidsStyleAttributes(policy)).toBe(expected);
});
