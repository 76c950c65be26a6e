import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { buildIn, CLI, folderWith, readTree, WHOLE_FOLDER, webby, write } from "../support/sites.ts";

const target = (path, more = "") => `[[target]]\npath = "${path}"\n${more}\n`;
const CSS = "a { top: 0 }";
const inode = (path) => statSync(path).ino;
const posts = (count, word) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, n) => [
      `p/${n}.md`,
      `---\ndate: 2024-01-${10 + (n % 19)}\n---\n# İ${n}\n\n${word}`,
    ]),
  );

describe("a build never changes a source", () => {
  test("through an old hard link", async () => {
    const folder = folderWith({ "site.toml": target("a.css", 'mode = "link"'), "a.css": CSS });
    await buildIn(folder);
    expect(inode(`${folder}/webby/a.css`)).toBe(inode(`${folder}/a.css`));
    write(folder, { "site.toml": target("a.css") });
    expect((await buildIn(folder)).out).toEqual({ "a.css": "a{top:0}" });
    expect(readFileSync(`${folder}/a.css`, "utf8")).toBe(CSS);
  });

  test("and relinks one that an editor replaced", async () => {
    const folder = folderWith({ "site.toml": target("a.css", 'mode = "link"'), "a.css": CSS, "new.css": "new" });
    await buildIn(folder);
    await buildIn(folder);
    renameSync(`${folder}/new.css`, `${folder}/a.css`);
    expect((await buildIn(folder)).out).toEqual({ "a.css": "new" });
    expect(inode(`${folder}/webby/a.css`)).toBe(inode(`${folder}/a.css`));
  });

  test.each([
    ["itself", `output = "."\n${target("a.css")}`],
    ["itself, copied", `output = "."\n${target("a.css", 'mode = "copy"')}`],
    ["an include", `output = "."\n${target("s/b.html", 'output = "a.css"')}`],
    ["the config", `output = "."\n${target("a.css", 'output = "site.toml"')}`],
    [
      "a partial that nothing reads",
      `output = "."\n${target("s", 'output = "t"')}${target("a.css", 'output = "s/_c.css"')}`,
    ],
    ["its own folder", `output = "s"\n${target("s")}`],
    ["itself, by a linked folder", `output = "here"\n${target("a.css")}`],
  ])("by writing over %s", async (_, config) => {
    const files = { "site.toml": config, "a.css": CSS, "s/b.html": "#!INCLUDE(/a.css)", "s/_c.css": CSS };
    const folder = folderWith(files);
    symlinkSync(".", `${folder}/here`);
    expect(webby(folder, ["--force"]).status).toBe(1);
    for (const [path, text] of Object.entries(files)) expect(readFileSync(`${folder}/${path}`, "utf8")).toBe(text);
  });

  test("nor, without --force, a stranger's file in a folder given on the command line", () => {
    const folder = folderWith({ "s/a.css": CSS, "s/b.css": CSS, "o/a.css": "mine" });
    expect(webby(folder, ["build", "s", "o"])).toMatchObject({ status: 1, stderr: expect.stringContaining("--force") });
    expect(readTree(`${folder}/o`)).toEqual({ "a.css": "mine", "b.css": "a{top:0}" });
    expect(webby(folder, ["build", "s", "o", "--force"]).status).toBe(0);
    write(folder, { "s/a.css": "b { top: 0 }" });
    expect(webby(folder, ["build", "s", "o"]).status).toBe(0);
    expect(readTree(`${folder}/o`)["a.css"]).toBe("b{top:0}");
  });
});

test("in an output folder that holds the project, a file that the build did not read is not replaced", () => {
  const folder = folderWith({ "site.toml": `output = "."\n${target("s/a.md")}`, "s/a.md": "", "a.html": "mine" });
  expect(webby(folder).status).toBe(1);
  expect(readFileSync(`${folder}/a.html`, "utf8")).toBe("mine");
});

describe("webby deletes only what it wrote", () => {
  const start = async () => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, "d/a.css": CSS, "b.css": CSS, "webby/mine.txt": "mine" });
    await buildIn(folder);
    rmSync(`${folder}/d`, { recursive: true });
    return folder;
  };

  test("after a successful build", async () => {
    const folder = await start();
    write(folder, { "bad.html": "#!NOPE()" });
    expect(Object.keys((await buildIn(folder)).out)).toEqual(["b.css", "d/a.css", "mine.txt"]);
    rmSync(`${folder}/bad.html`);
    await buildIn(folder);
    expect(readdirSync(`${folder}/webby`)).toEqual(["b.css", "mine.txt"]);
    expect(readFileSync(`${folder}/.webby/.gitignore`, "utf8")).toBe("*\n");
  });

  test("and without the record, only temporary files", async () => {
    const folder = await start();
    rmSync(`${folder}/.webby`, { recursive: true });
    write(folder, { "webby/left.webby-tmp": "", "webby/d/deep.webby-tmp": "" });
    write(folder, { [`webby/${process.pid}-1-a.webby-tmp/e/f.html`]: "" });
    expect(Object.keys((await buildIn(folder)).out)).toEqual(["b.css", "d/a.css", "mine.txt"]);
  });

  test("and not a stranger's file that happened to be right", () => {
    const folder = folderWith({ "s/a.txt": "same", "s/b.txt": "", "o/a.txt": "same" });
    for (const command of ["build", "clean"]) expect(webby(folder, [command, "s", "o"]).status).toBe(0);
    expect(readTree(`${folder}/o`)).toEqual({ "a.txt": "same" });
  });

  test("on clean", async () => {
    const folder = await start();
    expect(webby(folder, ["clean"]).stderr).toBe("Removed 2 files from webby\n");
    expect(readTree(`${folder}/webby`)).toEqual({ "mine.txt": "mine" });
  });

  test("and lets a folder take the place of an old file, and back", async () => {
    const folder = folderWith({ "site.toml": target("a.css", 'output = "x"'), "a.css": CSS });
    for (const output of ["x", "x/y/z", "x"]) {
      write(folder, { "site.toml": target("a.css", `output = "${output}"`) });
      expect(await buildIn(folder)).toMatchObject({ messages: [], out: { [output]: "a{top:0}" } });
      expect(readdirSync(`${folder}/webby`)).toEqual(["x"]);
    }
  });

  test("going by a record of format 1, whose paths cannot leave the output folder", async () => {
    const folder = folderWith({ "site.toml": target("b.css"), "b.css": CSS, "keep.txt": "", "webby/old é.html": "" });
    const record = { version: 1, folder: "webby", files: ["old é.html", "../keep.txt", `${folder}/keep.txt`] };
    write(folder, { ".webby/builds/65e646966b/outputs.json": JSON.stringify(record) });
    expect(Object.keys((await buildIn(folder)).out)).toEqual(["b.css"]);
    expect(existsSync(`${folder}/keep.txt`)).toBe(true);
  });
});

describe("a failure loses nothing", () => {
  test("a file that fails keeps its last good output", async () => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.html": "good", "b.html": "old" });
    await buildIn(folder);
    write(folder, {
      "a.html": "#!NOPE()",
      "b.html": "new",
      "c.html": "---\neach: '[1, []]'\noutput: '#!VAR(loop.index).html'\n---\n#!VAR(item | limit(1))",
    });
    const { messages, out } = await buildIn(folder);
    expect([messages.length, out]).toEqual([2, { "2.html": "[]", "a.html": "good", "b.html": "new" }]);
  });

  test("a new folder holds no output of a file that failed or collided", async () => {
    const files = { "d/e/a.html": "a", "d/b.html": "b", "d/b.md": "b", "d/c.html": "---\noutput: d/e/a.html/x\n---\n" };
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, "d/good.html": "good", ...files });
    expect(Object.keys((await buildIn(folder)).out)).toEqual(["d/e/a.html/x.html", "d/good.html"]);
    expect(readdirSync(`${folder}/webby`)).toEqual(["d"]);
  });

  test("threads fill one new folder, which leaves nothing temporary", async () => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, "p/q/r.css": CSS, ...posts(300, "#!ASSET(q/r.css)") });
    expect(webby(folder, ["--jobs", "2"]).status).toBe(0);
    expect(readdirSync(`${folder}/webby`)).toEqual(["assets", "p"]);
    expect(Object.keys(readTree(`${folder}/webby`))).toHaveLength(302);
  });

  test("a killed build leaves whole files, and the next one puts things right", { tags: ["slow"] }, async () => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, ...posts(1500, "old") });
    webby(folder);
    write(folder, posts(1500, "new"));
    const child = spawn(process.execPath, [CLI], { cwd: folder });
    await vi.waitUntil(() => readdirSync(`${folder}/webby/p`).some((name) => name.endsWith(".webby-tmp")), {
      interval: 2,
      timeout: 30_000,
    });
    child.kill("SIGKILL");
    await once(child, "exit");
    const pages = () => Object.entries(readTree(`${folder}/webby`));
    expect(pages().filter(([path, text]) => path.endsWith(".html") && /(?:old|new)<\/p>\n$/.test(text))).toHaveLength(
      1500,
    );
    expect(webby(folder).status).toBe(0);
    expect(pages().map(([, text]) => text.includes("new"))).toEqual(Array(1500).fill(true));
  });

  test("Ctrl-C leaves no temporary file, however often it is pressed", { tags: ["slow"] }, async () => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, "webby/mine.txt": "", ...posts(1500, "x") });
    const child = spawn(process.execPath, [CLI, "--jobs", "3"], { cwd: folder });
    const staged = () => readdirSync(`${folder}/webby`, { recursive: true }).length;
    await vi.waitUntil(() => staged() > 500, { interval: 2, timeout: 30_000 });
    const pressing = setInterval(() => child.kill("SIGINT"), 2);
    expect(await once(child, "exit").finally(() => clearInterval(pressing))).toEqual([null, "SIGINT"]);
    expect(readdirSync(`${folder}/webby`)).toEqual(["mine.txt"]);
  });

  test("nor does a write that fails between a file and its compressed copy", async () => {
    // Noise grows when it is gzipped, so only the copy is over the limit of two blocks of 512 bytes.
    const noise = Buffer.concat(Array.from({ length: 16 }, (_, n) => createHash("sha512").update(`${n}`).digest()));
    const folder = folderWith({ "site.toml": `precompress = true\n${WHOLE_FOLDER}`, "a.wasm": noise });
    const child = spawn("sh", ["-c", 'ulimit -f 2; exec "$0" "$1"', process.execPath, CLI], { cwd: folder });
    expect(await once(child, "exit")).toEqual([1, null]);
    expect(readdirSync(`${folder}/webby`)).toEqual([]);
  });

  test("two builds at once both succeed", async () => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, ...posts(200, "x") });
    const exits = [1, 2, 3].map(() => once(spawn(process.execPath, [CLI, "--force"], { cwd: folder }), "exit"));
    expect((await Promise.all(exits)).map(([status]) => status)).toEqual([0, 0, 0]);
    expect((await buildIn(folder)).report).toMatchObject({ rebuilt: 0, files: { length: 200 } });
  });
});

describe("a site's files cannot reach outside it", () => {
  test.each([
    ["a.html", "#!INCLUDE(../secret.css)"],
    ["a.html", "#!INCLUDE_BASE64(/../secret.css)"],
    ["a.html", "#!INCLUDE_RAW(_link.css)"],
    ["a.html", "#!VAR(exists('../secret.css'))"],
    ["a.html", "#!VAR(pages('..'))"],
    ["a.html", "#!ASSET(../secret.css)"],
    ["a.html", "---\nlayout: ../secret.css\n---\n"],
    ["a.scss", '@use "../secret.css";'],
  ])("%s with %j, until allow names the folder", async (name, source) => {
    const folder = folderWith({ "site.toml": target(name), [name]: source, "../secret.css": "secret { top: 0 }" });
    symlinkSync("../secret.css", `${folder}/_link.css`);
    expect(await buildIn(folder)).toMatchObject({
      messages: [expect.stringMatching(/^a\.\w+:\d+:\d+: .*outside the project/)],
      out: {},
    });
    write(folder, { "site.toml": `allow = [".."]\n${target(name)}` });
    expect((await buildIn(folder)).messages).toEqual([]);
  });

  test("a link in a copied folder is not followed out", async () => {
    const folder = folderWith({ "site.toml": target("s", 'mode = "copy"'), "s/a": "", "../secret": "secret" });
    symlinkSync("../../secret", `${folder}/s/b`);
    expect(await buildIn(folder)).toMatchObject({
      messages: [expect.stringContaining("s/b links to a place outside")],
      out: { "s/a": "" },
    });
  });

  test("nothing is written through a link in the output folder", async () => {
    const folder = folderWith({
      "site.toml": WHOLE_FOLDER,
      "d/a.css": CSS,
      "b.css": CSS,
      "../elsewhere/b.css": "theirs",
    });
    mkdirSync(`${folder}/webby`);
    symlinkSync("../../elsewhere", `${folder}/webby/d`);
    symlinkSync("../../elsewhere/b.css", `${folder}/webby/b.css`);
    expect(webby(folder)).toMatchObject({ status: 1, stderr: expect.stringContaining("links to a place outside") });
    expect(readTree(`${folder}/../elsewhere`)).toEqual({ "b.css": "theirs" });
  });
});

test("the same sources give the same bytes, whatever the threads, locale, time zone or folder", {
  tags: ["slow"],
}, () => {
  const layout =
    "#!ASSET(_a.css) #!VAR(date | date('iso')) #!EACH(p in pages('p') | sort('title') | limit(3))#!RAW(p.excerpt)#!VAR(p.title | lower)#!END#!SLOT()";
  const config = `url = "https://x.org/"\nsitemap = true\nlayout = "_l.html"\n${WHOLE_FOLDER}[[feed]]\npages = "p"\noutput = "f.xml"\ntitle = "F"`;
  const folder = folderWith({ "site.toml": config, "_l.html": layout, "_a.css": CSS, ...posts(900, "x") });
  cpSync(folder, `${folder}-2`, { recursive: true });
  expect(webby(folder, ["--jobs", "1"], { env: { TZ: "UTC" } }).status).toBe(0);
  expect(webby(`${folder}-2`, ["--jobs", "3"], { env: { TZ: "Pacific/Apia", LC_ALL: "tr_TR.UTF-8" } }).status).toBe(0);
  expect(Object.keys(readTree(`${folder}/webby`))).toHaveLength(903);
  expect(readTree(`${folder}-2/webby`)).toEqual(readTree(`${folder}/webby`));
  expect(JSON.parse(webby(`${folder}-2`, ["--json"]).stdout).rebuilt).toBe(0);
});

test("in an output folder among the sources, a file that webby did not write is not replaced", async () => {
  const config = `output = "src/blog"\n${target("src", 'output = "."')}`;
  const { messages, out } = await buildIn(
    folderWith({ "site.toml": config, "src/a.css": CSS, "src/blog/a.css": "mine" }),
  );
  expect(messages).toEqual(["src/a.css: error: a.css is in the output folder already, and webby did not write it"]);
  expect(out).toEqual({ "a.css": "mine" });
});

test("a link that is renamed only in letter case leaves no old output", async () => {
  const folder = folderWith({ "site.toml": target("s", 'mode = "link"'), "s/A.css": CSS });
  await buildIn(folder);
  renameSync(`${folder}/s/A.css`, `${folder}/s/a.css`);
  expect((await buildIn(folder)).out).toEqual({ "s/a.css": CSS });
});
