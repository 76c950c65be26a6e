import { chmodSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import sharp from "sharp";
import { expect, onTestFinished, test, vi } from "vitest";
import { installed } from "../../../src/base/installation.ts";
import { Builder } from "../../../src/commands/build/builder.ts";
import { loadProject } from "../../../src/config/project.ts";
import { Pagefind } from "../../../src/features/search/pagefind.ts";
import { eventually, serve, serveIn } from "../../commands/serve/running.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { buildIn, buildSite, folderWith, readTree, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";

const CONFIG = `search = true\n${WHOLE_FOLDER}`;

/** What the index holds of each page, by URL. */
function indexed(out) {
  const fragments = Object.values(readTree(`${out}/pagefind/fragment`, null));
  const pages = fragments.map((bytes) => JSON.parse(String(gunzipSync(bytes)).replace(/^\w+/, "")));
  return Object.fromEntries(pages.map((page) => [page.url, page]));
}

test("drafts, redirects and status pages stay out, and copied pages go in", async () => {
  const files = {
    "index.md": "# Home",
    "a b.html": "<p>No document around this",
    "draft.md": "---\ndraft: true\n---\n# Draft",
    "404.md": "# Lost",
    "moved.html": '<meta http-equiv="Refresh" content="0; url=./">Moved',
    "old/latin.html": Buffer.from("<meta charset=iso-8859-1><p>Gr\xfc\xdfe", "latin1"),
    "a.txt": "Text",
  };
  const config = 'search = true\n[[target]]\npath = "old"\nmode = "copy"';
  const { report, messages } = await buildSite(files, config, { drafts: true });
  expect(messages).toEqual([]);
  const pages = indexed(report.out);
  expect(Object.keys(pages).sort()).toEqual(["/", "/a%20b.html", "/old/latin.html"]);
  expect(pages["/old/latin.html"].content).toContain("Grüße");
});

test("omitted tags change nothing that is indexed", async () => {
  const page =
    "<!doctype html><html lang=en><head><title>Pots</title><p>alpha<p data-pagefind-ignore>hidden<p data-pagefind-filter=tag>beta<p>gamma";
  const { report } = await buildSite({ "a.html": page }, 'search = true\nminify = "max"');
  expect(indexed(report.out)["/a.html"]).toMatchObject({
    content: "alpha. beta. gamma.",
    filters: { tag: ["beta"] },
    meta: { title: "Pots" },
  });
});

test("the same pages give the same bytes, and stale parts go", async () => {
  const page = (n) =>
    `<html ${["lang=en", "lang=de", ""][n % 3]}><h1 data-pagefind-sort=name>Page ${n}</h1><p data-pagefind-filter=a>x${n % 4}<p data-pagefind-filter=b>y<p data-pagefind-meta=c>z<p data-pagefind-meta=d data-pagefind-sort=e>w`;
  const files = Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`p${n}.html`, page(n)]));
  const config = `${CONFIG}[[target]]\npath = "p2.html"\nmode = "copy"`;
  const folder = folderWith({ "site.toml": config, ...files, "p1.html": "Old", "p2.html": "Old", "gone.md": "Gone" });
  await buildIn(folder);
  rmSync(`${folder}/gone.md`);
  write(folder, { "p1.html": page(1) });
  await buildIn(folder);
  write(folder, files);
  const edited = readTree((await buildIn(folder)).report.out, "base64");
  for (let run = 0; run < 4; run++) {
    const { report } = await buildIn(folderWith({ "site.toml": config, ...files }));
    expect(readTree(report.out, "base64")).toEqual(edited);
  }
});

test("a deferred index stays in place, and the next build brings it up to date", async () => {
  const folder = folderWith({ "site.toml": CONFIG, "a.md": "Copper" });
  const builder = new Builder(await loadProject({ project: folder }));
  const content = async (options) => indexed((await builder.build(options)).out)["/a.html"].content;
  expect(await content({ postpone: () => true })).toBe("Copper.");
  write(folder, { "a.md": "Iron" });
  expect([await content({ postpone: () => true }), await content({ postpone: () => true })]).toEqual([
    "Copper.",
    "Copper.",
  ]);
  expect(await content()).toBe("Iron.");
});

test("if Pagefind dies, the build says so, and the pages are published", () => {
  const folder = folderWith({ "site.toml": CONFIG, "a.md": "A", _dies: "#!/bin/sh\nhead -c1 >/dev/null\n" });
  chmodSync(`${folder}/_dies`, 0o755);
  const { status, stderr } = webby(folder, [], { env: { PAGEFIND_EXTENDED_BINARY_PATH: `${folder}/_dies` } });
  expect([status, stderr]).toEqual([1, expect.stringContaining("error: Pagefind cannot index the site")]);
  expect(Object.keys(readTree(`${folder}/webby`))).toEqual(["a.html"]);
});

test.each([
  ["dies", "#!/bin/sh\nhead -c1 >/dev/null\nkill -9 $$\n", "it ended with SIGKILL"],
  ["panics", "#!/bin/sh\nprintf 'panicked:\\nno room\\n   at a.rs:1:2\\n' >&2\nexit 101\n", "101: panicked: no room"],
  ["cannot start", undefined, "_pagefind cannot start"],
])(
  "if Pagefind %s, serve goes on rebuilding, and indexes once it works",
  async (_, script, reason) => {
    const folder = folderWith({ "site.toml": CONFIG, "a.md": "Copper" });
    const program = `${folder}/_pagefind`;
    if (script) writeFileSync(program, script, { mode: 0o755 });
    const server = await serveIn(folder, undefined, {
      env: { ...process.env, PAGEFIND_EXTENDED_BINARY_PATH: program },
    });
    await eventually(() => expect(server.stderr).toContain(reason));
    rmSync(program, { force: true });
    symlinkSync(installed(`node_modules/@pagefind/${process.platform}-${process.arch}/bin/pagefind_extended`), program);
    write(folder, { "a.md": "Iron" });
    await eventually(async () => expect((await server.get("/a.html")).text).toContain("Iron"));
    await eventually(async () => expect((await server.get("/pagefind/pagefind.js")).status).toBe(200));
  },
  60_000,
);

describeWith(["chromium"], "in a browser", () => {
  const box = /```html\n([^`]*)/.exec(readFileSync(new URL("../../../docs/search.md", import.meta.url), "utf8"))[1];

  test.each(["/", "/my/site/"])("the box in the docs finds a page under %s, and follows edits", async (base) => {
    const files = {
      "find/index.html": `<!doctype html><title>Find</title>${box}`,
      "kettles.md": "# Kettles\n\nCopper",
    };
    const server = await serve(files, {
      config: `search = true\nclean_urls = true\nurl = "https://example.org${base}"`,
    });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    async function find(word) {
      await page.goto(`${server.url}find/`);
      await page.locator("pagefind-searchbox input").fill(word);
      await page.locator("pagefind-searchbox a", { hasText: "Kettles" }).first().click();
      await page.waitForURL(`${server.origin}${base}kettles/`);
    }
    await find("copper");
    if (base === "/") return;

    const entry = async () => (await server.get(`${base}pagefind/pagefind-entry.json`)).text;
    const before = await entry();
    let loads = 0;
    page.on("load", () => loads++);
    write(server.folder, { "kettles.md": "# Kettles\n\nEnamel" });
    await eventually(async () => expect(await entry()).not.toBe(before));
    await page.getByText("Enamel").waitFor();
    expect(loads).toBe(1);
    await find("enamel");
  });

  test("an excerpt shows text that looks like an entity as it is", async () => {
    const files = {
      "index.html": `<!doctype html><title>Find</title>${box}`,
      "a.md": "# Signs\n\nType `&copy; <b>` there",
    };
    const server = await serve(files, { config: "search = true" });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.locator("pagefind-searchbox input").fill("type");
    expect(await page.locator("pagefind-searchbox a", { hasText: "Signs" }).first().textContent()).toContain(
      "&copy; <b>",
    );
  });
});

test.each([
  ["pagefind.yml", "logfile: a.html\n"],
  ["pagefind.toml", 'logfile = "a.html"\n'],
  ["pagefind.json", '{"logfile": "a.html"}'],
  ["PAGEFIND_LOGFILE", ""],
])("Pagefind does not obey %s", (name, text) => {
  const page = "<!doctype html><html lang=en><h1>Tea</h1>";
  const folder = folderWith({
    "site.toml": 'search = true\n[[target]]\npath = "a.html"\n',
    "a.html": page,
    [name]: text,
  });
  const env = text ? {} : { [name]: `${folder}/a.html` };
  expect(webby(folder, [], { env }).status).toBe(0);
  expect(readTree(folder)["a.html"]).toBe(page);
});

const PAGE = `<!doctype html><html lang=en><title>Pots</title><link rel=stylesheet href=https://example.org/a.css>
<meta name=author content=editors><meta name=topic content=clay data-pagefind-meta="topic[content]">
<meta http-equiv=refresh content="9; url=https://example.org/"><style>p{color:red}</style>
<nav><ul><li><a href=#home>Home</a></ul></nav><footer>Made in May</footer><nav><h1>Heading</h1></nav>
<div><nav></div>Loose</nav><footer><b data-pagefind-filter=kind>Jug</b></footer>
<p class=lead>Copper <a href=#far>kettles</a> <a class=plain>sign</a><h2 id=care>Care</h2>
<img src=https://example.org/a.png alt=Spout><p data-pagefind-weight=2>Heavy<script>console.log(1)</script>`;

test.each([
  ...["a.css", "editors", "red", "Home", "May", "lead", "#far", "log"].map((old) => [old, `${old}s`, false]),
  ...["Pots", "clay", "Heading", "Loose", "Jug", "Copper", "care", "a.png", "Spout"].map((old) => [old, "x", true]),
  ["lang=en", "lang=de", true],
  ['"9;', '"0;', true],
  ["class=plain", "class=heading-link", true],
  ["weight=2", "ignore", true],
  ["<p class=lead>", "<h3>", true],
])("when %s becomes %s, the index equals a clean one, and Pagefind runs again: %s", async (old, fresh, runs) => {
  const files = { "site.toml": CONFIG, "b.html": "<html lang=en><p>Other", "a.html": PAGE };
  const edited = { ...files, "a.html": PAGE.replace(old, fresh) };
  const folder = folderWith(files);
  await buildIn(folder);
  write(folder, { "a.html": edited["a.html"] });
  const asked = vi.spyOn(Pagefind.prototype, "ask");
  asked.mockClear();
  const { report } = await buildIn(folder);
  expect(asked.mock.calls.length > 0).toBe(runs);
  expect(readTree(report.out, "base64")).toEqual(readTree((await buildIn(folderWith(edited))).report.out, "base64"));
});

test("a result's picture follows the copy that images makes", async () => {
  const photo = (background) =>
    sharp({ create: { width: 400, height: 300, channels: 3, background } })
      .jpeg()
      .toBuffer();
  const folder = folderWith({ "site.toml": `images = true\n${CONFIG}`, "a.md": "# A\n\n![A pot](a.jpg)" });
  for (const colour of ["teal", "red"]) {
    write(folder, { "a.jpg": await photo(colour) });
    const { out, report } = await buildIn(folder);
    expect(indexed(report.out)["/a.html"].meta.image).toBe(/src="?(assets\S+webp)/.exec(out["a.html"])[1]);
  }
});
