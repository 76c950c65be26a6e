import { expect, test } from "vitest";
import { buildSite, outputsOf } from "../support/sites.ts";

const clean = {
  "site.toml": '# Café\nlayout = "_l.html"\n[vars]\nname = "Zoë"\n\n[[target]]\npath = "."\n',
  "_l.html": "<!doctype html>\n<meta charset=utf-8>\n<title>#!VAR(title) #!VAR(name)</title>\n#!SLOT()\n",
  "a.md":
    "---\ntitle: Café\n---\n#!EACH(x in [load('_d.json'), load('_d.yaml'), load('_d.toml')])\n- #!VAR(x.a)\n#!END\n\n```\né\n  b\n```\n",
  "_d.json": '{\n"a": "é"\n}\n',
  "_d.yaml": "a: |\n  é\n  b\n",
  "_d.toml": 'a = """\né\nb"""\n',
  "s.scss": '@use "v";\na { content: v.$a }\n',
  "_v.scss": '$a: "é";\n',
};
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["UTF-16", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16 with the big end first", (text) => utf16(`\ufeff${text}`).swap16()],
  ["UTF-16 without a mark", utf16],
])("files saved with %s give the same site", async (_, save) => {
  const saved = Object.fromEntries(Object.entries(clean).map(([path, text]) => [path, save(text)]));
  expect(await outputsOf(saved)).toEqual(await outputsOf(clean));
});

const latin1 = (text) => Buffer.from(text, "latin1");

test.each([
  ["a.html", latin1('<meta charset="windows-1252"><p>\xe9\x80'), "", "<meta charset=utf-8><p>é€"],
  [
    "a.html",
    latin1('<meta http-equiv="Content-Type" content="text/html; charset=Shift_JIS">\x93\xfa'),
    "",
    '<meta http-equiv=Content-Type content="text/html; charset=utf-8">日',
  ],
  ["a.css", latin1('@charset "iso-8859-1";a{content:"\xe9"}'), "", '@charset "utf-8";a{content:"é"}'],
  [
    "a.svg",
    latin1('<?xml version="1.0" encoding="latin1"?><svg>\xe9</svg>'),
    "",
    '<?xml version="1.0" encoding="utf-8"?><svg>é</svg>',
  ],
  ["a.html", latin1("<p>\xe9"), 'encoding = "windows-1252"', "\ufeff<p>é"],
  ["a.html", "<p>é", 'encoding = "windows-1252"', "<p>é"],
  ["a.html", "\ufeff<p>é", "", "\ufeff<p>é"],
  ["a.html", "\ufeff<p>e", "", "<p>e"],
  ["A.CSS", "a { top: 0 }", "", "a{top:0}"],
])("%s (case %#) comes out as UTF-8 that says so", async (path, content, config, expected) => {
  expect(await outputsOf({ [path]: content }, config)).toEqual({ [path]: expected });
});

test("a legacy file that does not say what it is gets an error at its line", async () => {
  const { messages, report } = await buildSite({ "a.html": "#!INCLUDE(_b.md)", "_b.md": latin1("ok\r\nCaf\xe9") });
  expect([messages, report.diagnostics[0].hint]).toEqual([
    [expect.stringMatching(/^_b.md:2:4: error: /)],
    expect.stringContaining("encoding"),
  ]);
});

test("paths may have backslashes", async () => {
  const files = {
    "site.toml": "[[target]]\npath = 's\\a.html'\noutput = 'x\\y.html'",
    "s/a.html": "#!INCLUDE(d\\b.html)",
    "s/d/b.html": "b",
  };
  expect(await outputsOf(files)).toEqual({ "x/y.html": "b" });
});

test.each([
  ["euc-kr", "\x8c\x63", "똠"],
  ["gbk", "\xa2\xe3\x81\x30\x84\x36", "€¥"],
  ["big5", "\x88\x62", "\u00ca\u0304"],
  ["iso-8859-16", "\xba", "ș"],
])("%s is read as a browser reads it", async (label, bytes, text) => {
  const out = await outputsOf({ "a.html": latin1(`<meta charset="${label}"><p>${bytes}`) });
  expect(out).toEqual({ "a.html": `<meta charset=utf-8><p>${text}` });
});

test.each([
  ["_b.html", "#!INCLUDE(_b.html)", "\n\x93\xfa\xff"],
  ["_b.txt", "#!INCLUDE_RAW(_b.txt)", "\n\x93\xfa\xff"],
  ["_b.yaml", '#!VAR(load("_b.yaml"))', "\n\x93\xfa\xff"],
  ["_b.scss", '@use "b";', 'a { b: "\\\n\x93\xfa\xff" }'],
])("invalid bytes in %s get a warning at their place, and the site builds", async (path, text, bytes) => {
  const files = { [path.endsWith("scss") ? "a.scss" : "a.html"]: text, [path]: latin1(bytes) };
  const { messages, out } = await buildSite(files, 'encoding = "shift_jis"');
  expect(messages).toEqual([`${path}:2:2: warning: these bytes are not valid shift_jis, so they become \ufffd`]);
  expect(Object.keys(out)).toHaveLength(1);
});

test("U+FFFD itself is valid", async () => {
  expect(await outputsOf({ "a.html": utf16("\ufeff<p>\ufffd") })).toEqual({ "a.html": "\ufeff<p>\ufffd" });
});
