import { expect, test } from "vitest";
import type { MinifyOptions } from "../../../src/languages/minify/types.ts";
import { minifyXml } from "../../../src/languages/minify/xml.ts";

const levels = { html: true, css: true, js: true, xml: true, json: true };
const run = (xml: string, options: Partial<MinifyOptions> = {}) => minifyXml(xml, { levels, ...options });
const xhtml = 'xmlns="http://www.w3.org/1999/xhtml"';

test.each([
  [
    "<?xml version='1.0'?>\n<!-- a -->\n<A  b = 'c  >' >\n  <d />\n</A >\n",
    "<?xml version='1.0'?><A b='c  >'><d/></A>",
  ],
  ["<svg> <g> <rect/> </g> <text> a <tspan/> </text> </svg>", "<svg><g><rect/></g><text> a <tspan/> </text></svg>"],
  ["<rss>\n <item>\n  <title> a  b </title>\n </item>\n</rss>", "<rss><item><title> a  b </title></item></rss>"],
  ["<a>]]<!-- b -->></a>", "<a>]]&gt;</a>"],
  [
    `<html ${xhtml}>\n<body>\n <b>a</b>\n <i>b  c</i></body>\n</html>`,
    `<html ${xhtml}><body> <b>a</b> <i>b c</i></body></html>`,
  ],
  [`<g>\n<!-- minify:off --><b  >\n<!-- c --></b><!-- minify:on -->\n</g>`, "<g><b  >\n<!-- c --></b></g>"],
])("%j is shortened", (xml, text) => {
  expect(run(xml)).toEqual({ text, notes: [] });
});

test.each([
  ["xml:space", '<a xml:space="preserve">\n <b>\n <c/>\n </b>\n</a>'],
  ["tspans on their own lines", "<svg><text>\n<tspan>a</tspan>\n<tspan>b</tspan>\n</text></svg>"],
  ["CDATA and code", "<svg><style>\n <![CDATA[ a  { } <!-- b --> ]]>\n</style><script> a  ( ) </script></svg>"],
  ["mixed content", "<a>b <c>\n<d/>\n<d/></c>\n<c/></a>"],
  ["a blank value", "<a><b>\n</b></a>"],
  ["a space between elements", "<a><b>c</b> <b>d</b></a>"],
  ["markup in a feed", "<rss><description><b>a</b>\n<b>b</b></description></rss>"],
  ["a DOCTYPE's subset", `<!DOCTYPE a [ <!-- it's ] --> <!ENTITY b "c  ]> <!-- d -->"> ]><a>&b;</a>`],
  ["XHTML's entities", `<!DOCTYPE html PUBLIC "a" "b"><html ${xhtml}><body>&nbsp;</body></html>`],
  ["pre in foreignObject", `<svg><foreignObject><pre ${xhtml}>a   <b>\n</b></pre></foreignObject></svg>`],
  ["white-space in CSS", `<div ${xhtml}><style><![CDATA[.a{white-space:pre}]]></style><p class="a">b   c</p></div>`],
  [
    "CSS after CDATA and a comment",
    `<div ${xhtml}><style>/*<![CDATA[*/p{white-space:pre}/*]]>*/</style><p>b   c</p></div>`,
  ],
  ["XML that a stylesheet shows", '<?xml-stylesheet href="a.css"?><a><b/>\n<b/></a>'],
  ["a licence", "<!--! a --><b/>"],
])("%s stays", (_, xml) => {
  expect(run(xml)).toEqual({ text: xml, notes: [] });
});

test("a linked stylesheet keeps white space", () => {
  const xml = `<p ${xhtml}>a   b</p>`;
  expect(run(xml, { spacedSelectors: ["p"] }).text).toBe(xml);
});

test("XML that is not well-formed is left, with a warning unless it is a fragment", () => {
  const text = "<a>\n <b></a>";
  const message = "XML is not well-formed: unexpected close tag";
  expect(run(text)).toEqual({ text, notes: [{ severity: "warning", message, offset: 11 }] });
  expect(run(text, { fragment: true })).toEqual({ text, notes: [] });
});

test("a fragment keeps the space between its elements", () => {
  expect(run("<tspan /> <!-- a --><tspan />\n", { fragment: true }).text).toBe("<tspan/> <tspan/>\n");
});

test("deep nesting is minified", () => {
  const { text } = run(`${"<g>\n".repeat(50_000)}b${"</g>".repeat(50_000)}`);
  expect(text === `${"<g>".repeat(50_000)}\nb${"</g>".repeat(50_000)}`).toBe(true);
});
