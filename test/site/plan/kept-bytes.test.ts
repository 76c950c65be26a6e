import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { buildIn, folderWith, outputsOf, WHOLE_FOLDER, write } from "../../support/sites.ts";

describe("a host's files", () => {
  test("keep their names and bytes, and are in no sitemap", async () => {
    const files = {
      "google0a1b2c3d4e5f6a7b.html": "google-site-verification: google0a1b2c3d4e5f6a7b.html",
      "yandex_0a1b2c3d4e5f6a7b.html": "<html>\n  <body>Verification</body>\n</html>\n",
      "BingSiteAuth.xml": "<users>\n  <user>A</user>\n</users>\n",
      "_routes.json": '{ "version": 1 }\n',
      "_worker.js": "export default { fetch() {} };\n",
      "b/_worker.js/_part.js": "export const a = 1 + 1;\n",
      "robots.txt": "# caf\ufffd\r\nDisallow: /#!/\r\n",
    };
    const config = 'url = "https://example.org/"\nsitemap = true\nclean_urls = true\nlayout = "_l.html"';
    const out = await outputsOf({ ...files, "_l.html": "<main>#!SLOT()</main>", "google-maps.html": "" }, config);
    expect(out).toMatchObject(files);
    expect(out["sitemap.xml"].match(/(?<=<loc>).*?(?=<)/g)).toEqual(["https://example.org/google-maps/"]);
  });

  test.each(["robots.txt", "_redirects", "_headers", ".htaccess"])("run their macros: %s", async (name) => {
    expect(await outputsOf({ [name]: "/#!VAR(to)  /b\n" }, 'vars.to = "a&b"')).toEqual({ [name]: "/a&b  /b\n" });
  });
});

describe("a file that an integrity names", () => {
  const [css, js] = [".a { top : 0px }\n.unused { top : 0px }\n", "go( 1 + 1 );\n"];
  const hashOf = (text, kind) => `${kind}-${createHash(kind).update(text).digest("base64")}`;
  const page = `<link rel=stylesheet href=a.css integrity="${hashOf(css, "sha256")}"><script src=a.js integrity="${hashOf(js, "sha384")}"></script><p class=a>`;

  test.each(["", "purge = true"])("keeps its bytes while a page names it, with %j", async (config) => {
    const folder = folderWith({ "site.toml": `${config}\n${WHOLE_FOLDER}`, "a.html": "", "a.css": css, "a.js": js });
    const minified = (await buildIn(folder)).out;
    expect(minified["a.js"]).not.toBe(js);
    write(folder, { "a.html": page });
    expect(await buildIn(folder)).toMatchObject({ messages: [], out: { "a.css": css, "a.js": js } });
    write(folder, { "a.html": "" });
    expect((await buildIn(folder)).out).toEqual(minified);
  });

  test("keeps its bytes for a page that is only copied", async () => {
    const config = '[[target]]\npath = "a.html"\nmode = "copy"';
    expect(await outputsOf({ "a.html": page, "a.js": js }, config)).toMatchObject({ "a.js": js });
  });

  test("keeps its bytes if it is JSON", async () => {
    const json = '{ "a": 1 }';
    const link = `<link rel=preload as=fetch href=a.json integrity="${hashOf(json, "sha256")}">`;
    expect((await outputsOf({ "a.html": link, "a.json": json }))["a.json"]).toBe(json);
  });

  test("still has its picture with an underscore published", async () => {
    const sheet = "a { background: url(_p.png) }";
    const link = `<link rel=stylesheet href=a.css integrity="${hashOf(sheet, "sha256")}">`;
    expect(await outputsOf({ "a.html": link, "a.css": sheet, "_p.png": "x" })).toHaveProperty(["_p.png"]);
  });

  test("keeps its bytes as an asset", async () => {
    const out = await outputsOf({ "a.html": page.replace("a.js", '"#!ASSET(_a.js)"'), "_a.js": js });
    expect(out[/assets\/.*?\.js/.exec(out["a.html"])[0]]).toBe(js);
  });

  test("is still minified if the hash is that of the built file", async () => {
    const link = `<link rel=stylesheet href=a.css integrity="${hashOf("a{top:0}", "sha512")}">`;
    expect((await outputsOf({ "a.html": link, "a.css": "a { top: 0 }" }))["a.css"]).toBe("a{top:0}");
  });
});

test("a value adds no line to a host's file", async () => {
  const out = await outputsOf({ _headers: "/*\n  X-A: #!VAR(a)\n" }, 'vars.a = "b\\r\\n  X-C: d"');
  expect(out._headers).toBe("/*\n  X-A: b   X-C: d\n");
});
