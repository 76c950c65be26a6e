import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { minifyHtml } from "../../../src/languages/minify/html.ts";
import type { MinifyOptions } from "../../../src/languages/minify/types.ts";
import { linkedCode } from "../../../src/template/text/minify.ts";

const levels = { html: true, css: true, js: true, xml: true, json: true };
const run = (html: string, options: Partial<MinifyOptions> = {}) => minifyHtml(html, { levels, ...options });
const minify = async (html: string, options?: Partial<MinifyOptions>) => (await run(html, options)).text;

test("a page loses its comments, quotes and spare white space", async () => {
  const page = `<!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <title>A   title</title>
      </head>
      <body>
        <p  class="a" >one <!-- note --> two</p >
        <p>three</p>
      </body>
    </html>
  `;
  expect(await run(page)).toEqual({
    text: "<!DOCTYPE html><html lang=en><head><meta charset=utf-8><title>A title</title></head><body><p class=a>one two</p> <p>three</p></body></html>",
    notes: [],
  });
});

describe("what html-minifier-terser gets wrong", () => {
  test.each([
    ["spaces around custom elements", "<p>a <x-y>b</x-y> c <output>d</output> e</p>"],
    ["spaces around tspan", "<svg><text>a <tspan>b</tspan> c</text></svg>"],
    ["spaces between list items", "<ul> <li>a</li> <li>b</li> </ul>"],
    ["a bare <", "<p>1 < 2 and I <3 tea</p>"],
    ["omitted end tags", "<div><p>a<pre>b</pre></div>"],
    ["/> in MathML", "<math><mspace width=2em /><mi>b</mi></math>"],
    ["a default attribute", "<input type=text checked=checked><form method=get></form>"],
    ["markup in textarea", "<textarea><!-- a --><B  >b</i></textarea>"],
    ["markup in title", '<title><!-- a --><b class="c"></title>'],
    ["= in an unquoted value", "<a href=/find?q=tea>a</a>"],
    ["a nested table with tfoot", "<table><tbody><tr><td><table><tfoot><tr><td>a</table></td></tr></tbody></table>"],
    ["misnested tags", "<b>a<i>b</b>c</i></p>d"],
    ["a viewport separated by spaces", '<meta name=viewport content="width=device-width initial-scale=1.0">'],
    ["white space in values", '<img class=" a  b" srcset="a.png 1x,  b.png 2x">'],
    ["columns", "<table><col span=2><tr><td>a</table>"],
    ["no-break spaces", "<p>\u00a07\u00a0\u00a0kg\u00a0</p>"],
    ["a line break between East Asian characters", "<p>日本\n語</p>"],
    [
      "data scripts",
      '<script type=text/template><p>a   b<!-- c --></script><script type=importmap>{ "a": 1 }</script>',
    ],
    ["what is no handler", '<x-y once="a + b"></x-y>'],
  ])("%s", async (_, html) => {
    expect(await minify(`\n${html}<!-- note -->\n`)).toBe(html);
  });

  test.each([
    ['<script src="a.js" defer></script>', "<script src=a.js defer></script>"],
    ['<input checked type="radio" disabled>', "<input checked type=radio disabled>"],
  ])("the bare attributes in %s need no fallback", async (html, text) => {
    expect(await run(html)).toEqual({ text, notes: [] });
  });

  test("only the tag at fault falls back, with a note", async () => {
    expect(await run('<p id="a"><a  href=/find?q=tea  id="b">c</a>')).toEqual({
      text: '<p id=a><a href=/find?q=tea id="b">c</a>',
      notes: [{ severity: "note", message: expect.stringContaining("<a> tag got the plain pass"), offset: 10 }],
    });
  });
});

describe("comments", () => {
  test.each([
    "<!--! licence -->",
    '<!--#include virtual="a" -->',
    "<!--[if IE]> <p>a</p> <![endif]-->",
    "<!--[if !IE]><!--><p>a</p><!--<![endif]-->",
    "<!--[if !IE]>--><p>a</p><!--<![endif]-->",
    "<![if !IE]><p>a</p><![endif]>",
    "<?php  echo 1 ?>",
    '<?php $a->b("c  d"); // e\n f() ?>',
    '<a href="<?= $a["b"] ?>" id="c">',
    "<!-- ko if: a --><p>a</p><!-- /ko -->",
  ])("%s stays", async (html) => {
    expect(await minify(html)).toBe(html);
  });

  test("the space beside a server-side include stays", async () => {
    expect(await minify("<body><!--#echo --> a <!--#echo --></body>")).toBe(
      "<body><!--#echo --> a <!--#echo --></body>",
    );
  });

  test.each(["<p>&am<!-- a -->p;", "<p><<!-- a -->b>", "<pre><!-- a -->\nb</pre>"])(
    "%j keeps an empty one",
    async (html) => {
      const { text, notes } = await run(html);
      expect(text).toBe(html.replace(" a ", ""));
      expect(notes).toMatchObject([{ severity: "note", message: expect.stringContaining("only emptied") }]);
    },
  );

  test.each([
    ["<!-- minify:off -->", "<!-- minify:on -->"],
    ["<!-- htmlmin:ignore -->", "<!-- htmlmin:ignore -->"],
  ])("%s exempts a region", async (off, on) => {
    const region = '<p  id="a">b   c<!-- d --></p><script> let e = 1 </script>';
    expect(await minify(`<p>a  b</p>${off}${region}${on}<p>c  d</p>`)).toBe(`<p>a b</p>${region}<p>c d</p>`);
  });
});

describe("fragments", () => {
  test.each([
    ["<body>    <p  >hello!</p></body>", "<body><p>hello!</p></body>"],
    ["\n<p>a</p>\n", "<p>a</p>"],
    ["\n <b>a</b>\n ", " <b>a</b> "],
    ["<main>\n  a\n", "<main> a "],
    ["a  </main>  b", "a </main> b"],
    ["<td  >a  b</td>\n<td>c</td>", "<td>a b</td> <td>c</td>"],
    ["<p>a</p><td style=white-space:pre>b  c", "<p>a</p><td style=white-space:pre>b  c"],
    ["a   b</pre>  c", "a   b</pre> c"],
    ['<path  d="M0 0"/><linearGradient id="a" />', '<path d="M0 0"/><linearGradient id=a />'],
    ["<script> if (a) { ", "<script> if (a) { "],
    ['<a title="a   b', '<a title="a   b'],
    ["<!-- a  b", "<!-- a  b"],
    ["<!doctype html>\n<body>\n<p>Dear  ", "<!doctype html><body><p>Dear "],
  ])("%j", async (html, expected) => {
    expect(await minify(html, { fragment: true })).toBe(expected);
  });
});

describe("inline styles and scripts", () => {
  test.each([
    [
      "<style>@layer a { b { margin: 1px; & c { top: 2px } } }</style>",
      "<style>@layer a{b{margin:1px;& c{top:2px}}}</style>",
    ],
    ['<p style="font-family: &quot;A B&quot;; top: 3px">', `<p style='font-family:"A B";top:3px'>`],
    [`<p style="content: '&rarr;' ">`, /^<p style=.content:.&#8594;..>$/],
    ['<p onclick="return a &amp;&amp; b ;">', /^<p onclick="return a&(amp;)?&(amp;)?b;?">$/],
    ["<script> var a = 1 ; </script>", /^<script>var a=1;?<\/script>$/],
    ["<script type=module> await a( ) ; </script>", /^<script type=module>await a\(\);?<\/script>$/],
    ["<script>\n//<![CDATA[\nvar a = 1\n//]]>\n</script>", /^<script>var a=1;?<\/script>$/],
    ['<script> a = "<\\/script>" </script>', /^<script>a="<\\\/script>";?<\/script>$/],
    ['<style> a { content: "<\\/style>" } </style>', '<style>a{content:"<\\/style>"}</style>'],
    ["<svg><style> a > b { top: 1px } </style></svg>", "<svg><style>a>b{top:1px}</style></svg>"],
    [
      "<svg><style><![CDATA[ a { top: 1px } ]]></style></svg>",
      "<svg><style><![CDATA[ a { top: 1px } ]]></style></svg>",
    ],
    ["<style><![CDATA[ a { top: 1px } ]]></style>", /CDATA\[\s*a\s*\{\s*top:\s*1px/],
  ])("%s", async (html, expected) => {
    const text = await minify(html);
    expect(text).toEqual(typeof expected === "string" ? expected : expect.stringMatching(expected));
  });

  test("only the code that a security policy names keeps its bytes", async () => {
    const hash = createHash("sha256").update(" a( ) ").digest("base64");
    const meta = `<meta http-equiv=Content-Security-Policy content="script-src 'sha256-${hash}'">`;
    const text = await minify(`${meta}<script> a( ) </script><style> b { top: 1px } </style>`);
    expect(text).toBe(`${meta}<script> a( ) </script><style>b{top:1px}</style>`);
  });

  test("each follows its own level", async () => {
    const [style, script] = ["<style> a { top: 1px } </style>", "<script> a( ) </script>"];
    expect(await minify(`${style} ${script}`, { levels: { ...levels, css: false, js: false } })).toBe(style + script);
    expect(await minify(`<p  >${style}`, { levels: { ...levels, html: false } })).toBe(
      "<p  ><style>a{top:1px}</style>",
    );
  });

  test.each(["\n", "\r\n"])("a syntax error is a warning at its place, on each page, with %j", async (newline) => {
    for (const before of ["", "<p>another page"]) {
      const html = `${before}<script>${newline}a()${newline}b(])${newline}</script>`;
      expect((await run(html)).notes).toMatchObject([{ severity: "warning", offset: html.indexOf("]") }]);
    }
  });
});

test.each([true, "max"] as const)("placeholders come through in place at level %s", async (html) => {
  const page = '<title>wby0q1z</title><a href="wby0q2z" title="wby0q3=z">wby0q5z</a>';
  expect(await minify(page, { levels: { ...levels, html } })).toBe(page.replace('"wby0q2z"', "wby0q2z"));
});

describe('"max"', () => {
  const max = { levels: { ...levels, html: "max" } } as const;

  test("drops optional tags, default attributes and space between blocks", async () => {
    const page = '<html><body><ul>\n<li>a</li>\n<li><input type="text" hidden="until-found"></li>\n</ul></body></html>';
    expect(await run(page, max)).toEqual({ text: "<ul><li>a<li><input hidden=until-found></ul>", notes: [] });
  });

  test.each([
    "<div style=white-space:pre> a  <b> b </b></div>",
    "<textarea><!-- a --><B></textarea>",
    '<meta name=viewport content="width=device-width initial-scale=1">',
    "<a href=/find?q=tea>keep0q0z</a>",
    "<!--! licence --><svg><path d=M0 /></svg>",
  ])("keeps %s", async (html) => {
    expect(await minify(`${html}<div> c </div>`, max)).toBe(`${html}<div>c</div>`);
  });

  test("falls back where the library would change the elements", async () => {
    const { text, notes } = await run("<b>a<i>b</b>c</i>  d", max);
    expect(text).toBe("<b>a<i>b</b>c</i> d");
    expect(notes.at(-1)?.message).toContain("default level");
  });
});

test("deep nesting is left as it is, with a note", async () => {
  const html = "<div> ".repeat(100_000);
  const notes = [{ severity: "note", message: "left as it is: its elements nest more than 512 deep", offset: 0 }];
  expect(await run(html)).toEqual({ text: html, notes });
});

test("megabytes of markup, data and white space are minified", async () => {
  const [data, space] = ["A".repeat(2_000_000), " ".repeat(500_000)];
  const text = await minify(`<img src="${data}"${space}>${space}${"<p >a  b</p>".repeat(50_000)}`);
  expect(text === `<img src="${data}"> ${"<p>a b</p>".repeat(50_000)}`).toBe(true);
});

test.each([
  ['<LINK href="a.css?b&amp;c" REL="alternate stylesheet"><link rel=icon href=d.png>', ["a.css?b&c"]],
  ["<link title='>' rel=preload as=style href=a.css>", ["a.css"]],
  ['<style>@import "a.css"; @import url(b.css);</style><style>@import "c.css";</style>', ["a.css", "b.css", "c.css"]],
  ['<base href="/b/"><link rel=stylesheet href=a.css>', ["a.css", "/b/a.css"]],
  ['<?xml-stylesheet type="text/css" href="a.css"?>', ["a.css"]],
])("linkedCode(%s)", (html, urls) => {
  expect(linkedCode(html)).toEqual(urls);
});

test("tags that are written alike each get their style minified, and each their note", async () => {
  const twice = (tag) => run(`${tag}a</p>${tag}b</p>`);
  expect(await twice('<p style="color: #ff0000;">')).toMatchObject({
    text: "<p style=color:red>a</p><p style=color:red>b</p>",
    notes: [],
  });
  expect((await twice('<p onclick="a(">')).notes).toHaveLength(2);
});
