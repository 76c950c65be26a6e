import { expect, test } from "vitest";
import { convertContent, lineOf } from "../../../src/commands/import/wordpress/content.ts";

function convert(content, more = {}) {
  const notes = [];
  const around = { pictures: () => [], block() {}, follow: (url) => url, note: (note) => notes.push(note), ...more };
  return { html: convertContent(content, around).replace(/(?<=>)\n+|\n+(?=<|$)/g, ""), notes };
}

test.each([
  ["one\r\ntwo\r\n \r\nthree", "<p>one<br>two</p><p>three</p>"],
  ["one<br />\ntwo\n<em>three</em>", "<p>one<br>two<br><em>three</em></p>"],
  ["<h2>A</h2>\ntext\n<ul>\n<li>b</li>\n</ul>\nend", "<h2>A</h2><p>text</p><ul><li>b</li></ul><p>end</p>"],
  ["<blockquote>a\n\nb</blockquote>", "<blockquote><p>a</p><p>b</p></blockquote>"],
  ["<div>a</div><div>b\n\nc</div><p>d\n\ne</p>", "<div>a</div><div><p>b</p><p>c</p></div><p>d</p><p>e</p>"],
  ['<pre>a\n\n\n"b" -- http://c.example</pre>d', '<pre>a\n\n\n"b" -- http://c.example</pre><p>d</p>'],
  ["<script>a\n\n'b'</script>", "<script>a\n\n'b'</script>"],
  ["a <select>\n<option>b</option>\n</select>", "<p>a <select><option>b</option></select></p>"],
  ["<b>a\n\nb", "<p><b>a</b></p><b><p>b</p></b>"],
  ["</div></main>a<div>b", "<p>a</p><div>b</div>"],
  ["1 < 2 & <3", "<p>1 &lt; 2 &amp; &lt;3</p>"],
  [`"It's <em>'so'</em>," in the '90s...`, "<p>“It’s <em>‘so’</em>,” in the ’90s…</p>"],
  [`a -- b - c--d --- 9" 6' 2x4 "No. 1" 0x10`, "<p>a — b – c–d — 9″ 6′ 2×4 “No. 1” 0x10</p>"],
  [`<code>"a"</code>'s <a title="'t'">"b"</a>`, `<p><code>"a"</code>’s <a title="'t'">“b”</a></p>`],
  ["(http://a.example/b--c_(d)).", '<p>(<a href="http://a.example/b--c_(d)">http://a.example/b--c_(d)</a>).</p>'],
  ['<a href="/x">www.a.example</a>', '<p><a href="/x">www.a.example</a></p>'],
  ["a\n\n<!--more-->\n\nb<!--nextpage-->c", "<p>a</p><p>b</p><p>c</p>"],
  ['<!-- wp:paragraph {"a":1} -->\n<p>a\nb</p>\n<!-- /wp:paragraph -->', "<p>a\nb</p>"],
  ["<!-- wp:shortcode -->\n[x]\n<!-- /wp:shortcode -->", "<p>[x]</p>"],
  [
    '[caption align="alignleft" width="90"]<a href="a"><img src="b"></a> It\'s <i>c</i>[/caption]',
    '<figure class="wp-caption alignleft" style="width: 90px"><a href="a"><img src="b"></a><figcaption>It’s <i>c</i></figcaption></figure>',
  ],
  [
    '[caption caption="Old"]<img src="b">[/caption]',
    '<figure class="wp-caption alignnone"><img src="b"><figcaption>Old</figcaption></figure>',
  ],
  ["[[gallery]] <code>[caption]a[/caption]</code>", "<p>[gallery] <code>[caption]a[/caption]</code></p>"],
  ['[code]if (a<b) "c"[/code]', '<pre><code>if (a&lt;b) "c"</code></pre>'],
  ["[audio=a.mp3]", '<p><audio controls="" preload="none" src="a.mp3"></audio></p>'],
  ["[audio a.mp3]", '<p><audio controls="" preload="none" src="a.mp3"></audio></p>'],
])("%j", (content, html) => {
  expect(convert(content).html).toBe(html);
});

test("other shortcodes stay as they were written, and are noted", () => {
  expect(convert('[form to="a--b"] [Sic] [1] [gallery]')).toEqual({
    html: '<p>[form to="a--b"] [Sic] [1] [gallery]</p>',
    notes: ["the shortcode [form] is left as text", "the shortcode [gallery] is left as text"],
  });
});

test("so are those with a value straight after the name, or a digit in front", () => {
  const { html, notes } = convert('[youtube=http://v.example/?v=1] [vimeo="a--b"] [500px id=1] [2nd]');
  expect(html).toContain('[vimeo="a--b"]');
  expect(notes).toEqual(["youtube", "vimeo", "500px"].map((name) => `the shortcode [${name}] is left as text`));
});

test("a reusable block is put in place, even one that names itself", () => {
  const use = '<!-- wp:block {"ref":7} /-->';
  expect(convert(use, { block: () => `<p>Again</p>${use}` }).html).toBe("<p>Again</p>");
});

test("footnotes come from the post's data", () => {
  const { html } = convert("<!-- wp:footnotes /-->", { footnotes: '[{"id":"n","content":"Note"}]' });
  expect(html).toContain('<li id="n">Note <a href="#n-link"');
});

test("a title is plain text", () => {
  expect(lineOf("<em>Ann's</em> &lt;b&gt; &amp; more")).toBe("Ann’s <b> & more");
});

test("a group's background image is noted", () => {
  const group = '<!-- wp:group {"style":{"background":{"backgroundImage":{"url":"a.png"}}}} --><div></div>';
  expect(convert(group).notes).toEqual(["blocks' background images are left out"]);
});
