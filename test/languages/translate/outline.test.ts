import { expect, test } from "vitest";
import { hasToc, outline } from "../../../src/languages/translate/outline.ts";
import { transformMiddle } from "../../../src/template/text/placeholders.ts";
import { buildSite, WHOLE_FOLDER } from "../../support/sites.ts";

const num = (number: string) => `<span class="heading-num">${number}</span>`;
const item = (id: string, text: string, below = "") => `<li><a href="#${id}">${text}</a>${below}</li>`;

test("numbers headings and lists them", () => {
  expect(outline('<toc class="n" x="y" numbering_start="3" /><h2>A &amp; B</h2><h3 id="c"><em>C</em></h3>')).toBe(
    `<ol class="n" start="3">${item("h3", "A &amp; B", `<ol>${item("c", "C")}</ol>`)}</ol>` +
      `<h2 id="h3">${num("3")}A &amp; B</h2><h3 id="c">${num("3.1")}<em>C</em></h3>`,
  );
});

test("keeps to the range, and opens one list for skipped levels", () => {
  const toc = '<toc numbering="OFF" toc_range="H2 - h4" toc_style=ul/>';
  expect(outline(`<h1>T</h1><h2>A</h2>${toc}<h4>B</h4><h3>C</h3><h5>D</h5><h2></h2>`)).toBe(
    '<h1>T</h1><h2 id="h1">A</h2>' +
      `<ul>${item("h1", "A", `<ul>${item("h1_1_1", "B")}${item("h1_2", "C")}</ul>`)}${item("h2", "")}</ul>` +
      '<h4 id="h1_1_1">B</h4><h3 id="h1_2">C</h3><h5>D</h5><h2 id="h2"></h2>',
  );
});

test("numbers without a tag, and fills an empty id", () => {
  expect(outline('<H2 class=a>A</H2><h2 id="">B</h2><h2 id>C')).toBe(
    `<H2 class=a id="h1">${num("1")}A</H2><h2 id="h2">${num("2")}B</h2><h2 id="h3">${num("3")}C`,
  );
});

test("may start at 0", () => {
  expect(outline("<toc numbering_start=0></toc><h1>A</h1><h2>B</h2>")).toContain(`<h2 id="h0_1">${num("0.1")}B`);
});

test.each([
  ["<toc />a<toc />", "a<toc />"],
  ["<p>\n<toc></toc> </p>a", "a"],
  ["<p>a <toc/></p>", "<p>a </p>"],
])("with no headings %j becomes %j", (html, result) => {
  expect(hasToc(html)).toBe(true);
  expect(outline(html)).toBe(result);
});

test("tags in comments, scripts and attributes are text", () => {
  const html = '<!-- <toc /><h1>A</h1> --><script>"<toc /><h1>"</script><a title="<toc />"><toc-list>';
  expect(hasToc(html)).toBe(false);
  expect(outline(html)).toBe(html);
});

test.each(['toc_style="dl"', 'toc_range="h4-h2"', 'toc_range="2"', 'numbering_start="x"'])("refuses %s", (setting) => {
  const snippet = `<toc ${setting} />`;
  const message = setting.replace("=", " cannot be ");
  expect(() => outline(`a${snippet}`)).toThrow(expect.objectContaining({ message, offset: 1, snippet }));
});

test("a heading above the first joins the top level, with a warning at its source", async () => {
  const { out, messages } = await buildSite({
    "site.toml": `minify = false\nlayout = "_l.html"\n${WHOLE_FOLDER}`,
    "_l.html": "<toc />#!SLOT()",
    "a.md": "### Too large\n\nLarge\n\n## *Large*\n\n### Last",
  });
  expect(messages).toEqual([expect.stringMatching(/a\.md:5.*out of order/s)]);
  expect(out["a.html"]).toContain(
    item("too-large", "Too large") + item("large", "Large", `<ol>${item("last", "Last")}</ol>`),
  );
  expect(out["a.html"]).toContain(`${num("2.1")}Last`);
});

test("a heading that is only a picture is listed, and gives the title, by its alt text", async () => {
  const { out } = await buildSite({ "a.md": "<toc />\n\n## ![Fern & Co](https://a.example/f.png)" });
  expect(out["a.html"]).toContain("<title>Fern &amp; Co</title>");
  expect(out["a.html"]).toMatch(/<a href=#h1>Fern &(?:amp;)? Co<\/a>/);
});

test("leaves out the hidden heading of Markdown's footnotes", () => {
  const footnotes = '<h2 id="footnote-label" class="sr-only">Footnotes</h2>';
  expect(outline(`<toc /><h3>A</h3>${footnotes}`)).toBe(
    `<ol>${item("h1", "A")}</ol><h3 id="h1">${num("1")}A</h3>${footnotes}`,
  );
});

test("the pieces around a toc stay apart, so that pages can share a minified layout", async () => {
  const [title, body] = ["Tea", '<h2 id="a">A</h2>'].map((text) => ({ kind: "finished", text }));
  const toc = { kind: "markup", text: '<toc numbering="off" />' };
  expect(await transformMiddle([title, toc, body], outline)).toEqual([
    title,
    { kind: "markup", text: `<ol>${item("a", "A")}</ol>` },
    body,
  ]);
});
