import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import sharp from "sharp";
import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";
import { animation, photo } from "./pictures.ts";

const jpeg = await photo(300, 200).jpeg().toBuffer();
const show = (call) => `#!SET(i = ${call})#!VAR(i.width)x#!VAR(i.height) #!VAR(i.url)`;

test.each([
  ["{width: 150}", "150x100", "webp"],
  ["{height: 50, format: 'png'}", "75x50", "png"],
  ["{width: 80, height: 80, format: 'jpeg'}", "80x80", "jpeg"],
  ["{width: 900}", "300x200", "webp"],
])("image() with %s publishes a file of the size that it says", async (options, size, format) => {
  const files = { "a.html": show(`image("_p.jpg", ${options})`), "_p.jpg": jpeg };
  const { out, messages, report } = await buildSite(files, 'url = "https://example.org/sub/"');
  expect(messages).toEqual([]);
  const [said, path] = out["a.html"].split(" /sub/");
  const made = await sharp(readFileSync(`${report.out}/${path}`)).metadata();
  expect([said, `${made.width}x${made.height}`, made.format]).toEqual([size, size, format]);
  expect(report.files.find((file) => file.path === path).source).toBe("_p.jpg");
});

test.each([
  ["webp", { format: "webp", pages: 3, delay: [50, 200, 90], loop: 3 }],
  ["avif", { format: "webp", pages: 3 }],
  ["jpeg", { format: "jpeg" }],
])("an animation as %s gives %j", async (format, expected) => {
  const files = {
    "a.html": show(`image("_a.gif", {width: 40, height: 40, format: "${format}"})`),
    "_a.gif": await animation(),
  };
  const { out, messages, report } = await buildSite(files);
  expect(messages).toEqual([]);
  const made = await sharp(readFileSync(report.out + out["a.html"].split(" ")[1])).metadata();
  expect(made).toMatchObject({ width: 40, height: 40, ...expected });
});

test("a page, a listing and a feed share one file, whose name changes with the photograph", async () => {
  const feed = '[[feed]]\npages = "posts"\noutput = "feed.xml"\ntitle = "t"';
  const folder = folderWith({
    "site.toml": `url = "https://example.org/"\n${WHOLE_FOLDER}${feed}`,
    "posts/a.md": '![](#!VAR(image("_p.jpg", {width: 90}).url))',
    "index.html": '#!EACH(p in pages("posts"))#!RAW(p.content)#!END()',
    "posts/_p.jpg": jpeg,
  });
  const names = [];
  for (const bytes of [jpeg, await photo(200, 200).jpeg().toBuffer()]) {
    write(folder, { "posts/_p.jpg": bytes });
    const { out, messages } = await buildIn(folder);
    expect(messages).toEqual([]);
    const [name, ...others] = Object.keys(out).filter((path) => !/\.(?:html|xml)$/.test(path));
    expect(others).toEqual([]);
    for (const path of ["posts/a.html", "index.html", "feed.xml"]) expect(out[path]).toContain(`/${name}`);
    names.push(name);
  }
  expect(names[0]).not.toBe(names[1]);
});

test.each([
  ["not an image", Buffer.from("text")],
  ["cut short", jpeg.subarray(0, jpeg.length >> 1)],
])("a file that is %s is a warning, and is used as it is", async (_, bytes) => {
  const { out, messages, report } = await buildSite({ "a.html": show('image("_p.jpg", {width: 9})'), "_p.jpg": bytes });
  expect(messages).toEqual([expect.stringMatching(/^_p.jpg: warning: this image is used as it is, because it is dam/)]);
  expect(readFileSync(report.out + out["a.html"].split(" ")[1])).toEqual(bytes);
});

test.each([
  ['image("_q.jpg")', "_q.jpg does not exist"],
  ['image("_p.jpg", 400)', "image needs a table of options"],
  ['image("_p.jpg", {widht: 4})', "image has no option widht"],
  ['image("_p.jpg", {width: 0})', "image's width needs a whole number from 1 up"],
  ['image("_p.jpg", {format: "bmp"})', "image cannot write bmp"],
])("%s is an error", async (call, message) => {
  const { messages } = await buildSite({ "a.html": `#!VAR(${call}.url)`, "_p.jpg": jpeg });
  expect(messages).toEqual([expect.stringContaining(`a.html:1:1: error: ${message}`)]);
});

test("a new process finds a page's images in the cache, and rebuilds only an edited page", async () => {
  const folder = folderWith({
    "site.toml": `images = true\n${WHOLE_FOLDER}`,
    "a.html": show('image("p.jpg", {width: 150})'),
    "b.html": '<img src="p.jpg" alt="">',
    "c.html": "one",
    "p.jpg": jpeg,
  });
  // A file that has only just changed has no stamp to trust.
  await setTimeout(50);
  webby(folder);
  write(folder, { "c.html": "two" });
  expect(JSON.parse(webby(folder, ["--json"]).stdout)).toMatchObject({ ok: true, rebuilt: 1 });
});
