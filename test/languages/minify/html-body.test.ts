import fc from "fast-check";
import { expect, test } from "vitest";
import { minifyBody, readBody } from "../../../src/languages/minify/html/body.ts";
import { findChange, sameRendering } from "../../../src/languages/minify/html/check.ts";
import { parsePage } from "../../../src/languages/minify/html/parse.ts";
import { spacedNodes } from "../../../src/languages/minify/html/spaced.ts";

const levels = { html: true, css: false, js: false, xml: true, json: true };
const around = ["html", "body", "div", "x-y"].map((nodeName) => ({ nodeName, attrs: [] }));
const selectors = [".kept", "li b", "td"];
const slot = { around, selectors, scripted: [] };
const treeOf = (body) => parsePage(`<!doctype html><div><x-y>${body}<i> after </i></x-y></div> end`, false).root;

const names =
  `p p div span b a i em pre code ul ol li li dl dd dt table table tbody tr tr td td th caption colgroup col h1
  h2 button object ruby rt svg g math mi textarea iframe x-y x-z br hr img details summary select form script`.split(
    /\s+/,
  );
const name = fc.constantFrom(...names);
const attributes = fc.constantFrom(
  ...[
    "",
    "",
    "",
    "",
    "/",
    " /",
    ' class="kept"',
    " CLASS='a b' ",
    ' href="/a/"',
    ' a="b"/',
    " a=b /",
    ' a=""',
    " a/ =b",
  ],
  ...[' a="b" c', ' a="x&amp;y"', ' class="k&#101;pt"', ' style="white-space:pre"', ' a="b"c="d"', " a= "],
);
const text = fc.constantFrom(
  ...["a", " ", "\n", "\n\n", "a  b", " \t c\n", "&am", "p;", "<", "</", "\r", "水\n", "\0", "&#10;", "\f "],
  ...["<!-- c -->", "<!-- c -->", "<!-->", "<!--! d -->", "<!--a--!>", "<![CDATA[ a  b ]]>"],
);
const start = fc.tuple(name, attributes).map(([tag, rest]) => `<${tag}${rest}>`);
const end = fc.tuple(name, fc.constantFrom("", "", " ")).map(([tag, rest]) => `</${tag}${rest}>`);
const { soup } = fc.letrec((tie) => ({
  soup: fc.array(tie("part"), { maxLength: 4 }).map((parts) => parts.join("")),
  part: fc.oneof(
    { maxDepth: 4 },
    { arbitrary: text, weight: 6 },
    start,
    end,
    {
      arbitrary: fc
        .tuple(name, attributes, tie("soup"))
        .map(([tag, rest, inner]) => `<${tag}${rest}>${inner}</${tag}>`),
      weight: 5,
    },
    fc
      .tuple(fc.constantFrom("table tr td", "ul li", "dl dd", "table caption", "svg g"), tie("soup"), tie("soup"))
      .map(([tags, a, b]) => {
        const [first, last] = [tags.split(" ")[0], tags.split(" ").at(-1)];
        return `<${tags.replaceAll(" ", "> <")}>${a}<${last}>${b}</${first}>`;
      }),
  ),
}));

/** Most soup is refused. This nests deeper, and leaves out only some end tags. */
const nested = fc
  .array(
    fc.tuple(
      name,
      fc.constantFrom("", "", ' class="kept"'),
      fc.constantFrom("", "", " ", "a\n b", "<!-- -->"),
      fc.nat(4),
    ),
    {
      minLength: 2,
      maxLength: 5,
    },
  )
  .map((levels) =>
    levels.reduceRight(
      (inner, [tag, rest, words, ends]) => `<${tag}${rest}>${words}${inner}${ends ? `</${tag}>` : ""}${words}`,
      "",
    ),
  );

const outlineOf = (node) =>
  node.attrs || node.childNodes
    ? `<${node.nodeName.toLowerCase()}>${node.childNodes.map(outlineOf).join("")}</>`
    : node.value.replace(/[^ab水]/g, "");

test("a body that is not refused keeps parse5's tree", async () => {
  const bodies = fc.sample(fc.oneof(soup, nested), { seed: 26, numRuns: Number(process.env.RUNS ?? 12_000) });
  let changed = 0;
  for (const body of bodies) {
    const { text, isRefused } = await minifyBody(body, slot, { levels });
    if (isRefused) continue;
    if (text !== body) changed++;
    const before = treeOf(body);
    const likeness = sameRendering({ spaced: spacedNodes(before, { levels, spacedSelectors: selectors }) });
    expect(findChange(before, treeOf(text), likeness), JSON.stringify([body, text])).toBeUndefined();
    // An entity is text to the one and a character to the other.
    if (body.includes("&")) continue;
    const ours = readBody(`${body}<i> after </i>`, slot).root.childNodes[0].childNodes[0].childNodes[0];
    expect(outlineOf(ours), JSON.stringify(body)).toBe(outlineOf(before.childNodes[1].childNodes[1].childNodes[0]));
  }
  expect(changed).toBeGreaterThan(bodies.length / 20);
});

test.each([
  ['<p class="a" >x  <!-- c -->\ny<br /></p >', "<p class=a>x y<br></p>"],
  ["<ul>\n <li>a\n <li><b> c\n</b></ul>", "<ul> <li>a <li><b> c\n</b></ul>"],
  ['<svg><path d="M0" /></svg><pre> a  b</pre>', "<svg><path d=M0 /></svg><pre> a  b</pre>"],
])("%j is minified", async (body, text) => {
  expect(await minifyBody(body, slot, { levels })).toEqual({ text, notes: [] });
});

test.each([
  "<div>",
  "</div>",
  "<b><p>a</b></p>",
  "<table>a<!-- -->b</table>",
  "<pre><!-- -->\n</pre>",
  "<p>&am<!---->p;</p>",
])("%j is refused", async (body) => expect((await minifyBody(body, slot, { levels })).isRefused).toBe(true));
