import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { parse } from "parse5";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { compile } from "../../src/index.ts";
import { folderWith, outputsOf } from "../support/sites.ts";

const tricky = [
  ..."<>&\"'`\\*_[]()#|$={}/;- \n\t",
  "&amp;",
  "</script>",
  "</style>",
  "<!--",
  "-->",
  "]]>",
  "*/",
  "${",
  "#!BASE64(x)",
  "wby0q0z",
  "\u2028",
];
const values = fc.string({
  unit: fc.oneof(fc.constantFrom(...tricky), fc.string({ unit: "grapheme", maxLength: 1 })),
  maxLength: 8,
});

function* nodesOf(node) {
  yield node;
  for (const child of node.childNodes ?? []) yield* nodesOf(child);
}
const element = (html, name) => [...nodesOf(parse(html))].find(({ nodeName }) => nodeName === name);
const textIn = (name) => (html) => [...nodesOf(element(html, name))].map(({ value = "" }) => value).join("");
const attribute = (name, key) => (html) => element(html, name).attrs.find((each) => each.name === key).value;
const run = (code) => runInNewContext(`${code}\n;out`);
const unescapeCss = (css) =>
  css.replace(
    /\\([\da-f]{1,6}) ?|\\(.)/gis,
    (_, hex, plain) => plain ?? String.fromCodePoint(Number.parseInt(hex, 16)),
  );

function inXml(event) {
  return (xml) => {
    let text = "";
    const parser = new SaxesParser();
    parser.on(event, (found) => {
      text += found.value ?? found;
    });
    parser.write(xml).close();
    return text;
  };
}

test.each([
  ["html", "<p>[#!VAR(v)]</p>", textIn("p")],
  ["html", "<title>[#!VAR(v)]</title>", textIn("title")],
  ["html", "<textarea>[#!VAR(v)]</textarea>", textIn("textarea")],
  ["html", "<!-- #!VAR(v) --><p>[#!VAR(v)]", textIn("body")],
  ["html", '<a title="[#!VAR(v)]">', attribute("a", "title")],
  ["html", "<a title='[#!VAR(v)]'>", attribute("a", "title")],
  ["html", "<a title=[#!VAR(v)] id=a>", attribute("a", "title")],
  ["html", "<a title=#!VAR(v) id=a>", (html) => `[${attribute("a", "title")(html)}]`],
  ["html", '<a title="#!VAR(v)"><br/>', (html) => `[${attribute("a", "title")(html)}]`],
  ["html", '#!SET(c)[#!VAR(v)]#!END<a title="#!SLOT(c)">', attribute("a", "title")],
  ["html", '<iframe srcdoc="<p>[#!VAR(v)]"></iframe>', (html) => textIn("p")(attribute("iframe", "srcdoc")(html))],
  ["html", "<a onclick=\"out = '[#!VAR(v)]'\">", (html) => run(attribute("a", "onclick")(html))],
  ["html", '<script>out = "[#!VAR(v)]"</script>', (html) => run(textIn("script")(html))],
  ["html", "<script>out = `[#!VAR(v)]`</script>", (html) => run(textIn("script")(html))],
  ["html", "<script>out = '[' + #!VAR(v | json) + ']'</script>", (html) => run(textIn("script")(html))],
  ["html", '<script type="application/ld+json">"[#!VAR(v)]"</script>', (html) => JSON.parse(textIn("script")(html))],
  [
    "html",
    '<style>a::after { content: "[#!VAR(v)]" }</style>',
    (html) => unescapeCss(/"(.*)"/s.exec(textIn("style")(html))[1]),
  ],
  ["js", "/* #!VAR(v) */ // #!VAR(v)\nout = '[#!VAR(v)]'", run],
  ["js", "/[/\"]'/.test(4 / 2); out = '[' + #!VAR(v | json) + ']'", run],
  ["js", ["out = `[$", "{{ a: `` }.a + #!VAR(v | json)}]`"].join(""), run],
  ["json", '{"a": "[#!VAR(v)]"}', (json) => JSON.parse(json).a],
  ["json", '{"a": #!VAR([v])}', (json) => `[${JSON.parse(json).a[0]}]`],
  ["xml", "<a>[#!VAR(v)]</a>", inXml("text")],
  ["xml", '<a b="[#!VAR(v)]"/>', inXml("attribute")],
  ["xml", "<a><![CDATA[[#!VAR(v)] ]]></a>", (xml) => inXml("cdata")(xml).slice(0, -1)],
  ["md", "\\[#!VAR(v)\\]", textIn("p")],
  ["md", "## \\[#!VAR(v)\\]", textIn("h2")],
  ["md", "|a|\n|-|\n|`[#!VAR(v)]`|", (html) => textIn("code")(html)],
  ["md", "```\n[#!VAR(v)]\n```", (html) => textIn("code")(html).slice(0, -1)],
  ["md", '[a](b "[#!VAR(v)]")', attribute("a", "title")],
  ["md", "[a](#!VAR(v))", (html) => `[${attribute("a", "href")(html)}]`],
  ["gmi", "[#!VAR(v)]", textIn("p")],
])("in %s, %j reads back as the value", async (ending, contents, read) => {
  const folder = folderWith();
  const property = fc.asyncProperty(values, fc.boolean(), async (v, minify) => {
    const { text } = await compile(`${folder}/a.${ending}`, { contents, vars: { v }, minify });
    // Outside `pre`, a browser shows any run of white space alike.
    const tidy = (words) =>
      contents.includes("|`") || (minify && /<p>|<title>|^(?:\\|##|\[#)/.test(contents))
        ? words.replace(/[ \t\n]+/g, " ")
        : words;
    expect(tidy(read(text))).toBe(tidy(`[${v}]`));
  });
  await fc.assert(property, { seed: 5, numRuns: 150 });
});

test("outside a CSS string, a value may be any one value but cannot end its declaration", async () => {
  const vars = { font: '"Open Sans", serif', bad: "red; } b { top: 0" };
  const out = await outputsOf({ "a.css": "a { font-family: #!VAR(font); color: #!VAR(bad) }" }, "minify = false", {
    vars,
  });
  expect(out["a.css"]).toBe('a { font-family: "Open Sans", serif; color: red\\3b  \\7d  b \\7b  top: 0 }');
});

test("Sass does not run a value in a string", async () => {
  expect(await outputsOf({ "a.scss": 'a { content: "#!VAR(v)" }' }, "", { vars: { v: "#{1 + 1}" } })).toEqual({
    "a.css": 'a{content:"#{1 + 1}"}',
  });
});

test("the comments password cannot be printed", async () => {
  process.env.WEBBY_COMMENTS_PASSWORD = "secret";
  const out = await outputsOf({ "a.html": "#!VAR(env.WEBBY_COMMENTS_PASSWORD ?? 'none')" });
  delete process.env.WEBBY_COMMENTS_PASSWORD;
  expect(out["a.html"]).toBe("none");
});

test("a value stays text in a string of a javascript: URL", async () => {
  const v = 'O\'Brien "100%27" \\\n';
  const page = `<a href="javascript:String('#!VAR(v)')">a</a><area href="javascript:#!VAR(code)">`;
  const html = (await outputsOf({ "a.html": page }, "", { vars: { v, code: "f('a')" } }))["a.html"];
  const script = (name) => decodeURIComponent(element(html, name).attrs[0].value.slice("javascript:".length));
  expect(runInNewContext(script("a"))).toBe(v);
  expect(script("area")).toBe("f('a')");
});

test.each(["marked", "satteri"])("a value stays whole in a fence's title on %s", async (engine) => {
  const v = 'The "a" {1} file';
  const files = { "a.md": '```js title="#!VAR(v)"\nb\n```', "b.md": "```#!VAR(info)\nb\n```" };
  const out = await outputsOf(files, `markdown.engine = "${engine}"`, { vars: { v, info: "js title=b.js" } });
  expect(element(out["a.html"], "figcaption").childNodes[0].value).toBe(v);
  expect(out["a.html"]).not.toContain("<mark");
  expect(out["b.html"]).toContain("<figcaption>b.js<");
});
