import { expect, test } from "vitest";
import { firstParagraph, plainText, titleIn } from "../../src/markup/text.ts";

test.each([
  [' A\n <em title=">">b</em>c<!-- d --> &amp;lt; 1 < 2 ', "A bc &lt; 1 < 2"],
  ["<p>a</p><p>b<br>c&nbsp;d</p>", "a b c\u00a0d"],
  ["a<script>b</script><style>c</style><math><mi>d</mi><annotation>e</annotation></math>", "ad"],
  ['a<sup><a href="#b" data-footnote-ref>1</a></sup> <a href=c>c</a> <a class="heading-link" href="#a">#</a>', "a c"],
])("plainText(%j)", (html, text) => {
  expect(plainText(html)).toBe(text);
});

test.each([
  ["<!-- <h1>a</h1> --><H2 class=b>c <i>d</i></H2><h3>e</h3>", "c d"],
  ["<h3>a</h3><h1>b</h1><h1>c</h1>", "b"],
  ["<h1></h1><h2>a</h2>", "a"],
  ["<header>a</header>", undefined],
])("titleIn(%j)", (html, title) => {
  expect(titleIn(html)).toBe(title);
});

test.each([
  ['<pre>a</pre><!-- <p>b</p> --><p class="c">d <b>e</b></p><p>f</p>', '<p class="c">d <b>e</b></p>'],
  ["<p>a<p>b</p>", "<p>a</p>"],
  ["<p>a", "<p>a</p>"],
  ["a</p>", undefined],
  [
    '<p>a<sup><a href="#b" data-footnote-ref>1</a></sup> m<sup><a href=c>2</a></sup></p>',
    "<p>a m<sup><a href=c>2</a></sup></p>",
  ],
  ['<div><p class="markdown-alert-title">Note</p><p>a</p></div>', "<p>a</p>"],
  ["<ul><li>a</ul><section data-footnotes><ol><li><p>b</p></ol></section>", undefined],
])("firstParagraph(%j)", (html, paragraph) => {
  expect(firstParagraph(html)).toBe(paragraph);
});
