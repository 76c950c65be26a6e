import { expect, test } from "vitest";
import { textileToHtml } from "../../../src/languages/translate/textile.ts";
import { block, hooks, markup } from "./hooks.ts";

test.each([
  [
    "blocks and phrases",
    'h2(a). Hi\n\n*b* & "c"\nd',
    '<h2 class="a">Hi</h2>\n<p><strong>b</strong> &amp; “c”<br />\nd</p>',
  ],
  ["links", '"a":b.md?c&d !e.md(f)!', '<p><a href="b.html?c&amp;d">a</a> <img src="e.html" title="f" alt="f" /></p>'],
  ["named links", '"a":b\n\n[b]/c.md', '<p><a href="/c.html">a</a></p>'],
  [
    "a placeholder is not a dimension",
    `2x4 ${markup} _${markup}${markup}_`,
    `<p>2×4 ${markup} <em>${markup}${markup}</em></p>`,
  ],
  ["inline code", `@&lt; ${markup}@`, "<p><code>&amp;lt; &lt;i&gt;&amp;amp;&lt;/i&gt;</code></p>"],
  ["a code block", `bc. ${block}`, "<pre><code>&lt;hr&gt;</code></pre>"],
  ["preformatted text", `pre. ${block}`, "<pre>&lt;hr&gt;</pre>"],
  ["block HTML is bare", `a\n\n${block}\n\nb`, `<p>a</p>\n${block}\n<p>b</p>`],
  ["block HTML splits a paragraph", `a\nb\n${block}\nc`, `<p>a<br />\nb</p>\n${block}\n<p>\nc</p>`],
  ["scripts are untouched", "<script>a < b && c</script>", "<script>a < b && c</script>"],
  ["comments are untouched", "<!-- a < b -->\n\nc", "<!-- a < b -->\n<p>c</p>"],
  ["a table of contents survives", '<toc toc_style="ul" />', '<p><toc toc_style="ul" /></p>'],
])("%s", async (_, text, html) => {
  expect(await textileToHtml(text, hooks)).toBe(`${html}\n`);
});
