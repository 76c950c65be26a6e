import { expect, test } from "vitest";
import { gemtextToHtml } from "../../../src/languages/translate/gemtext.ts";
import { block, hooks, markup } from "./hooks.ts";

test.each([
  ["each line is a paragraph, escaped", "<b>one\r\ntwo & *x*\r\n", "<p>&lt;b&gt;one</p>\n<p>two &amp; *x*</p>\n"],
  ["nothing gives nothing", "", ""],
  ["three levels of heading", "#a\n##\tb\n### c\n#### d", "<h1>a</h1>\n<h2>b</h2>\n<h3>c</h3>\n<h3># d</h3>\n"],
  ["a link with a label", "=>\ta.gmi?b&c \t A <b> ", '<p><a href="a.html?b&amp;c">A &lt;b&gt;</a></p>\n'],
  ["a link without one", "=>a.gmi", '<p><a href="a.html">a.gmi</a></p>\n'],
  ["an arrow alone is text", "=>", "<p>=&gt;</p>\n"],
  ["items share a list", "* a\n* b\n\n* c", "<ul>\n<li>a</li>\n<li>b</li>\n</ul>\n<ul>\n<li>c</li>\n</ul>\n"],
  ["a marker must start its line", "*a\n * b\n # c", "<p>*a</p>\n<p> * b</p>\n<p> # c</p>\n"],
  ["quoted lines share a quote", ">a\n>\n> b", "<blockquote>\n<p>a</p>\n<p>b</p>\n</blockquote>\n"],
  ["further blank lines are kept", "a\n\nb\n\n\nc", "<p>a</p>\n<p>b</p>\n<br />\n<p>c</p>\n"],
  ["preformatted text", "```\n# a\n\n  * <b>\n``` ignored\nc", "<pre># a\n\n  * &lt;b&gt;</pre>\n<p>c</p>\n"],
  ["alt text", '``` A "cat"\n=^.^=\n```', '<pre role="figure" aria-label="A &quot;cat&quot;">=^.^=</pre>\n'],
  ["an unclosed block that starts blank", "```\n\na\n", "<pre>\n\na</pre>\n"],
  ["block HTML is bare", `* a\n  ${block}`, `<ul>\n<li>a</li>\n</ul>\n${block}\n`],
  ["code shows results", `\`\`\`\n${block}\n${markup}`, "<pre>&lt;hr&gt;\n&lt;i&gt;&amp;amp;&lt;/i&gt;</pre>\n"],
])("%s", (_, text, html) => {
  expect(gemtextToHtml(text, hooks)).toBe(html);
});
