import { chmodSync, renameSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, write } from "../support/sites.ts";

test("an output is as readable as any new file, and executable if its source is", async () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.jpg": "", "b.cgi": "", "c.js": "", "d.css": "" });
  const usual = statSync(`${folder}/a.jpg`).mode & 0o777;
  const modesAfter = async (modes) => {
    for (const [name, mode] of Object.entries(modes)) chmodSync(`${folder}/${name}`, mode);
    await buildIn(folder);
    return Object.keys(modes).map((name) => statSync(`${folder}/webby/${name}`).mode & 0o777);
  };
  const executable = usual | ((usual & 0o444) >> 2);
  expect(await modesAfter({ "a.jpg": 0o600, "b.cgi": 0o700, "c.js": 0o700, "d.css": 0o400 })).toEqual([
    usual,
    executable,
    executable,
    usual,
  ]);
  expect(await modesAfter({ "b.cgi": 0o600, "c.js": 0o600, "d.css": 0o700 })).toEqual([usual, usual, executable]);
});

test.each(["aux.html", "a/COM1.tar.gz", "what?.txt", "a./b.txt"])(
  "%s is named as one that Windows refuses",
  async (name) => {
    const { messages } = await buildSite({ [name]: "", "auxiliary.txt": "" });
    expect(messages).toEqual([`: warning: the output ${name} has a name that Windows refuses`]);
  },
);

test("all of .well-known is published", async () => {
  expect(await outputsOf({ ".well-known/acme-challenge/_k3": "proof" })).toEqual({
    ".well-known/acme-challenge/_k3": "proof",
  });
});

test("a file's own .gz takes the place of the precompressed one", async () => {
  const out = await outputsOf({ "a.min.js": "f()", "a.min.js.gz": "theirs" }, "precompress = true");
  expect([Object.keys(out), out["a.min.js.gz"]]).toEqual([["a.min.js", "a.min.js.br", "a.min.js.gz"], "theirs"]);
});

test("a section's _index page that nothing reads is named", async () => {
  const { messages } = await buildSite({ "_index.de.md": "", "a/_index.md": "", "b.html": "#!INCLUDE(a/_index.md)" });
  expect(messages).toEqual(["_index.de.md: warning: this page is left out for its underscore, and nothing reads it"]);
});

test("a layout's bare name gets a hint with its path", async () => {
  const { report } = await buildSite({ "a.md": "---\nlayout: post\n---\n", "_layouts/post.html": "#!SLOT()" });
  expect(report.diagnostics[0].hint).toContain("layout: /_layouts/post.html");
});

test.each(["author: [Ada, Ben]", "author: [{name: Ada}, {name: Ben}]", "authors: [Ada, Ben]"])(
  "a feed has both of %s",
  async (line) => {
    const config =
      'url = "https://x.org/"\nfeed = [{ pages = "p", output = "f.json", title = "F", format = "json" }, { pages = "p", output = "f.xml", title = "F", format = "atom" }]';
    const out = await outputsOf({ "p/a.md": `---\n${line}\n---\n` }, config);
    expect(out["f.xml"]).toContain("<author><name>Ada</name></author><author><name>Ben</name></author>");
    expect(out["f.json"]).toMatch(/Ada.*Ben/);
  },
);

test("an output that is renamed only in letter case has only its new name", async () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "Img/Photo.JPG": "a", "Img/b.txt": "b" });
  await buildIn(folder);
  renameSync(`${folder}/Img`, `${folder}/img`);
  renameSync(`${folder}/img/Photo.JPG`, `${folder}/img/photo.jpg`);
  expect((await buildIn(folder)).out).toEqual({ "img/b.txt": "b", "img/photo.jpg": "a" });
});

test("a change that many pages show replaces them all, and leaves no temporary file", async () => {
  const pages = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`${i}.html`, `<p>${i}#!INCLUDE(_end.html)`]));
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, ...pages, "_end.html": "old" });
  await buildIn(folder);
  write(folder, { "_end.html": "newer" });
  const { out, report } = await buildIn(folder);
  expect(out).toEqual(Object.fromEntries(Object.keys(pages).map((name, i) => [name, `<p>${i}newer`])));
  expect(report.files.filter(({ written }) => written)).toHaveLength(40);
});

test("an _index page is named though the pages beside it look there for a draft", async () => {
  const { messages } = await buildSite({ "_index.md": "# Home", "a.md": "A" });
  expect(messages).toEqual([expect.stringMatching(/^_index.md: warning: this page is left out/)]);
});
