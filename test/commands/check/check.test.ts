import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatPlace } from "../../../src/base/diagnostic.ts";
import { check } from "../../../src/commands/check/index.ts";
import { loadProject } from "../../../src/config/project.ts";
import { buildIn, folderWith, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";

const siteWith = (files, config = "") => folderWith({ "site.toml": `${config}\n${WHOLE_FOLDER}`, ...files });

async function findingsIn(folder) {
  const { built, diagnostics } = await check(await loadProject({ project: folder }));
  expect(built, JSON.stringify(diagnostics)).toBe(true);
  return diagnostics;
}

const findings = (files, config = "") => findingsIn(siteWith(files, config));
const places = async (files, config = "") =>
  (await findings(files, config)).map((each) => `${formatPlace(each)} ${each.url}`);
const links = (urls) => urls.map((url) => `<a href="${url}">x</a>\n`).join("");

async function expectVerdicts(good, bad, files = {}, config = "") {
  const found = await findings({ ...files, "index.html": links([...good, ...bad]) }, config);
  expect(found.map(({ url }) => url)).toEqual(bad);
  return found;
}

describe("what is broken", () => {
  test("files, folders and extensionless links", async () => {
    const files = { "a.html": "", "docs/index.html": "", "img/a b.png": "", "100%.txt": "", "é.txt": "" };
    await expectVerdicts(
      ["a.html?x=1", "a", "docs", "docs/", "/docs/.", "/", "", "?q", "img/a%20b.png", "img\\a b.png", "100%.txt"]
        .concat(["%C3%A9.txt", "docs/%2e%2e/a.html", "/docs/../a.html"])
        .concat(["mailto:a@b.c", "//x.test/a", "https://x.test/", "data:,a", "javascript:f()", "http://["]),
      ["A.html", "a/", "img", "img/", "a.html/b", "../a.html", "/../docs/", "%00"],
      files,
    );
  });

  test("the other Unicode form is only a warning", async () => {
    const folder = siteWith({ "index.html": links(["e%CC%81.txt"]), "é.txt": "" });
    expect(await findingsIn(folder)).toMatchObject([{ severity: "warning", kind: "form", line: 1 }]);
    expect(webby(folder, ["check"]).status).toBe(0);
  });

  test("anchors", async () => {
    const files = {
      "a.html": '<p id="é">x</p><a name="old"></a><input name="field"><!-- <p id="gone"> -->',
      "i.svg": '<svg xmlns="http://www.w3.org/2000/svg"><g id="icon"/></svg>',
      "d.pdf": "",
    };
    await expectVerdicts(
      [
        "#",
        "#Top",
        "#!/r",
        "#/r",
        "#:~:text=a",
        "a#old:~:text=a",
        "a.html#%C3%A9",
        "a.html?q#é",
        "d.pdf#page=2",
      ].concat(["i.svg#icon", "i.svg#svgView(viewBox(0,0,1,1))"]),
      ["#old", "a.html#Old", "a.html#field", "a.html#gone", "a.html#no:~:text=a", "i.svg#no"],
      files,
    );
  });

  test("a site under a path", async () => {
    const found = await expectVerdicts(
      ["/blog", "/blog/a.html", "../blog/a.html", "https://x.test/blog/a", "https://x.test/b", "https://x.test/blogs"],
      ["/a.html", "../b", "https://x.test/blog/no", "//x.test/blog/a.html#no"],
      { "a.html": "" },
      'url = "https://x.test/blog/"',
    );
    expect(found[0]).toMatchObject({ kind: "outside", hint: "did you mean /blog/a.html?" });
  });

  test("<base>", async () => {
    const files = {
      "a.html": `<base href="img/">\n${links(["i.png", "a.html"])}`,
      "b.html": `<base href="https://x.test/">${links(["no", "/no"])}`,
      "img/i.png": "",
    };
    expect(await places(files)).toEqual(["a.html:3:10 a.html"]);
  });

  test("_redirects", async () => {
    const _redirects = "# /note /\n/old/ /\n/news/* /n/:splat 302\n/u/:id/x /\n/gone / 410\n/* /404.html 404\n";
    await expectVerdicts(["old", "/old/#a", "news", "news/a/b", "u/1/x"], ["note", "u/1", "gone"], { _redirects });
  });

  test("_redirects: a rule mends only the links that it would answer", async () => {
    const _redirects = `http://example.org/* https://example.org/:splat 301!
      https://www.example.org/* https://example.org/:splat 301!
      https://example.org/full /
      /* /index.html 302 Country=au
      /store id=:id / 301
      /shop kind=tea / 301
      /noted / 301 # gave 404 before
      /twice /noted
      /dead /nowhere.html
      /loop /loop`;
    const [good, bad] = [
      ["full", "store?id=1", "noted", "twice"],
      ["nope.html", "shop?kind=cake", "dead", "loop"],
    ];
    await expectVerdicts(good, bad, { _redirects }, 'url = "https://example.org/"');
  });

  test("_redirects: an app's one page stands in for pages only", async () => {
    const files = {
      _redirects: "/gone / 410\n/* /index.html 200",
      "index.html": `${links(["cart", "u/a.b", "gone", "c.pdf", "d.html"])}<img src="a.png">`,
    };
    expect((await findings(files)).map(({ url }) => url)).toEqual(["gone", "c.pdf", "d.html", "a.png"]);
  });

  test("a page that ends in .htm answers without its ending, as under serve", async () => {
    await expectVerdicts(["old"], ["new"], { "old.htm": "" });
  });

  test("files on the author's computer", async () => {
    const files = {
      "a.md": "![](file:///Users/me/a%20b.png)\n\n![](C:\\Users\\me\\c.png)\n\n[d](mailto:d@example.org)",
    };
    expect(await findings(files)).toMatchObject([
      { kind: "local", line: 1 },
      { kind: "local", line: 3 },
    ]);
  });

  test("pictures that browsers cannot show, by their bytes", async () => {
    const heic = "\0\0\0\x18ftypheic\0\0\0\0mif1heic";
    const files = {
      "index.html": `<img src="a.jpg"><img src="b.tif"><img src="c.avif"><a href="d.heic"></a>
        <picture><source srcset="d.heic" type="image/heic"><img src="c.avif"></picture>`,
      ...{ "a.jpg": heic, "b.tif": "II*\0", "c.avif": "\0\0\0\x18ftypmif1\0\0\0\0mif1avif", "d.heic": heic },
    };
    expect((await findings(files)).map(({ message }) => message)).toEqual([
      "a.jpg is a HEIC file, which most browsers cannot show",
      "b.tif is a TIFF file, which most browsers cannot show",
    ]);
  });

  test("the user's files in the output folder count, and webby's stale ones do not", async () => {
    const index = links(["kept.html#a", "kept.html#b", "stale.html"]);
    const folder = siteWith({ "index.html": index, "stale.html": "" });
    await buildIn(folder);
    write(folder, { "webby/kept.html": '<p id="a">' });
    rmSync(join(folder, "stale.html"));
    expect((await findingsIn(folder)).map(({ url }) => url)).toEqual(["kept.html#b", "stale.html"]);
  });

  test("a copied page in an undeclared encoding", async () => {
    const folder = folderWith({
      "site.toml": `${WHOLE_FOLDER}mode = "copy"`,
      "a.html": Buffer.from("\xe9\r\n<img src=no.png>", "latin1"),
    });
    expect(await findingsIn(folder)).toMatchObject([{ path: "a.html", line: 2, column: 10 }]);
  });
});

describe("where it is reported", () => {
  test("every kind of URL, and none in comments, scripts or code", async () => {
    const html = [
      '<!-- <img src="1"> --><script>f("<img src=1>")</script><code>&lt;img src="1"&gt;</code>',
      '<img src="1" srcset="2 1x, 3 2x">',
      "<video poster=4 style='background:url(5)'></video>",
      '<meta http-equiv="refresh" content="0; url=6">',
      "<style>/* url(7) */ a{background:url('7')}</style>",
      '<a href="8?a&amp;b">x</a>',
    ].join("\n");
    const files = {
      "a.html": html,
      "b.css": '@import "9.css";\n/* url(10) */a{fill:url(#x);background:url(10)}',
      "c.svg": '<?xml-stylesheet href="11"?>\n<svg xmlns="http://www.w3.org/2000/svg"><use href="#12"/></svg>',
    };
    expect(await places(files)).toEqual([
      ...["2:11 1", "2:22 2", "2:28 3", "3:15 4", "3:39 5", "4:44 6", "5:39 7", "6:10 8?a&b"].map((x) => `a.html:${x}`),
      ...["b.css:1:10 9.css", "b.css:2:44 10", "c.svg:1:24 11", "c.svg:2:52 #12"],
    ]);
  });

  test("never at a part of a longer URL", async () => {
    const files = { "index.html": links(["img/a.png", "a.png.txt", "a.png"]), "img/a.png": "", "a.png.txt": "" };
    expect(await places(files)).toEqual(["index.html:3:10 a.png"]);
  });

  test("Markdown, but not its code", async () => {
    const text =
      "`[a](no)`\n\n```\n[a](no)\n```\n\n    [a](no)\n\n[a](no) ![b](<é 1.png>) [c][r]\n[d](b.md#x)\n\n[r]: n_(1)";
    expect(await places({ "a.md": text, "b.md": "# B" })).toEqual([
      "a.md:9:5 no",
      "a.md:9:15 é 1.png",
      "a.md:10:5 b.md#x",
      "a.md:12:6 n_(1)",
    ]);
  });

  test("Gemtext, Textile and Sass", async () => {
    const files = {
      "a.gmi": "=> no x",
      "b.textile": '"x":no.',
      "c.scss": '@use "p";',
      "_p.scss": "// url(no)\na{background:url(no)}",
    };
    expect(await places(files)).toEqual(["_p.scss:2:18 no", "a.gmi:1:4 no", "b.textile:1:5 no"]);
  });

  test("once for a layout", async () => {
    const files = { "_l.html": `${links(["no"])}#!SLOT()`, "a.md": "a", "b/c.md": "[c](no)" };
    expect(await findings(files, 'layout = "_l.html"')).toMatchObject([
      { path: "_l.html", outputs: ["a.html", "b/c.html"], message: expect.stringContaining("a.html and 1 more") },
      { path: "b/c.md", outputs: ["b/c.html"] },
    ]);
  });

  test("through clean_urls", async () => {
    const files = { "d/a.html": links(["../i.png", "i.png", "b.html#no", "b.html"]), "d/b.html": "", "i.png": "" };
    expect(await findings(files, "clean_urls = true")).toMatchObject([
      { line: 2, url: "i.png", hint: "did you mean ../i.png?" },
      { line: 3, url: "b.html#no" },
    ]);
  });

  test("once for a post that another page shows", async () => {
    const files = {
      "index.html": '#!EACH(post in pages("/p/**"))#!RAW(post.content)#!END',
      "p/a/x.md": "![i](i.png)",
      "p/b/x.md": "![i](i.png)",
      "p/b/i.png": "",
    };
    expect(await findings(files)).toMatchObject([{ path: "p/a/x.md", outputs: ["index.html", "p/a/x.html"] }]);
  });

  test("once for a post whose excerpt or field another page shows", async () => {
    const files = {
      "index.html": '#!EACH(post in pages("/p"))#!RAW(post.excerpt)<img src="#!VAR(post.image)">#!END',
      "p/x.md": '---\nimage: /i.png\n---\n[a](no) [b](#no) [c](#!VAR(site.root)gone/)\n\n<img src="#!VAR(image)">',
    };
    const outputs = ["p/x.html", "index.html"];
    expect(await findings(files)).toMatchObject(
      ["/gone/", "/i.png", "no", "#no"].map((url) => ({ path: "p/x.md", url, outputs })),
    );
  });

  test("in a bundled stylesheet", async () => {
    const files = {
      "index.html": '#!USE(_css/a.css)<link rel="stylesheet" href="#!BUNDLE(css)">',
      "_css/a.css": "a{background:url(img/no.png)}",
    };
    expect(await places(files)).toEqual(["_css/a.css:1:18 img/no.png"]);
  });

  test("at a value that a macro prints, else at the page", async () => {
    const files = { "a.html": '---\nimage: no.png\n---\n<img src="#!VAR(image)"><img src="x/#!VAR(image)">' };
    expect(await findings(files)).toMatchObject([
      { path: "a.html", message: "x/no.png is broken: the site has no x/no.png (in the built a.html)" },
      { path: "a.html", line: 2, column: 8 },
    ]);
  });
});

test("suggests the nearest file or anchor", async () => {
  const files = { "about.html": '<p id="team">', "img/logo.png": "", "docs/index.html": "" };
  const bad = ["About.html", "abuot.html", "logo.png", "/img/logo.jpg", "dcos/", "about.html#teem", "zebra.html"];
  expect((await expectVerdicts([], bad, files)).map(({ hint }) => hint?.replace("did you mean ", ""))).toEqual([
    "about.html? Letter case matters on most servers",
    ...["about.html?", "img/logo.png?", "/img/logo.png?", "docs/?", "#team?", undefined],
  ]);
});

describe("the command", () => {
  test("prints frames and a summary, and leaves the output folder alone", () => {
    const folder = siteWith({ "index.html": links(["no", "/"]) });
    expect(webby(folder, ["check"])).toEqual({
      status: 1,
      stdout: "",
      stderr: [
        "index.html:1:10: error: no is broken: the site has no no",
        '  1 | <a href="no">x</a>',
        "    |          ^",
        "Checked 2 links in 1 file: 1 broken link\n",
      ].join("\n"),
    });
    expect(existsSync(join(folder, "webby"))).toBe(false);
  });

  test("--json and --drafts", () => {
    const folder = siteWith({ "index.html": links(["d.html"]), "d.md": "---\ndraft: true\n---\nd" });
    const reportOf = (...flags) => JSON.parse(webby(folder, ["check", "--json", ...flags]).stdout);
    expect(reportOf("--drafts")).toMatchObject({ ok: true, checked: { files: 2, links: 1 }, diagnostics: [] });
    expect(reportOf()).toMatchObject({ ok: false, diagnostics: [{ kind: "file", url: "d.html", line: 1 }] });
  });

  test("a build that fails is not checked", () => {
    const { status, stderr } = webby(siteWith({ "index.html": `#!INCLUDE(no.html)${links(["x"])}` }), ["check"]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^index.html:1:1: error: no.html does not exist.*with 1 error; no link was checked\n$/s);
  });
});
