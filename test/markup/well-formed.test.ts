import fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { toWellFormed } from "../../src/markup/well-formed.ts";

test.each([
  ["<BR><img src=a.png alt><hr />", '<br/><img src="a.png" alt=""/><hr />'],
  [`<a b=1 b="2" @c="3" d='<"'e="&copy=1">f</A>`, `<a b="1" d='&lt;"' e="&amp;copy=1">f</a>`],
  [
    "&nbsp;&copy &#x41;&#0;&amp;&nope; a & b < c ]]>",
    "&#160;&#169; &#x41;&#65533;&amp;&amp;nope; a &amp; b &lt; c ]]&gt;",
  ],
  ["<p>a<p>b<ul><li>c<ol><li>d</ol><li>e</ul>", "<p>a</p><p>b</p><ul><li>c<ol><li>d</li></ol></li><li>e</li></ul>"],
  [
    "<table><tr><td><p>a<td>b<tr><th>c</table>",
    "<table><tr><td><p>a</p></td><td>b</td></tr><tr><th>c</th></tr></table>",
  ],
  ["<b>a<i>b</b>c</i>", "<b>a<i>b</i></b>c"],
  ['<script>a<b && "<p>&lt;"</script>', '<script>a&lt;b &amp;&amp; "&lt;p>&amp;lt;"</script>'],
  ["<style>a { & b {} }</style>", "<style>a { &amp; b {} }</style>"],
  ["<!-- a -- b --->", "<!-- a - - b - -->"],
  ['<?xml version="1.0"?><!doctype html><g/>', "<g/>"],
  ['<use xlink:href="#a"/>', '<use xlink:href="#a" xmlns:xlink="http://www.w3.org/1999/xlink"/>'],
])("%s is repaired", (html, xml) => {
  expect(toWellFormed(`<x>${html}</x>`)).toBe(`<x>${xml}</x>`);
});

test.each([
  "<link>https://example.org/?a&amp;b</link><source><id/></source>",
  "<p><div>a</div></p>",
  `<a\n  b = '/"'  c="&#x3e;" ></a >`,
  "<style>/*<![CDATA[*/ a > b { & c {} } /*]]>*/</style><script>a &lt; b</script><script/>",
  '<script><![CDATA[ "</script>" ]]></script>',
  "<?a <b> ?><![CDATA[ <br> & ]]><é:ü>&own;</é:ü>",
])("%s keeps its bytes, also beside what needs repair", (xml) => {
  const wrap = (more: string) => `<?xml version="1.0"?>\n<!DOCTYPE x [<!ENTITY own "a">]>\n<x>${more}${xml}</x>\n`;
  expect(toWellFormed(wrap(""))).toBe(wrap(""));
  expect(toWellFormed(wrap("<link rel=a>"))).toBe(wrap('<link rel="a"/>'));
});

test("any soup of markup becomes well-formed", () => {
  const parts = `<p> </p> <li> <br> </br> <b </B> > /> <script> </script> <!-- --> - <![CDATA[ ]]> ] & &lt; &#1; &copy
    < <! <?a ?> <?xml <!doctype = " ' a \u0001 \ud800 :`.split(/\s+/);
  const soup = fc.array(fc.constantFrom(...parts, " ", " "), { maxLength: 20, size: "max" });
  const property = fc.property(soup, (pieces) => {
    const xml = toWellFormed(`<x>${pieces.join("")}</x>`);
    expect(() => new SaxesParser().write(xml).close(), xml).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
