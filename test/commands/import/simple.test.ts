// @module-tag slow
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is how simple writes a key
import { expect, test } from "vitest";
import { imported, refusal, stripped } from "../../support/imports.ts";

const inSrc = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text]));

function convert(files) {
  const { out, sources, said } = imported("simple", inSrc(files));
  return { out: stripped(out), exact: out, sources, said };
}

const parts = {
  "components/Box.component.html": "<div><slot>none (${n}</slot></div>",
  "components/Tag.html": "<b>${t}</b>",
  "components/Ui/Dot.html": "<i>.</i>",
};
const page = (text, more) => convert({ ...parts, ...more, "pages/a.html": text }).out["a.html"];
const markdown = (...blocks) => page(`<markdown>\n${blocks.join("\n\n").replace(/^/gm, "    ")}\n</markdown>`);

test("components stay tags, with children and fallbacks", () => {
  const text = '<Box n="1"><Box n="2">${n}</Box></Box><Box n="3" /><Ui:Dot /><!--\n<Gone />\n--><slot></slot>';
  const { out, sources } = convert({ ...parts, "pages/a.html": text });
  expect(sources["pages/a.html"]).toBe(text);
  expect(out["a.html"]).toBe("<div><div>${n}</div></div><div>none (3</div><i>.</i><!--<Gone />--><slot></slot>");
});

test("nothing is inherited, and every slot is filled", () => {
  const outer = '<Tag /><Box n="">${layout}${content}<slot></slot></Box><slot>x</slot>${title}${a.b}';
  const text = '<h1>H</h1><Tag t="1" /><Outer t="2" layout="L" content="C" a.b="!">k</Outer>';
  expect(page(text, { "components/Outer.html": outer })).toBe("<h1>H</h1><b>1</b><b>${t}</b><div>LCk</div>k${title}!");
});

test("props keep their markup, and tags work in props, scripts and titles", () => {
  expect(page(`<Tag t="&lt;a&gt; #!END \\" /><Tag t='<Tag t="in" />, <markdown>*m*</markdown>x' />`)).toBe(
    "<b>&lt;a&gt; #!END \\</b><b><b>in</b>, <p><em>m</em></p>x</b>",
  );
  expect(page('<title><Ui:Dot /></title><script>let a = `<Box n="">${b}</Box>`</script>List<Thing>')).toBe(
    "<title><i>.</i></title><script>let a = `<div>${b}</div>`</script>List<Thing>",
  );
});

test("templates repeat, in all three spellings", () => {
  const more = {
    "templates/T.html": "${a}${b};",
    "data/T.data.json": JSON.stringify([{ a: "<u>1</u>", b: "${a}" }, { a: '<Tag t="2" />' }]),
    "data/T.json": "not read",
  };
  expect(page("<-{T} /><-Template{T}/><::Template{T} />", more)).toBe("<u>1</u>${a};<b>2</b>${b};".repeat(3));
});

test("in Markdown a component is read as an HTML tag would be", () => {
  expect(markdown('<Tag t="*1*" />', 'a <Box n="">*b*</Box>', '<Box n="">*c*</Box>')).toBe(
    "<b>*1*</b><p>a <div><em>b</em></div></p><p><div><em>c</em></div></p>",
  );
  expect(markdown('<Box n="">\n*raw* <Ui:Dot />\n</Box>', '<Box n="">', "# H", "</Box>")).toMatch(
    /^<div> ?\*raw\* <i>\.<\/i> ?<\/div><div><h1>H<\/h1><\/div>$/,
  );
  expect(markdown("`<Gone />` <Ui:Dot /> <A_b /> <-{T} />", "```\n<Gone />\n```")).toBe(
    "<p><code>&lt;Gone /&gt;</code> &lt;Ui:Dot /&gt; &lt;A_b /&gt; &lt;-{T} /&gt;</p><pre><code>&lt;Gone /&gt;</code></pre>",
  );
});

test("Markdown's extras", () => {
  expect(markdown("x^2^ ==a *b*== `^c^ ==d==` ~~e~~ $5 or $6")).toBe(
    "<p>x<sup>2</sup> <mark>a <em>b</em></mark> <code>^c^ ==d==</code> <del>e</del> $5 or $6</p>",
  );
  const { out, said } = convert({ "pages/a.html": "<markdown>$a^2+b^2$\n\n```js\nf()\n```</markdown>" });
  expect(out["a.html"]).toContain("<msup><mi>b</mi><mn>2</mn></msup>");
  expect(said).toMatch(/MathML[\s\S]*syntect|syntect[\s\S]*MathML/);
});

const blog = {
  "templates/P.template.html": "[${title} ${link} ${--entry-path} ${draft} ${tags} ${date} ${url}]",
  "templates/P.frame.html": "<h1>${title} ${layout}</h1>${--content}",
  "data/P.data.toml": 'files = ["b.md", "a.md"]',
  "data/P/a.md": "---\ntitle: 1.10\ndraft: true\ntags: [x]\nlink: no\ndate: 01/02/2020\nlayout: wide\n---\n# ${title}",
  "data/P/b.md": "---\ntitle: B\ntags:\nurl: u\n---\nb",
  "data/P/c.md": "unlisted",
};

test("listed files become pages with a layout", () => {
  const { out, sources } = convert({ ...blog, "pages/x/a.html": "<-{P} />", "pages/b.html": "<-{P} />" });
  const list = "[B ./content/b.html P/b.md ${draft}  ${date} u][1.10 ./content/a.html P/a.md true  01/02/2020 ${url}]";
  expect(out).toEqual({
    "x/a.html": list,
    "b.html": list,
    "content/a.html": "<h1>1.10 wide</h1><h1>1.10</h1>",
    "content/b.html": "<h1>B ${layout}</h1><p>b</p>",
  });
  expect(sources["pages/content/a.md"]).toContain("layout: /layouts/P.html");
});

test("an unused template gives no pages, and a public file wins", () => {
  expect(convert({ ...blog, "pages/a.html": "a" }).out).toEqual({ "a.html": "a" });
  const { out, said } = convert({ ...blog, "pages/a.html": "<-{P} />", "public/content/b.html": "mine" });
  expect(out["content/b.html"]).toBe("mine");
  expect(out["a.html"]).toContain("[B ./content/b.html");
  expect(said).toContain("is not published");
});

test("JSON records may yield pages", () => {
  const entry = (n, from, to) => ({ n, "--entry-path": from, "--result-path": to });
  const { out } = convert({
    ...parts,
    "pages/a.html": "<-{J} />",
    "templates/J.html": "${n}",
    "templates/J.frame.html": '<Box n="">${n}:${--content}</Box>',
    "data/J.json": JSON.stringify([entry("1", "x.md", "_p/one.html"), { n: "2" }, entry("3", "y.html", "three.htm")]),
    "data/x.md": "---\nn: 9\n---\n*${n}*",
    "data/y.html": '*y*<Tag t="${n}" />',
  });
  expect(out).toEqual({
    "a.html": "123",
    "_p/one.html": "<div>1:<p><em>1</em></p></div>",
    "three.htm": "<div>3:*y*<b>3</b></div>",
  });
});

test("every page is expanded under its own name, and public files are copied", () => {
  const same = { "n.md": "# n", "_h.html": "---\na: b\n---\n#!VAR(a)", "d.bin": "\0\x01" };
  const { exact, said } = convert({
    ...parts,
    ...Object.fromEntries(Object.entries(same).map(([path, text]) => [`pages/${path}`, text])),
    "pages/_t.md": '# <Tag t="t" />',
    "pages/odd.html": "<Tag t=1 />",
    "public/.well/x.css": "a { }",
    "components/Unused.html": "<Gone />",
  });
  expect(exact).toEqual({ ...same, "_t.md": "# <b>t</b>", "odd.html": "<Tag t=1 />", ".well/x.css": "a { }" });
  for (const place of ["odd.html:1:1", "Unused.html:1:1"]) expect(said).toContain(place);
});

test("components in a page that is not HTML are not minified as HTML", () => {
  const item = '<item><link>${t}</link><source url="u"/><p>a</p></item>';
  const pages = ["feed.xml", "a.svg", "a.opml", "a.js", "a.min.js", "a.md"];
  const around = (page, text) => (page.endsWith(".js") ? `f(\`${text}\`)` : `<x>${text}</x>`);
  const files = Object.fromEntries(pages.map((page) => [`pages/${page}`, around(page, '<Item t="1" />')]));
  const { minified, sources } = imported("simple", inSrc({ ...files, "components/Item.html": item }));
  expect(minified).toEqual(Object.fromEntries(pages.map((page) => [page, around(page, item.replace("${t}", "1"))])));
  expect(sources["site.toml"]).not.toMatch(/feed\.xml|a\.svg/);
});

test("text that looks like a tag leaves the real tags as they are", () => {
  const text = '<Tag t="1" />Map<KEY><markdown>\n  ---\n  a: `<Tag t="2" />`\n\n  ---\n</markdown>';
  const { out, sources } = convert({ ...parts, "pages/a.html": text });
  expect(sources["pages/a.html"]).toBe('<Tag t="1" />Map#!RAW("<")KEY>#!INCLUDE(/parts/pages-a-1.md)');
  expect(sources["parts/pages-a-1.md"]).toContain('a: `<Tag t="2" />`');
  expect(out["a.html"]).toBe("<b>1</b>Map<KEY><hr><p>a: <code>&lt;Tag t=&quot;2&quot; /&gt;</code></p><hr>");
});

const using = (text, more) => ({ ...parts, "pages/a.html": `\n${text}`, ...more });
const json = (text, more) => using("<-{J} />", { "templates/J.html": "", "data/J.json": text, ...more });

test.each([
  ["no component is named Gone", "a.html:2:1", using("<Gone />")],
  ["no template is named Gone", "a.html:2:1", using("<-{Gone} />")],
  ["no data is named J", "a.html:2:1", using("<-{J} />", { "templates/J.html": "" })],
  ["no frame", "a.html:2:1", json('[{"--entry-path": "x.md", "--result-path": "x.html"}]', { "data/x.md": "" })],
  ["gone.md", "P.data.toml:1", using("<-{P} />", { ...blog, "data/P.data.toml": 'files = ["gone.md"]' })],
  ["needs a title", "b.md:1:1", using("<-{P} />", { ...blog, "data/P/b.md": "b" })],
  ["uses itself", "B.html:1:1", using("<A />", { "components/A.html": "<B />", "components/B.html": "<A />" })],
  ["uses itself", "J.html:1:1", json("[]", { "templates/J.html": "<-{J} />" })],
  ["has no <slot>", "a.html:2:1", using("<Tag></Tag>")],
  ["never closed", "a.html:2:1", using("<Box>")],
  ["never closed", "a.html:2:1", using("<markdown>")],
  ["array of records", "J.json:1:1", json("{}")],
  ["all strings", "J.json:2:1", json('[{},\n{"a": 1}]')],
  ["needs both", "J.json:1:2", json('[{"--entry-path": "x.md"}]')],
  ["no src/pages", "holds src", { "public/a": "" }],
])("refuses with %s, and writes nothing", (message, place, files) => {
  const said = refusal("simple", inSrc(files));
  expect(said).toContain(message);
  expect(said).toContain(place);
});

test("a key in an entry's code block is a sample", () => {
  const entry = "---\ntitle: B\n---\n${title} x^2^ `${title}`\n\n```\n${title}\n```\n\n${title}";
  const { out } = convert({ ...blog, "data/P/b.md": entry, "pages/a.html": "<-{P} />" });
  expect(out["content/b.html"]).toContain(
    "<p>B x<sup>2</sup> <code>B</code></p><pre><code>${title}</code></pre><p>B</p>",
  );
});
