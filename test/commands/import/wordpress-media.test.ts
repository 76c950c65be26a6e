import { expect, test } from "vitest";
import { HOME, importAndBuild } from "./wordpress-blogs.ts";

const AT = `${HOME}/wp-content/uploads/2020/03`;
const HERE = "../wp-content/uploads/2020/03";
const attachment = (id, file) => ({ id, type: "attachment", status: "inherit", file });
const images = (...urls) => urls.map((url) => `<img src="${url}">`).join("");
const bodyOf = (files, id) => files[`posts/2020-03-04-post-${id}.html`];
const sourcesIn = (html) => Array.from(html.matchAll(/src="([^"]*)"/g), ([, url]) => url);
const withUploads = (posts, ...names) =>
  importAndBuild(posts, ["--uploads", "up"], Object.fromEntries(names.map((name) => [`up/2020/03/${name}`, "x"])));

test("a featured image is left out only where the post shows that image", async () => {
  const lacking = [
    "A cat sat.",
    `<a href="${AT}/cat-scaled.jpg">The photograph</a>`,
    images(`${AT}/cat-scaled-down.jpg`, `${HOME}/wp-content/uploads/2019/01/cat.jpg`),
    "The file is cat-scaled.jpg",
  ];
  const showing = [
    images(`${AT}/cat-300x200.jpg?w=3`),
    images("https://cdn.example/wp-content/uploads/2020/03/cat.jpg"),
    `<div style="background-image:url(${AT}/cat-scaled.jpg)">Cover</div>`,
    '[gallery ids="99"]',
  ];
  const posts = [...lacking, ...showing].map((content) => ({ content, meta: { _thumbnail_id: 99 } }));
  const { files } = await importAndBuild([...posts, attachment(99, `${AT}/cat-scaled.jpg`)]);
  const featured = posts.filter((_, index) => bodyOf(files, index + 1).includes('<figure class="featured">'));
  expect(featured.map(({ content }) => content)).toEqual(lacking);
});

test("--uploads finds the media of a WordPress in a subfolder", async () => {
  const at = "/wp/wp-content/uploads/2020/03";
  const content = images(`${HOME}${at}/a.png`, `${at}/a-9x9.png`, `${HOME}${at}/lost.png`);
  const { files, told } = await withUploads([{ content }], "a.png");
  expect(sourcesIn(bodyOf(files, 1))).toEqual([`${HERE}/a.png`, `${HERE}/a.png`, `${HOME}${at}/lost.png`]);
  expect(told).toContain("old.example/wp/wp-content/uploads/ → /wp-content/uploads/");
  expect(told).toContain("their URLs are unchanged: 2020/03/lost.png");
});

test("media on other hosts come from --uploads if they are there, and are reported either way", async () => {
  const copies = ["https://cdn.example/wp-content/uploads/2020/03/a.png", "//bucket.example/x/2020/03/a-9x9.png"];
  const others = ["https://cdn.example/wp-content/uploads/2020/03/b.png", "https://photos.example/a.png"];
  const content = `${images(...copies, ...others)}<a href="https://news.example/2020/03/story.html">A link</a>`;
  const { files } = await withUploads([{ content }], "a.png");
  expect(sourcesIn(bodyOf(files, 1))).toEqual([`${HERE}/a.png`, `${HERE}/a.png`, ...others]);
  expect(files["import-report.txt"]).toBe(`media in these folders now come from --uploads:
  cdn.example/wp-content/uploads/ → /wp-content/uploads/
  bucket.example/x/ → /wp-content/uploads/

these media are outside the blog, and still come from there:
  ${others.join("\n  ")}
`);
});

test("an id that names no image is reported, and the rest of its gallery is kept", async () => {
  const posts = [{ content: '[gallery ids="7,99"]' }, { meta: { _thumbnail_id: 8 } }, { meta: { _thumbnail_id: 0 } }];
  const { files, told } = await importAndBuild([...posts, attachment(99, `${AT}/a.png`)]);
  expect(sourcesIn(bodyOf(files, 1))).toEqual([`${AT}/a.png`]);
  expect(told).toContain("left out: 7 in posts/2020-03-04-post-1.html, 8 in posts/2020-03-04-post-2.html\n");
});

test("a comment's images and relative links become addresses on the new site", async () => {
  const comments = [
    images(`${AT}/a.png`),
    'See<img alt="this" src="https://photos.example/b.png">here <img class="wp-smiley" alt=":)" src="/s.gif">',
    '<a href="/?p=2">Next</a>, <a href="../gone/">gone</a>, <a href="#comment-100">above</a>',
    `<a href="${HOME}/?p=2">${HOME}/?p=2</a>`,
    images("data:image/png;base64,AAAA"),
  ].map((text) => ({ text }));
  const { files, told } = await withUploads([{ comments }, {}], "a.png");
  expect(Array.from(files["comments/post-1.toml"].matchAll(/"""\n(.*)\n"""/g), ([, text]) => text)).toEqual([
    `${AT}/a.png`,
    "See this (https://photos.example/b.png) here :)",
    `Next (${HOME}/post-2/), gone (${HOME}/gone/), above (${HOME}/post-1/#comment-wp-100)`,
    `${HOME}/post-2/`,
    "",
  ]);
  expect(told).toMatch(/in comments became links.*the new site lacks: \S*gone\/.*comments with no text/s);
});
