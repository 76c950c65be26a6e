// @module-tag slow
import { expect, test } from "vitest";
import { imported, refusal } from "../../support/imports.ts";

const htmlc = (files, args = []) => imported("htmlc", files, args);

test("only a file's own name decides what is a page, and all else is copied", () => {
  const copied = { ".hidden": "a", "_b.md": "# #!X(", "c.htm": "@File=x", "node_modules/d.js": "d ;", ".env": "e" };
  const pages = { "_drafts/a.html": "a", ".b.html": "b" };
  const { out, said } = htmlc({ ...copied, ...pages, "_parts/_unused.html": "x", "_broken.html": "@File=gone" });
  expect(out).toEqual({ ...copied, ...pages });
  expect(said).toMatch(/_broken.html:1:1.*no page uses/);
  expect(said).toMatch(/\.env.*is published/);
});

test("layouts wrap pages and includes, and do not chain", () => {
  const { out, sources, said } = htmlc({
    "src/a.html": "a\n  @LAYOUT= l/_box.html \n@Layout=_no.html\n@file=l/_box.html @Body @Bodyguard me@layout.org",
    "src/l/_box.html": "@Layout=_outer.html\n[@Body|@File=../../common/t.txt |@Body]",
    "src/l/_outer.html": "{@Body}",
    "common/t.txt": "t",
  });
  const text = "a\n{[@Body|t |@Body]} @Body @Bodyguard me@layout.org";
  expect(out).toEqual({ "a.html": `[${text}|t |${text}]` });
  expect(sources["pages/a.html"]).toMatch(/^---\nlayout: l\/_box.html\n---\n/);
  expect(said).toMatch(/a.html:3:1.*only the first/);
});

test("any text file can be included, and is still copied unexpanded", () => {
  const { out, minified } = htmlc({
    "a.html": "@File=b.md\n@File=c.md\n<script>@File=_code.html </script>",
    "b.md": "# b",
    "c.md": "@Layout=_l.html\n*c* @File=b.md",
    "_l.html": "(@Body)",
    "_code.html": "// note\ngo(1 <b, 2> 1)",
  });
  expect(out["a.html"]).toBe("# b\n(*c* # b)\n<script>// note\ngo(1 <b, 2> 1) </script>");
  expect(out["c.md"]).toBe("@Layout=_l.html\n*c* @File=b.md");
  expect(minified["a.html"]).toContain("<script>go(");
});

test("comments and escaped blocks", () => {
  const [start, end] = ["@StartHtmlSpecialChars", "@EndHtmlSpecialChars"];
  const { out } = htmlc({
    "a.html": `x @Comment=a=b (c\n<pre>\n ${start}\n@File=_b.html\n@Comment=c\n${end}\n</pre>${start}a)'${end}b @Comment=z`,
    "_b.html": `<b>${start}<${end}`,
  });
  expect(out["a.html"]).toBe(
    "x <!-- a=b (c -->\n<pre>\n \n&lt;b&gt;&amp;#60;\n&lt;!-- c --&gt;\n\n</pre>a)&#39;b <!-- z -->",
  );
});

test("the style path starts from the page, and only the named Sass file is compiled", () => {
  const files = { "d/a.html": "@File=../_h.html", "_h.html": "@stylepath", "css/b.scss": "$c: red;" };
  const sass = '@use "b" as *\na\n  color: $c\n';
  const { out } = htmlc({ ...files, "css/a.sass": sass, "css/a.css": "old" }, ["--style", "/css/a.sass"]);
  expect(out).toEqual({
    "d/a.html": "../css/a.css",
    "css/a.css": expect.stringContaining("a {\n  color: red;\n}"),
    "css/a.sass": sass,
    "css/b.scss": "$c: red;",
  });
  expect(htmlc(files).out["d/a.html"]).toBe("@stylepath");
});

test.each([
  ["<p>@File=_b.html</p>", [], /a.html:1:4.*_b.html<\/p> does not exist/],
  ["@Layout=_gone.html", [], /a.html:1:1.*does not exist/],
  ["@File=_b.html", [], /_b.html:1:1.*cycle/],
  ["\n@StartHtmlSpecialChars", [], /a.html:2:1.*never closed/],
  ["", ["--style", "gone.scss"], /gone.scss does not exist/],
  ["", ["--style", "a.css"], /\.scss or \.sass/],
])("refuses %j %j", (page, args, message) => {
  expect(refusal("htmlc", { "a.html": page, "_b.html": "@File=a.html" }, args)).toMatch(message);
});

test("names the directives of later versions, once for each file", () => {
  const { said } = htmlc({
    "a.html":
      '@Author=Ida\n@Global:A:B @BuildDate("y") @BuildDate @MarkdownFile=b.md\n@File=c.txt\nme@pagetitle.example @media',
    "c.txt": '@Var["x"];',
  });
  expect(said.match(/^\S+: warning: \S+/gm)).toEqual([
    "a.html:1:1: warning: @Author",
    "a.html:2:1: warning: @Global:A:B",
    "a.html:2:13: warning: @BuildDate",
    "a.html:2:40: warning: @MarkdownFile",
    "c.txt:1:1: warning: @Var",
  ]);
});
