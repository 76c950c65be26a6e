import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import { Store } from "../../../src/engine/store.ts";
import { checkIncremental } from "../../support/incremental.ts";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";

const BUNDLE = "bundle = true";

/** What a classic script passes to `log`. */
function logsOf(code, globals = {}) {
  const logs = [];
  runInNewContext(code, Object.assign(globals, { log: (...values) => logs.push(...values) }));
  return logs;
}
const scriptIn = (html) => /<script[^>]*>(.*)<\/script>/s.exec(html)[1];
const named = (out, pattern) => Object.keys(out).find((path) => pattern.test(path));
const packageOf = (name, manifest, files, folder = `node_modules/${name}`) =>
  Object.fromEntries(
    Object.entries({ "package.json": JSON.stringify({ name, ...manifest }), ...files }).map(([path, text]) => [
      `${folder}/${path}`,
      text,
    ]),
  );
const run = async (code, files) =>
  logsOf((await outputsOf({ "a.ts": code, ...files }, `${BUNDLE}\nexclude = ["*.json"]`))["a.js"]);

function link(folder, path, to) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  rmSync(join(folder, path), { force: true });
  symlinkSync(to, join(folder, path));
}

describe("TypeScript", () => {
  const files = { "_a.ts": 'import { n } from "./_n.ts"; log(n as number);', "_n.ts": "export const n: number = 7;" };

  test("is compiled in a script, a script's src and a bundle, and its source is not published", async () => {
    const out = await outputsOf({
      ...files,
      "inline.html": "<script>#!INCLUDE(_a.ts)</script>",
      "prose.md": "# Title\n\n<script>\n#!INCLUDE(_a.ts)\n</script>\n",
      "file.js": "log(1);\n#!INCLUDE(_a.ts)",
      "src.html": '#!INCLUDE(_tag.html, url = "#!ASSET(_a.ts)")',
      "_tag.html": '<script src="#!VAR(url)"></script>',
      "use.html": '#!USE(_a.ts)<script src="#!BUNDLE(js)"></script>',
    });
    for (const page of ["inline.html", "prose.html"]) expect(logsOf(scriptIn(out[page]))).toEqual([7]);
    expect(logsOf(out["file.js"])).toEqual([1, 7]);
    for (const page of ["src.html", "use.html"]) {
      expect(logsOf(out[/assets\/[\w.]+\.js/.exec(out[page])[0]])).toEqual([7]);
    }
    expect(named(out, /\.ts$/)).toBeUndefined();
  });

  test("is text in a code sample, in data and in a string", async () => {
    const text = "let n: number;";
    const out = await outputsOf({
      "_a.ts": text,
      "sample.md": "```ts\n#!INCLUDE(_a.ts)\n```\n",
      "data.html": '<script type="text/typescript">#!INCLUDE(_a.ts)</script>',
      "string.html": "<script>log(`#!INCLUDE(_a.ts)`)</script>",
    });
    for (const page of ["sample.html", "data.html", "string.html"]) expect(out[page]).toContain(text);
  });

  test.each(["G@\0\x10 video", '<?xml version="1.0"?><TS/>'])("is not %j, which is copied", async (text) => {
    const page = '<video src="clip.ts"></video><video src="#!ASSET(_clip.ts)"></video>';
    const out = await outputsOf({ "clip.ts": text, "_clip.ts": text, "a.html": page });
    expect([...out["a.html"].matchAll(/[\w/.]+\.ts/g)].map(([path]) => out[path])).toEqual([text, text]);
  });

  test.each(["", "clean_urls = true"])("is published as .js, and references lead there (%s)", async (config) => {
    const out = await outputsOf(
      {
        "index.html": `<link rel=stylesheet href="s.scss"><script src="app.ts?v=1"></script><script src="/view.tsx"></script>
          <script type="module">import "./app.ts"; new Worker("sum.ts")</script><p>new Worker("sum.ts")`,
        "m.js": 'import("./app.ts"); new Worker(new URL("./sum.ts", import.meta.url)); log("sum.ts")',
        "asset.html": "#!ASSET(_w.ts)",
        "_w.ts": 'new Worker(new URL("./sum.ts", import.meta.url)); navigator.serviceWorker.register("/sum.ts")',
        "app.ts": "log(2 as number)",
        "app.js": 'log("what tsc once wrote")',
        "sum.ts": "log(3 as number)",
        "view.tsx": "log(<b />)",
        "s.scss": "a { top: 0 }",
      },
      config,
    );
    const urlsIn = (text) => text.match(/[\w./]*\w\.(?:js|tsx?|s?css)\b/g).join(" ");
    expect(urlsIn(out["index.html"])).toBe("s.css app.js /view.js ./app.js sum.js sum.ts");
    expect(urlsIn(out["m.js"])).toBe("./app.js sum.js sum.ts");
    expect(urlsIn(out[named(out, /_w\./)])).toBe("../sum.js /sum.js");
    expect([...logsOf(out["app.js"]), ...logsOf(out["sum.js"])]).toEqual([2, 3]);
    expect(named(out, /\.tsx?$/)).toBeUndefined();
  });

  test("is copied where a target says so, and may be any file's type", async () => {
    const targets = '[[target]]\npath = "a.ts"\nmode = "copy"\n[[target]]\npath = "b.txt"\nfiletype = "ts"';
    const out = await outputsOf({
      "site.toml": `${WHOLE_FOLDER}${targets}`,
      ...{ "a.ts": "let n: 1", "b.txt": "log(1 as 1)", "c.html": '<a href="a.ts">a</a>' },
    });
    expect(out).toEqual({ "a.ts": "let n: 1", "b.js": "log(1);", "c.html": "<a href=a.ts>a</a>" });
  });

  test("keeps a plain script's globals, and makes none of a module's", async () => {
    const out = await outputsOf(
      { ...files, "plain.ts": "function hi(n: number) { return n }", "m.ts": files["_a.ts"] },
      BUNDLE,
    );
    const [plain, module] = [{}, {}];
    logsOf(out["plain.js"], plain);
    logsOf(out["m.js"], module);
    expect([Object.keys(plain), Object.keys(module)]).toEqual([["log", "hi"], ["log"]]);
  });

  test("including a module for its exports gets a warning", async () => {
    const { messages } = await buildSite({ ...files, "a.html": "<script>#!INCLUDE(_n.ts)\nlog(n)</script>" });
    expect(messages).toEqual([expect.stringMatching(/^_n.ts: warning: including this module gives nothing/)]);
  });

  test("modules in one bundle share what they import", async () => {
    const out = await outputsOf({
      "a.html": '#!USE(_first.js)#!USE(_a.ts)#!USE(_b.ts)<script src="#!BUNDLE(js)"></script>',
      "_first.js": 'log("first")',
      "_a.ts": 'import { next } from "./_count.ts"; export const a = log(next());',
      "_b.ts": 'import { next } from "./_count.ts"; log(next());',
      "_count.ts": "let n = 0; export const next = () => ++n;",
    });
    expect(logsOf(out[named(out, /bundle/)])).toEqual(["first", 1, 2]);
  });

  test("wins over its old output, but not in a package", async () => {
    const logs = await run('import "./_a"; import "./_b.js"; import "./_c.jsx"; import "./_d.cjs"; import "kit";', {
      ...{ "_a.ts": "log(1)", "_a.js": "log(0)", "_b.ts": "log(2)", "_b.js": "log(0)" },
      ...{ "_c.tsx": "log(3)", "_d.cts": "log(4)" },
      ...packageOf("kit", {}, { "index.js": 'import "./a"', "index.ts": "log(0)", "a.js": "log(5)", "a.ts": "log(0)" }),
    });
    expect(logs).toEqual([1, 2, 3, 4, 5]);
  });

  test("takes paths from the config nearest to each file, which may name its own folder", async () => {
    const logs = await run('import "./_app/a.ts"; import "@/n";', {
      "_base/tsconfig.json": `{ "compilerOptions": { "paths": { "@/*": ["\${configDir}/_lib/*"] } } }`,
      "tsconfig.json": '{ "extends": "./_base/tsconfig.json" }',
      "_app/jsconfig.json": '{ "extends": "../_base/tsconfig.json" }',
      ...{ "_app/a.ts": 'import "@/n"', "_app/_lib/n.ts": "log(1)", "_lib/n.ts": "log(2)" },
    });
    expect(logs).toEqual([1, 2]);
  });

  test("may import any file as text", async () => {
    const code = 'import m from "./_m.js" with { type: "text" }; import s from "./_s.css" with { type: "text" };';
    const logs = await run(`${code} import n from "./_m.js"; log(m, s, n)`, {
      "_m.js": "export default 7",
      "_s.css": "a {}",
    });
    expect(logs).toEqual(["export default 7", "a {}", 7]);
  });

  test.each([
    ["log(/(?i:a)b/, async () => await 1, 'import.meta', import('/a.js'))", true],
    ["await (1)", false],
    ["try { log(import.meta.url) } catch {}", false],
    ['export * from "/a.js"', false],
  ])("%s is enclosed in a function: %s", async (code, isEnclosed) => {
    const out = await outputsOf({ "a.ts": `import "./_n.ts"; ${code}`, "_n.ts": "" }, "minify = false");
    expect(out["a.js"].startsWith("(() => {")).toBe(isEnclosed);
  });

  test("reads no environment in the browser", async () => {
    const guarded = 'log(typeof process === "undefined" ? 1 : process.env.A, "process.env.B")';
    const kit = packageOf("kit", {}, { "index.js": "log(process.env.DEBUG)" });
    const out = await outputsOf(
      {
        "a.ts": "log(process.env.NODE_ENV)",
        "b.js": "log(process.env.NODE_ENV)",
        "c.ts": `import "kit"; ${guarded}`,
        ...kit,
      },
      BUNDLE,
    );
    const logs = ["a.js", "b.js", "c.js"].flatMap((path) => logsOf(out[path]));
    expect(logs).toEqual(["production", "production", undefined, 1, "process.env.B"]);
  });

  test("follows tsconfig.json and what it extends", async () => {
    const logs = await run('import { view } from "@/view"; log(view);', {
      "tsconfig.json":
        '{ // A comment\n "extends": "base", "compilerOptions": { "paths": { "@/*": ["./_lib/*"] }, }, }',
      ...packageOf("base", {}, { "tsconfig.json": '{ "compilerOptions": { "jsxFactory": "String" } }' }),
      "_lib/view.tsx": "export const view = <b />;",
    });
    expect(logs).toEqual(["b"]);
  });
});

describe("bundle = true", () => {
  test("publishes .ts as .js, keeps exports and URLs, and holds for its own target only", async () => {
    const { out, messages } = await buildSite({
      "site.toml": `${WHOLE_FOLDER}\n[[target]]\npath = "js"\n${BUNDLE}`,
      "js/a.mts": 'import "https://example.org/x.js"; import "/js/b.js"; export { n } from "./_n.js";',
      "js/_n.ts": "export const n = 4711;",
      "js/b.js": "function global() {}",
      "js/types.d.ts": "declare const x: 1;",
      "other.js": 'import "./js/b.js";',
    });
    expect(messages).toEqual([]);
    expect(Object.keys(out)).toEqual(["js/a.js", "js/b.js", "js/types.d.ts", "other.js"]);
    expect(out["js/a.js"]).toMatch(/^import"https:\/\/example.org\/x.js";import"\/js\/b.js";.*4711.*export/);
    expect([out["js/b.js"], out["other.js"]]).toEqual(["function global(){}", 'import"./js/b.js";']);
  });

  test.each([true, false])("bundles inline modules from the file that holds them (minify = %s)", async (minify) => {
    const code = 'import { text } from "./n.js"; log(text, "#!VAR(title)")';
    const out = await outputsOf(
      {
        "deep/a.md": "# Tea",
        "_layout/base.html": `<!doctype html>#!SLOT()<script type="module">${code}</script><p>after`,
        "_layout/n.js": 'export const text = "</script><!--<script>";',
      },
      `${BUNDLE}\nlayout = "_layout/base.html"\nminify = ${minify}`,
    );
    const script = scriptIn(out["deep/a.html"]);
    expect(script).not.toMatch(/<\/?script/);
    expect(logsOf(script)).toEqual(["</script><!--<script>", "Tea"]);
    expect(out["deep/a.html"]).toContain("</script><p>after");
  });

  test("bundles a layout's module once, and gives each page its own values", async () => {
    const code = `import { same } from "./_n.js"; const keys = { "#!VAR(title)": 1 }, data = () => (#!VAR(data));
      log(same("#!VAR(title)"), \`<#!VAR(title)>\`.length, "#!VAR(title)" === "A" ? #!VAR(n) : -1, data().k, ...Object.keys(keys))`;
    const page = (title, n) => `---\ntitle: '${title}'\nn: ${n}\ndata: { k: ${n} }\n---\nText`;
    const files = { "a.md": page("A", 1), "b.md": page('"</script>`', 2), "_n.js": "export const same = (a) => a" };
    const layout = (script) => ({
      ...files,
      "_l.html": `<!doctype html>#!SLOT()<script type="module">${script}</script>`,
    });
    const config = `${BUNDLE}\nlayout = "_l.html"`;
    const out = await outputsOf(layout(code), config);
    expect(logsOf(scriptIn(out["a.html"]))).toEqual(["A", 3, 1, 1, "A"]);
    expect(logsOf(scriptIn(out["b.html"]))).toEqual(['"</script>`', 13, -1, 2, '"</script>`']);

    const stored = vi.spyOn(Store.prototype, "set");
    await outputsOf(layout('import { same } from "./_n.js"; log(same("#!VAR(title)"), #!VAR(data), #!VAR(n))'), config);
    const countOf = (query) => stored.mock.calls.filter(([name]) => name === query).length;
    expect([countOf("bundled script"), countOf("minified inline code")]).toEqual([1, 1]);
    stored.mockRestore();
  });

  test("leaves the search step's script to the browser", async () => {
    const code = 'import { search } from "../pagefind/pagefind.js"; log(search)';
    const out = await outputsOf(
      { "index.html": "<p>Tea", "js/a.js": code, "js/_b.ts": code, "c.ts": 'import "./js/_b.ts"' },
      `${BUNDLE}\nsearch = true`,
    );
    expect(out["js/a.js"]).toContain('from"../pagefind/pagefind.js"');
    expect(out["c.js"]).toContain('from"./pagefind/pagefind.js"');
  });

  test("bundles the modules of a page that ASSET publishes", async () => {
    const page = '<script type="module">import "./n.js"</script>';
    const out = await outputsOf({ "a.html": "#!ASSET(_d/b.html)", "_d/b.html": page, "_d/n.js": "log(1)" }, BUNDLE);
    expect(logsOf(scriptIn(out[out["a.html"]]))).toEqual([1]);
  });

  test("a policy's hash follows the script", async () => {
    const hashOf = (code) => createHash("sha256").update(code).digest("base64");
    const code = 'import "./_n.js";';
    const policy = `<meta http-equiv="Content-Security-Policy" content="script-src 'sha256-${hashOf(code)}'">`;
    const out = await outputsOf(
      { "a.html": `${policy}<script type="module">${code}</script>`, "_n.js": "log(1)" },
      BUNDLE,
    );
    expect(logsOf(scriptIn(out["a.html"]))).toEqual([1]);
    expect(out["a.html"]).toContain(hashOf(scriptIn(out["a.html"])));
  });

  test("URLs in imported files start from the output", async () => {
    const out = await outputsOf(
      {
        "js/deep/a.ts": 'import "../../_lib/urls.ts";',
        "page/a.html": '<script type="module">import "../_lib/urls.ts"</script>',
        "_lib/urls.ts":
          'import "./#!LINK(/far.js)"; log("#!LINK(/about.md)", "#!ASSET(a.png)", new URL("./b.png", import.meta.url));',
        ...{ "about.md": "# About", "far.js": "", "_lib/a.png": "a", "_lib/b.png": "b" },
      },
      BUNDLE,
    );
    const [a, b] = [named(out, /a\..*png/), named(out, /b\..*png/)];
    for (const [path, up] of Object.entries({ "js/deep/a.js": "../../", "page/a.html": "../" })) {
      for (const target of ["far.js", "about.html", a, b]) expect(out[path]).toContain(`${up}${target}"`);
    }
  });
});

describe("packages", () => {
  test("are found as a browser's bundler finds them", async () => {
    const logs = await run(
      'import a from "modern"; import b from "modern/sub/b"; import c from "old"; import d from "node-style"; log(a, b, ...c, d);',
      {
        ...packageOf(
          "modern",
          { exports: { ".": { node: "./no.js", browser: { import: "./a.js" } }, "./sub/*": "./lib/*.js" } },
          { "a.js": 'export default "#!VAR(a)"', "lib/b.js": "export default process.env.NODE_ENV" },
        ),
        ...packageOf(
          "old",
          { main: "main", browser: { "./server.js": "./client.js", fs: false } },
          {
            "main.js":
              'try { require("optional") } catch {} module.exports = [require("./server"), typeof require("fs").open]',
            "client.js": 'module.exports = "client"',
            "server.js": 'require("http")',
          },
        ),
        ...packageOf(
          "node-style",
          { type: "module" },
          {
            "index.js": 'import all from "./c.cjs"; export default all.default',
            "c.cjs": 'exports.__esModule = true; exports.default = "whole"',
          },
        ),
      },
    );
    expect(logs).toEqual(["#!VAR(a)", "production", "client", "undefined", "whole"]);
  });

  test("are held once if both imported and required", async () => {
    const logs = await run(
      'import { list } from "core"; import "addon"; import { kind } from "lone"; log(list.length, kind);',
      {
        ...packageOf(
          "core",
          { main: "c.js", module: "m.js" },
          { "c.js": "exports.list = []", "m.js": "export const list = []" },
        ),
        ...packageOf(
          "lone",
          { main: "c.js", module: "m.js" },
          { "c.js": "exports.kind = 0", "m.js": 'export const kind = "module"' },
        ),
        ...packageOf("addon", {}, { "index.js": 'require("core").list.push(1)' }),
      },
    );
    expect(logs).toEqual([1, "module"]);
  });

  test("lose what is not used, but keep their licences", async () => {
    const files = {
      "index.js": '/*! Kit, MIT */\nexport * from "./a.js"; export * from "./b.js"; import "./setup.js";',
      "a.js": '// SPDX-License-Identifier: ISC\n// Plain\nexport const a = "/*! text */";',
      "b.js": 'log("b"); export const b = 2;',
      "setup.js": 'log("setup");',
    };
    const kit = packageOf("kit", { sideEffects: ["setup.js", "./index.js"] }, files);
    const out = await outputsOf({ "a.ts": 'import { a } from "kit"; log(a.length)', ...kit }, BUNDLE);
    expect(logsOf(out["a.js"])).toEqual(["setup", 11]);
    expect(out["a.js"].match(/Kit, MIT|SPDX-License-Identifier: ISC|Plain|! text/g).sort()).toEqual([
      "! text",
      "Kit, MIT",
      "SPDX-License-Identifier: ISC",
    ]);
  });

  test("work behind pnpm's links, and rebuild when a link moves", async () => {
    const folder = folderWith({ "site.toml": `${BUNDLE}\n${WHOLE_FOLDER}`, "a.ts": 'import n from "top"; log(n)' });
    for (const n of [1, 2]) {
      // The two copies of `top` are alike, as they are for one version with different peers.
      const store = `node_modules/.pnpm/top_${n}/node_modules`;
      write(folder, {
        ...packageOf("top", {}, { "index.js": 'export { default } from "peer"' }, `${store}/top`),
        ...packageOf(
          "peer",
          {},
          { "index.js": `export default ${n}` },
          `node_modules/.pnpm/peer@${n}/node_modules/peer`,
        ),
      });
      link(folder, `${store}/peer`, `../../peer@${n}/node_modules/peer`);
      link(folder, "node_modules/top", `.pnpm/top_${n}/node_modules/top`);
      expect(logsOf((await buildIn(folder)).out["a.js"])).toEqual([n]);
    }
  });

  test("outside the project are read only if the config allows it", async () => {
    const folder = folderWith({
      "site.toml": `${BUNDLE}\n${WHOLE_FOLDER}`,
      "above.ts": 'import "above";',
      "linked.ts": 'import "linked";',
      "path.ts": 'import "../lib/index.js";',
      "../node_modules/above/index.js": "log(1)",
      "../lib/index.js": "log(2)",
      "../tsconfig.json": "not JSON",
      "../package.json": "not JSON",
    });
    link(folder, "node_modules/linked", "../../lib");
    expect((await buildIn(folder)).messages).toEqual([
      'above.ts:1:8: error: cannot find the module "above"',
      "linked.ts:1:8: error: node_modules/linked links to a place outside the project",
      "path.ts:1:8: error: ../lib/index.js is outside the project",
    ]);
    write(folder, { "site.toml": `${BUNDLE}\nallow = ["../node_modules", "../lib"]\n${WHOLE_FOLDER}` });
    const { out } = await buildIn(folder);
    expect(["above.js", "linked.js", "path.js"].flatMap((path) => logsOf(out[path]))).toEqual([1, 2, 2]);
  });
});

test.each([
  ["a mistake in an import", { "_n.ts": '// é\nlet s = "éé"; const = 1;' }, /^_n.ts:2:21: error: Expected identifier/],
  [
    "a mistake after macros",
    { "_n.ts": "#!EACH(n in [1, 2, 3])\nlog(#!VAR(n));\n#!END\nconst = 1;" },
    /^_n.ts:4:7: error/,
  ],
  ["a mistake in an include", { "_n.ts": "\n#!INCLUDE(_i.js)", "_i.js": "\n\nconst = 1;" }, /^_i.js:3:7: error/],
  ["a failed macro", { "_n.ts": "\nconst a = #!VAR(none);" }, /^_n.ts:2:\d+: error: .*none/],
  [
    "a missing export",
    { "_n.ts": 'import { x } from "./_x.ts"; x()', "_x.ts": "export {}" },
    /^_n.ts:1:10: .* in "_x.ts"/,
  ],
  ["a stylesheet", { "_n.ts": '\nimport "./_a.css";', "_a.css": "" }, /^_n.ts:2:8: .*cannot import the stylesheet/],
  ["an image", { "_n.ts": 'import "./_a.png";', "_a.png": "" }, /^_n.ts:1:8: .*neither a script nor JSON/],
  ["process.env", { "_n.ts": "\nlog(process.env.HOST)" }, /^_n.ts:2:5: error: a browser has no process.env.HOST/],
  ["import.meta.env", { "_n.ts": "log(import.meta.env.HOST)" }, /^_n.ts:1:5: error: .* no import.meta.env.HOST/],
  ["a part of Node", { "_n.ts": 'import "node:fs";' }, /^_n.ts:1:8: .*a part of Node/],
  ["a computed path", { "_n.ts": 'import("./_x/" + name + ".js");', "_x/a.js": "" }, /^_n.ts:1:8: .*is computed/],
  [
    "a bad package.json",
    { "_n.ts": 'import "p";', "node_modules/p/package.json": "{" },
    /^_n.ts:1:8: .*p\/package.json/,
  ],
  [
    "a bad tsconfig.json",
    { "_n.ts": "", "tsconfig.json": '{\n"extends": "./tsconfig.json" }' },
    /^tsconfig.json:2:1: .*itself/,
  ],
  ["a binary file", { "_n.ts": Buffer.from([0x47, 0, 0xff, 0]) }, /error: .*_n.ts/],
  [
    "an inline module",
    { "_n.ts": "", "b.html": '<p>\n<script type="module">\nimport "./no.js"</script>' },
    /^b.html:3:8: /,
  ],
])("%s is one error at the author's line", async (_, files, message) => {
  const { messages } = await buildSite({ "a.ts": 'import "./_n.ts";', ...files }, BUNDLE);
  expect(messages).toEqual([expect.stringMatching(message)]);
});

describe("without bundling", () => {
  /** The outputs that a script imports, at any depth. */
  function reach(out, start) {
    const reached = new Set([start]);
    for (const path of reached) {
      for (const [, url] of out[path].matchAll(/"([^"]+\.[jt]s)"/g)) reached.add(posix.join(posix.dirname(path), url));
    }
    return [...reached];
  }
  const files = {
    "a.html": '<script type="module" src="#!ASSET(_js/a.js)"></script>',
    "_js/a.js": 'import "./b.js"; import "../public.js";',
    "_js/b.js": 'import "./deep/c.min.js"; import "./b.js";',
    "_js/deep/c.min.js": 'import "../a.js"; import "./leaf.js";',
    "_js/deep/leaf.js": "log(1)",
    "public.js": "",
  };

  test("modules that import each other lead to each other, and are renamed together", async () => {
    const [before, after] = [await outputsOf(files), await outputsOf({ ...files, "_js/deep/leaf.js": "log(2)" })];
    const [old, renamed] = [before, after].map((out) => reach(out, named(out, /^assets\/a\./)));
    expect(old.toSorted()).toEqual(Object.keys(before).filter((path) => path !== "a.html"));
    expect(old).toHaveLength(5);
    expect(renamed.filter((path) => old.includes(path))).toEqual(["public.js"]);
  });

  test.each(["_a.js", "_b.js"])("a cycle may pass through ASSET, from %s", async (start) => {
    const out = await outputsOf({
      "a.html": `#!ASSET(${start})`,
      "_a.js": 'import "./#!ASSET(_b.js)";',
      "_b.js": 'import "./_a.js"; log(new URL("./_clip.ts", import.meta.url));',
      "_clip.ts": Buffer.from([0x47, 0, 0xff, 0]),
    });
    expect(reach(out, out["a.html"]).sort()).toEqual(Object.keys(out).slice(1));
    expect(Object.keys(out).map((path) => path.replace(/\.\w{10}\./, "."))).toEqual([
      "a.html",
      "assets/_a.js",
      "assets/_b.js",
      "assets/_clip.ts",
    ]);
  });

  test("many ways to one module do not multiply the work", async () => {
    const layers = Array.from({ length: 60 }, (_, n) => [
      `_${n}.js`,
      `import "./_${n + 1}.js"; import "./_${n + 2}.js";`,
    ]);
    const out = await outputsOf({ ...Object.fromEntries(layers), "a.html": "#!ASSET(_0.js) #!VAR(1)" });
    expect(Object.keys(out)).toHaveLength(61);
  });
});

test("esbuild is loaded only to bundle what the store does not have", () => {
  const folder = folderWith({
    "site.toml": WHOLE_FOLDER,
    "a.html": '<script type="module" src="#!ASSET(_plain.js)"></script>',
    "_plain.js": 'import "./_other.js";',
    "_other.js": "",
    "_a.ts": 'import "./_n.ts";',
    "_n.ts": 'log("#!VAR(1)")',
    "../spy.cjs":
      'process.on("exit", () => require("fs").writeFileSync("../loaded", Object.keys(require.cache).join()))',
  });
  function loadsEsbuild(files) {
    write(folder, files);
    expect(webby(folder, ["build"], { env: { NODE_OPTIONS: "--require ../spy.cjs" } }).status).toBe(0);
    return readFileSync(`${folder}/../loaded`, "utf8").includes("esbuild");
  }
  const script = "<script>#!INCLUDE(_a.ts)</script>";
  expect([{}, { "a.html": script }, { "a.html": `<p>${script}` }].map(loadsEsbuild)).toEqual([false, true, false]);
});

test("an incremental build equals a clean one", { tags: ["slow"] }, async () => {
  const manifest = (version, main) => JSON.stringify({ version, exports: main });
  await checkIncremental(
    {
      "site.toml": [BUNDLE, `${BUNDLE}\nvars = { v = 2 }`, ""].map((top) => `${top}\n${WHOLE_FOLDER}`),
      "a.html": [
        '<script src="#!ASSET(_a.ts)"></script>#!USE(_a.ts)#!USE(_b.ts)#!BUNDLE(js)#!ASSET(_x.js)',
        '<script type="module">import "kit"</script><script>#!INCLUDE(_a.ts)</script>',
      ],
      "b.ts": ['import "./_b";', 'import "kit";'],
      "_a.ts": ['import { n } from "kit"; import "./_b"; log(n);', 'import "alias";'],
      "_b.ts": ['import "kit"; log("#!VAR(v ?? 1)", "#!ASSET(_i.png)");', "export {}; log(2);", "const = ;"],
      "_b.js": [null, 'log("nearer")'],
      "_i.png": ["one", "two"],
      "_x.js": ['import "./_y.js";', "log(1)"],
      "_y.js": ['import "./_x.js";', 'import "./_x.js"; log(2)', null],
      "tsconfig.json": [
        '{ "compilerOptions": { "paths": { "alias": ["./_b.ts"] } } }',
        '{ "compilerOptions": { "paths": { "kit": ["./_b.ts"] } } }',
        null,
      ],
      "node_modules/kit/package.json": [manifest("1.0.0", "./one.js"), manifest("2.0.0", "./two.js"), null],
      "node_modules/kit/one.js": ["export const n = log(1);", "export const n = log(1.1);"],
      "node_modules/kit/two.js": ["export const n = log(2);", null],
    },
    { seed: 18, runs: 3 },
  );
});
