import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { limits } from "../../../src/base/limits.ts";
import { build, compile } from "../../../src/index.ts";
import { filters } from "../../../src/template/filters.ts";
import { buildIn, CLI, folderWith, readTree, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";
import { buildWith, CONFIG, siteWith, VERSE } from "./support.ts";

const posts = {
  "posts/a.md": "---\ndate: 2024-01-02\ntags: [x]\n---\n# A\n\nFirst",
  "posts/b.md": "---\ndate: 2024-01-01\n---\n#!INCLUDE(_head.md)\n\nSecond",
  "posts/_head.md": "# B",
};

describe("filters and functions", () => {
  test("give values, which are escaped", async () => {
    const { out, messages } = await buildWith(
      `filters: { shout: async (value, mark = "!", ...more) => value + mark + more.length },
       functions: { data: () => ({ when: new Date(0), url: new URL("https://a.example"), no: undefined, list: [1, undefined] }) }`,
      { "a.html": '#!VAR("<a>" | shout) #!VAR(1 | shout("?", 2, 3)) #!VAR(no | shout ?? "-")\n#!RAW(data())' },
    );
    expect(messages).toEqual([]);
    expect(out["a.html"]).toBe(
      '&lt;a&gt;!0 1?2 - {"when":"1970-01-01T00:00:00.000Z","url":"https://a.example/","list":[1,null]}',
    );
  });

  test("get markup as text and pages as their fields, and may give pages back", async () => {
    const { out, messages } = await buildWith(
      `filters: {
        show: (value) => JSON.stringify(value),
        oldest: (pages) => pages.reverse()[0],
        marked: (pages) => pages.map((page) => Object.assign(page, { mark: "m" })),
      }`,
      {
        ...posts,
        "list.html": '#!RAW(pages("posts") | show)',
        "markup.html": "#!SET(m)<b>#!VAR(1 + 1)</b>#!END#!RAW(m | show)",
        "back.html": '#!RAW((pages("posts") | oldest).excerpt) #!VAR((pages("posts") | marked)[0].mark)',
      },
    );
    expect(messages).toEqual([]);
    expect(JSON.parse(out["list.html"])).toEqual([
      { date: "2024-01-02", tags: ["x"], title: "A", url: "/posts/a.html", path: "/posts/a.md" },
      { date: "2024-01-01", title: "B", url: "/posts/b.html", path: "/posts/b.md" },
    ]);
    expect(out["markup.html"]).toBe('"<b>2</b>"');
    expect(out["back.html"]).toMatch(/^<p>Second.* m$/s);
  });

  test("cannot change shared data", async () => {
    const page = '#!VAR(load("_d.json") | spoil) #!VAR(load("_d.json").list | join)';
    const { out } = await buildWith("filters: { spoil: (data) => data.list.push(9) }", {
      "_d.json": '{ "list": [1] }',
      "a.html": page,
      "b.html": page,
    });
    expect(out).toEqual({ "a.html": "2 1", "b.html": "2 1" });
  });

  test("read paths as macros do, and only in the project", async () => {
    const { out, messages } = await buildWith(
      `functions: {
        get: (context, path) => context.read(path),
        bytes: async (context, path) => [...(await context.readBytes(path))].join(),
        maybe: (context, path) => context.read(path).catch(() => "none"),
      }`,
      {
        "d/a.html": '#!VAR(get("_t")) #!VAR(get("/_t")) #!VAR(bytes("_b")) #!VAR(maybe("no")) #!INCLUDE(/_i.html)',
        "d/_t": "near",
        "d/_b": Buffer.from([0, 255]),
        _t: "root",
        "_i.html": '#!VAR(get("_t"))',
        "../secret": "s",
        "out.html": '#!VAR(get("../secret"))',
      },
    );
    expect(out).toEqual({ "d/a.html": "near root 0,255 none root" });
    expect(messages).toEqual([
      "out.html:1:1: error: the function get of the plugin ./_p.js failed: ../secret is outside the project",
    ]);
  });

  test("warn at the call, also from the cache", async () => {
    const folder = siteWith('functions: { old(context) { context.warn("too old"); return 1; } }', {
      "a.html": "a\n#!VAR(old())",
    });
    for (const rebuilt of [1, 0]) {
      expect(await buildIn(folder)).toMatchObject({ messages: ["a.html:2:7: warning: too old"], report: { rebuilt } });
    }
  });

  test.each([
    ['throw new Error("no luck")', "failed: no luck"],
    ['return Promise.reject("no luck")', "failed: no luck"],
    ["throw null", "failed: null"],
    ['Promise.reject(new Error("stray")); return 1', "failed: stray"],
    ['return new Promise(() => setTimeout(() => { throw new Error("late") }))', "failed: late"],
    ["return new Promise(() => {})", "waits for a promise that never settles"],
    ["process.exit(0)", "called process.exit()"],
    ["", "gave nothing"],
    ["return NaN", "gave NaN"],
    ["return [new Map()]", "gave a Map inside its result"],
    ["return { a: Promise.resolve() }", "gave a Promise inside its result"],
    ["return () => {}", "gave a function"],
    ["const a = []; a.push(a); return a", "gave a value that holds itself, or is nested past the limit of 100"],
  ])("%s is one error at the call, and other pages are built", async (code, message) => {
    const files = { "a.html": "\n#!VAR(1 | bad)", "b.html": "#!VAR(1 | good)" };
    const { out, messages } = await buildWith(`filters: { bad() { ${code} }, good: () => "ok" }`, files);
    expect(messages).toEqual([`a.html:2:1: error: the filter bad of the plugin ./_p.js ${message}`]);
    expect(out).toEqual({ "b.html": "ok" });
  });

  test("one that loops for ever is stopped", async () => {
    const folder = siteWith('filters: { ok: () => "ok", loop() { for (;;); } }', {
      "a.html": "#!VAR(1 | loop)",
      "b.html": "#!VAR(1 | ok)",
    });
    const { pluginSeconds } = limits;
    onTestFinished(() => void Object.assign(limits, { pluginSeconds }));
    limits.pluginSeconds = 4;
    expect(await buildIn(folder)).toMatchObject({
      messages: [
        "a.html:1:1: error: the filter loop of the plugin ./_p.js did not finish within the limit of 4 seconds",
      ],
      out: { "b.html": "ok" },
    });
  });

  test.each(["execFileSync", "execFile"])("a program that %s started is stopped at the limit", async (name) => {
    const program = 'require("fs").writeFileSync(process.argv[1], String(process.pid)); setTimeout(() => {}, 50_000)';
    const folder = siteWith("", {
      "a.html": "#!VAR(1 | wait)",
      "_p.js": `import { ${name} as run } from "node:child_process";
        const args = ["-e", ${JSON.stringify(program)}, new URL("../pid", import.meta.url).pathname];
        export default { filters: { wait: () => new Promise(() => run(process.execPath, args)) } }`,
    });
    const { pluginSeconds } = limits;
    onTestFinished(() => void Object.assign(limits, { pluginSeconds }));
    limits.pluginSeconds = 2;
    expect((await buildIn(folder)).messages).toEqual([expect.stringContaining("within the limit of 2 seconds")]);
    const pid = Number(readFileSync(`${folder}/../pid`, "utf8"));
    // A stopped thread does not collect its child, which then stays in the table as a zombie.
    const state = () => spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout.trim();
    await vi.waitFor(() => expect(state()).toMatch(/^(?:Z|$)/), 5000);
  });

  test("each call gets its own copy of a list of pages, and follows an edit to any of them", async () => {
    const page = (title, more = "") => `---\ntitle: ${title}\ntags: [t]\n${more}---\nText`;
    const call = '#!VAR(pages("/p") | spoil(pages("/p")[0]) | map("title") | join(""))';
    const spoil = `spoil: (list, first) => [{ title: list.indexOf(first) }, { title: list[1].tags.push("more") },
      { title: list[1].fresh ?? "-" }, ...list.reverse()]`;
    const folder = siteWith(`filters: { ${spoil} }`, {
      ...{ "p/a.md": page("A"), "p/b.md": page("B"), "p/c.md": "#!INCLUDE(_c.md)", "p/_c.md": "# C" },
      ...{ "x.html": call, "y.html": call },
    });
    expect((await buildIn(folder)).out).toMatchObject({ "x.html": "02-CBA", "y.html": "02-CBA" });
    write(folder, { "p/b.md": page("B", "fresh: F\n") });
    expect((await buildIn(folder)).out).toMatchObject({ "x.html": "02FCBA", "y.html": "02FCBA" });
  });

  test("a list of pages lacks the page that passes it", async () => {
    const page = (title) => `---\ntitle: ${title}\n---\n#!VAR(pages("/p") | titles)`;
    const files = { "p/a.html": page("A"), "p/b.html": page("B"), "p/c.html": page("C") };
    const { out } = await buildWith('filters: { titles: (list) => list.map((page) => page.title).join("") }', files);
    expect(Object.values(out)).toEqual(["BC", "AC", "AB"]);
  });

  test("a throw shows the plugin's line, and what it prints stays out of the report", () => {
    const folder = siteWith('filters: { bad() { console.log("hi"); setInterval(() => {}, 9);\n null.a } }', {
      "a.html": "#!VAR(1 | bad)",
    });
    const { status, stdout, stderr } = webby(folder, ["--json"]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^hi\n/);
    expect(JSON.parse(stdout).diagnostics[0].hint).toBe("look at _p.js:2:7");
  });

  test("a plugin's name wins over a newer built-in", async () => {
    filters.newer = { args: [], apply: () => "built in" };
    onTestFinished(() => void delete filters.newer);
    const { out } = await buildWith('filters: { newer: () => "mine" }', { "a.html": "#!VAR(1 | newer(2))" });
    expect(out["a.html"]).toBe("mine");
  });
});

describe("translators", () => {
  test("serve wherever a built-in one does", async () => {
    const { out, messages } = await buildWith(`translators: { ${VERSE} }`, {
      "site.toml": `${CONFIG}[[target]]\npath = "e.txt"\nfiletype = "verse"\n`,
      "a.verse": "a <",
      "b.html": "#!INCLUDE(_b.verse)#!TRANSLATE(verse, c <)",
      "_b.verse": "b <",
      "d.html": "---\nfilter: verse\nlayout: false\n---\nd <",
      "e.txt": "e <",
      "f.html": '<a href="#!LINK(a.verse)">a</a>',
      "g.md": "[a](a.verse#end)",
    });
    expect(messages).toEqual([]);
    expect(out).toEqual({
      "a.html": expect.stringMatching(/<title>a<\/title>\s*<pre>a &lt;<\/pre>/),
      "b.html": "<pre>b &lt;</pre><pre>c &lt;</pre>",
      "d.html": "<pre>d &lt;</pre>",
      "e.html": expect.stringContaining("<pre>e &lt;</pre>"),
      "f.html": "<a href=a.html>a</a>",
      "g.html": expect.stringContaining("a.html#end"),
    });
  });

  const translator = (code, becomes = "html") =>
    `translators: { x: { endings: ["x"], becomes: "${becomes}", async translate(text, context) { ${code} } } }`;

  test("never see what macros gave, and a page's title is their first heading", async () => {
    const { out, messages } = await buildWith(translator('return "<h1>" + text.replaceAll("*", "!") + "</h1>"'), {
      "p/a.x": '*#!VAR("*<")#!RAW("*")',
      "list.html": '#!VAR(pages("p") | map("title") | join)',
    });
    expect(messages).toEqual([]);
    expect(out["p/a.html"]).toContain("<h1>!*&lt;!</h1>");
    expect(out["list.html"]).toBe("!*&lt;!");
  });

  test("may write other languages, in which values are escaped too", async () => {
    const { out } = await buildWith(translator("return JSON.stringify(text.split(' '), null, 2)", "json"), {
      "a.x": `a #!VAR('b "c"')`,
    });
    expect(out).toEqual({ "a.json": '["a","b \\"c\\""]' });
  });

  test.each([
    ['throw new Error("no luck")', "failed: no luck"],
    ["return { text }", "gave an object, not text"],
    ["return text.toUpperCase()", "changed a placeholder"],
  ])("%s is an error in the file", async (code, message) => {
    const { messages } = await buildWith(translator(code), { "a.x": "---\na: 1\n---\nb #!VAR(a)" });
    expect(messages).toEqual([`a.x:4:1: error: the translator x of the plugin ./_p.js ${message}`]);
  });
});

describe("outputs", () => {
  test("get every page, and give text or bytes", async () => {
    const { report, messages } = await buildWith(
      `async outputs(pages, context) {
        context.warn("hm");
        return { "all.json": JSON.stringify(pages), "/d/b.bin": new Uint8Array([0, 255]), "c.txt": await context.read("_c") };
      }`,
      { "a.html": "---\ntags: [x]\n---\n<h1>A</h1>", "b.css": "a{top:0}", "c.md": "---\ndraft: true\n---\n", _c: "c" },
    );
    const out = readTree(report.out, "latin1");
    expect(messages).toEqual(["_p.js: warning: hm"]);
    expect(JSON.parse(out["all.json"])).toEqual([
      { tags: ["x"], title: "A", url: "/a.html", path: "/a.html", html: "<h1>A</h1>" },
    ]);
    expect(out).toMatchObject({ "d/b.bin": "\0\xff", "c.txt": "c" });
  });

  test("get pages as they are published, after their stylesheets are purged", async () => {
    const folder = siteWith('outputs: ([page]) => ({ "copy.txt": page.title + page.html })', {
      "site.toml": `purge = true\n${CONFIG}`,
      "a.html": '<link rel="stylesheet" href="#!ASSET(_a.css)"><h1>A</h1>',
      "_a.css": "h1 { top: 0 } .b { top: 1px }",
    });
    for (const files of [{}, { "b.html": '<link rel="stylesheet" href="#!ASSET(_a.css)"><p class="b">' }]) {
      write(folder, files);
      const { out, messages } = await buildIn(folder);
      expect([messages, out["copy.txt"]]).toEqual([[], `A${out["a.html"]}`]);
    }
  });

  const subject = "_p.js: error: the outputs function of the plugin ./_p.js";

  test.each([
    ['{ "../a": "" }', `${subject} gave ../a, which is outside the output folder`],
    ['{ "d/": "" }', `${subject} gave "d/", which is not a name for an output`],
    ['{ "a.txt": 1 }', `${subject} gave a number for a.txt`],
    ["[]", `${subject} gave a list`],
    ["null.a", `${subject} failed: Cannot read properties of null (reading 'a')`],
    ['{ "a.html": "mine" }', ": error: a.html and _p.js are both bound for a.html"],
  ])("%s is an error, and the last good outputs stay", async (code, message) => {
    const folder = siteWith('outputs: () => ({ "good.txt": "good" })', { "a.html": "a" });
    await buildIn(folder);
    write(folder, { "_p.js": `export default { outputs: () => (${code}) }` });
    const { out, messages } = await buildIn(folder);
    expect(messages).toEqual([message]);
    expect(out).toEqual({ "a.html": "a", "good.txt": "good" });
  });

  test("never land on a source, and go when they are no longer given", async () => {
    const config = 'output = "."\nplugins = ["./_p.js"]\n[[target]]\npath = "s"\noutput = "."\n';
    const plugin = (path) => `import "./_lib.js"; export default { outputs: () => ({ "${path}": "made" }) }`;
    const folder = folderWith({ "site.toml": config, "s/a.html": "a", "_lib.js": "", "_p.js": plugin("old.txt") });
    expect((await buildIn(folder)).out["old.txt"]).toBe("made");
    for (const path of ["_lib.js", "_p.js", "s/b.html", "site.toml"]) {
      write(folder, { "_p.js": plugin(path) });
      const { out, messages } = await buildIn(folder, { force: true });
      expect(messages).toEqual([expect.stringContaining(`the output ${path} would be written over the sources`)]);
      expect(out[path]).not.toBe("made");
    }
    write(folder, { "_p.js": plugin("new.txt") });
    expect((await buildIn(folder)).report.removed).toEqual(["old.txt"]);
  });
});

test("projects that are built at once keep their plugins apart", async () => {
  const files = { "a.verse": "v", "b.html": '---\noutput: "#!VAR(1 | who).html"\n---\n#!VAR(1 | who)' };
  const slow = (name) => `filters: { who: () => new Promise((done) => setTimeout(done, 20, "${name}")) }`;
  const folders = [
    siteWith(`${slow("one")}, translators: { ${VERSE} }`, files),
    siteWith(slow("two"), files),
    folderWith({ "site.toml": WHOLE_FOLDER, ...files }),
  ];
  const [one, two, none] = await Promise.all(folders.map((folder) => buildIn(folder)));
  expect(one.out).toEqual({ "a.html": expect.stringContaining("<pre>v"), "one.html": "one" });
  expect(two.out).toEqual({ "a.verse": "v", "two.html": "two" });
  expect(none.messages).toEqual([expect.stringContaining("no filter is named who")]);
  expect((await buildIn(folders[2])).messages).toEqual(none.messages);
});

test("plugins load in every thread", async () => {
  const pages = Array.from({ length: 60 }, (_, index) => [`${index}.verse`, `#!VAR(${index} | twice)`]);
  // Threads get work after the first five pages, at most. Each later call waits until a second one has loaded the plugin.
  const plugin = `import { appendFileSync, statSync } from "node:fs";
    const log = new URL("../log", import.meta.url);
    appendFileSync(log, "x");
    let calls = 0;
    const twice = async (n) => {
      calls++;
      while (calls > 5 && statSync(log).size < 2) await new Promise((done) => setTimeout(done, 10));
      return n * 2;
    };
    export default { filters: { twice }, translators: { ${VERSE} }, outputs: (pages) => ({ n: String(pages.length) }) };`;
  const { out, messages } = await buildWith("", { ...Object.fromEntries(pages), "_p.js": plugin }, { jobs: 2 });
  expect(messages).toEqual([]);
  expect(out.n).toBe("60");
  for (const index of pages.keys()) expect(out[`${index}.html`]).toContain(`<pre>${index * 2}</pre>`);
});

test("compile and check run plugins too", async () => {
  const folder = siteWith(`translators: { ${VERSE} }, outputs: () => ({ "b.txt": "b", "c.html": "<a href=gone>" })`, {
    "a.html": '<a href="b.txt">b</a>',
  });
  const { text } = await compile(`${folder}/x`, { contents: "<", filetype: "verse" });
  expect(text).toContain("<pre>&lt;</pre>");
  expect(webby(folder, ["check"])).toMatchObject({ status: 1, stderr: expect.stringMatching(/gone.*1 broken/s) });
});

test("--no-plugins refuses before any code has run", async () => {
  const folder = siteWith("", {
    "_p.js": 'import { writeFileSync } from "node:fs"; writeFileSync(new URL("ran", import.meta.url), "");',
    "a.html": "a",
  });
  const message = "site.toml:1:12: error: --no-plugins refuses to run the plugin ./_p.js";
  for (const args of [["build"], ["check"], ["compile", "a.html"], ["comments", "list"], ["comments", "fetch"]]) {
    const result = webby(folder, [...args, "--no-plugins"]);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  await expect(build({ project: folder, plugins: false })).rejects.toThrow("./_p.js");
  await expect(compile(`${folder}/a.html`, { plugins: false })).rejects.toThrow("./_p.js");
  expect(readTree(folder).ran).toBeUndefined();

  write(folder, { "site.toml": `plugins = []\n${WHOLE_FOLDER}` });
  expect(webby(folder, ["--no-plugins"]).status).toBe(0);
});

test("all that a plugin logs reaches a slow reader", () => {
  const plugin = 'outputs() { for (let i = 0; i < 2000; i++) console.log("logged", "x".repeat(100)); return {} }';
  const command = '"$0" "$1" 2>&1 | (sleep 1; grep -c logged)';
  const cwd = siteWith(plugin, { "a.html": "a" });
  expect(spawnSync("sh", ["-c", command, process.execPath, CLI], { cwd, encoding: "utf8" }).stdout).toBe("2000\n");
});
