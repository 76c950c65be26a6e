import { describe, expect, test } from "vitest";
import { buildSite, outputsOf } from "../../support/sites.ts";

const shown = (html: string) => html.replace(/<!--[\s\S]*?(?:-->|$)/g, "");
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>';

describe.each(["marked", "satteri"])("on %s", (engine) => {
  const config = (more = "") => `markdown.engine = "${engine}"\nminify = false\nlayout = false\n${more}\n`;
  const parts = { "_pic.html": "<!-- A note. -->\n<figure>Barrow</figure>\n", "_box.html": "<aside>#!SLOT()</aside>" };
  const page = async (text: string, files = {}, more = "") =>
    (await outputsOf({ ...parts, ...files, "a.md": text }, config(more)))["a.html"] as string;

  test.each([
    "<!--\n#!INCLUDE(_pic.html)\n-->",
    "<!--\n\n#!INCLUDE(_pic.html)\n\n-->",
    "<!-- #!INCLUDE(_pic.html) -->",
    "<!--\n#!INCLUDE_RAW(_pic.html)\n-->",
    "<!--\n#!WRAP(_box.html)\nBarrow <!-- b\n#!END\n-->",
    "Rake <!--\n#!INCLUDE(_pic.html)\nBarrow --> it.",
    "- Rake\n\n  <!--\n  #!INCLUDE(_pic.html)\n  -->",
  ])("a comment hides what it holds and no more: %j", async (comment) => {
    const text = `Dig.\n\n${comment}\n\nSow.\n`;
    const out = await outputsOf({ ...parts, "a.md": text, "b.html": text }, config());
    for (const html of [out["a.html"], out["b.html"]]) {
      expect(shown(html)).toContain("Sow.");
      expect(shown(html)).not.toMatch(/Barrow|--(?:>|&gt;)/);
    }
  });

  test("the marks of a comment in code hide nothing", async () => {
    const html = await page("`<!--`\n#!INCLUDE(_box.html)\n`-->`\n\n    <!--\n\n#!INCLUDE(_box.html)\n");
    expect(html.match(/^<aside>/gm)).toHaveLength(2);
  });

  test.each([
    "1. Boil\n\n   #!WRAP(_box.html)\n   Soft water.\n   #!END\n\n1. Pour\n",
    "1. Boil\n   #!WRAP(_box.html)\n   Soft water.\n   #!END\n2. Pour\n",
    "1. Boil\n\n        #!WRAP(_box.html)\n        Soft water.\n        #!END\n\n2. Pour\n",
    "1. Boil #!WRAP(_box.html)\n   Soft water.\n   #!END\n2. Pour\n",
    "1. Boil\n\n   #!TRANSLATE(md)\n   Soft water.\n   #!END\n\n2. Pour\n",
    "1. Boil\n\n   #!ESCAPE(html)\n   Soft water.\n   #!END\n\n2. Pour\n",
    "#!WRAP(_box.html)\n  1. Boil\n\n     #!WRAP(_box.html)\n     Soft water.\n     #!END\n\n  2. Pour\n#!END\n",
  ])("a block stays in its list item: %j", async (text) => {
    const html = await page(text);
    expect(html.match(/<\/?(?:ol|li|pre)|Boil|Soft|Pour/g)?.join(" ")).toBe(
      "<ol <li Boil Soft </li <li Pour </li </ol",
    );
  });

  test("an indented block outside a list is not code", async () => {
    expect(await page("#!IF(1)\n    #!WRAP(_box.html)\n    a\n    #!END\n#!END\n")).toMatch(/^<aside><p>a/);
  });

  test("TRANSLATE reads what SET and WRAP captured, and other Markdown does not", async () => {
    const out = await outputsOf(
      {
        "a.html": '#!SET(s)\n    ## #!VAR("<i>")\n\n    *b*\n#!END\n#!TRANSLATE(md, #!RAW(s))',
        "b.html": "#!WRAP(_md.html)*c*#!END #!WRAP(_slot.md)*d*#!END",
        "_md.html": "#!TRANSLATE(md, #!SLOT())",
        "_slot.md": "#!SLOT()",
      },
      config(),
    );
    expect(out["a.html"]).toMatch(/<h2>&lt;i&gt;<\/h2>\s*<p><em>b<\/em>/);
    expect(out["b.html"]).toMatch(/<em>c<\/em>.*\*d\*/s);
  });

  test("included Markdown keeps its video and its PDF", async () => {
    const files = { "a.md": "#!INCLUDE(_p/m.md)", "_p/m.md": '[Menu](m.pdf) <video src="v.mp4"></video>' };
    const out = await outputsOf({ ...files, "_p/m.pdf": "m", "_p/v.mp4": "v" }, config());
    expect(out["a.html"].match(/(?<=src="|href=")[^"]*/g).map((url) => out[url])).toEqual(["m", "v"]);
  });

  test("included Markdown keeps its pictures and files", async () => {
    const out = await outputsOf(
      {
        "g/s/a.md": "#!INCLUDE(/_p/m.md)\n",
        "_p/m.md": '![](../i/a.svg) <img src="../i/a.svg"> [t](../t.txt#x) ![](own.svg) ![](near.svg) [s](secret.txt)',
        ...{ "i/a.svg": SVG, "_p/own.svg": SVG, "g/s/near.svg": SVG, "t.txt": "t", "_p/secret.txt": "s" },
      },
      config(),
    );
    const own = Object.keys(out).filter((path) => /own|secret/.test(path));
    expect(own).toHaveLength(1);
    expect(out["g/s/a.html"].match(/(?<=src="|href=")[^"]*/g)).toEqual([
      ...["../../i/a.svg", "../../i/a.svg", "../../t.txt#x"],
      ...[`../../${own[0]}`, "near.svg", "secret.txt"],
    ]);
  });

  test("included headings get ids that the page has not taken, and their own links follow", async () => {
    const files = { "_t.md": "[r](#été)\n\n## Été\n\n## Terms\n", "_l.html": "#!INCLUDE(_t.md)#!SLOT()" };
    const html = await page("---\nlayout: _l.html\n---\n#!INCLUDE(_t.md)\n\n## Été\n", files);
    expect(
      decodeURI(html)
        .match(/(?<=id="|href=")[^"]*/g)
        ?.join(" "),
    ).toBe("#été-2 été-2 terms-1 #été-1 été-1 terms été");
  });

  test.each([
    ["### Sowing\n\n# Beans\n", "Beans"],
    ["- a\n\n  ```sh\n  # comment\n  ```\n\n## Beans\n", "Beans"],
    ["````\n```\n# comment\n```\n````\n\n## Beans\n", "Beans"],
    ["<div>\n# text\n</div>\n\nBroad\nbeans\n===\n", "Broad beans"],
    ["# [Beans][b] and [peas]\n\n[b]: /b\n[peas]: /p\n", "Beans and peas"],
    ["# Beans & *peas* {#b}\n", "Beans & peas"],
    ['#!SET(n = "<2>")\n#!VAR(pages("/b") | length)\n\n# Row #!VAR(n)\n', "Row <2>"],
    ["#!INCLUDE(/_h.html)\n\n## Beans\n", "Beans"],
  ])("the title of %j", async (text, title) => {
    const files = { "b/a.md": text, "_h.html": "<h1>Site</h1>", "i.html": '#!RAW(pages("b") | map("title") | join)' };
    expect((await outputsOf(files, config()))["i.html"]).toBe(title);
  });

  test("an address in angle brackets is no component", async () => {
    const html = await page("![](<IMG 1.jpg>) ![b]\n\n[b]: <IMG 2.jpg>\n", { "_c/Note.html": "" }, 'components = "_c"');
    expect(html).toMatch(/src="IMG%201.jpg".*src="IMG%202.jpg"/);
  });

  test.each([
    ["{.python}", "python"],
    ["{ #a .python .numberLines }", "python"],
    ["{r, echo=FALSE}", "r"],
    ["{r}", "r"],
    ["{linenos=true}", undefined],
  ])("the language of a fence with %s", async (info, language) => {
    expect(/language-([^"]*)/.exec(await page(`\`\`\`${info}\na\n\`\`\`\n`))?.[1]).toBe(language);
  });

  test("punctuation may be quoted", async () => {
    const html = await page(`The "." or ("?") or ',' and "so." Dogs' "!", too.`, {}, "markdown.smart = true");
    expect(html).toContain("The “.” or (“?”) or ‘,’ and “so.” Dogs’ “!”, too.");
  });

  test("other tools' tags and dead links are named with their lines, but not in code", async () => {
    const tags = ["{% include a.html %}", "{{ site.url }}", '{{< figure src="a" >}}', "!!! note", "![[a.png]]"];
    const quiet = tags.map((tag) => `\`${tag}\` <!-- ${tag} -->\n\n\\${tag}\n\n~~~\n${tag}\n~~~\n\n    ${tag}`);
    const text = [...quiet.slice(0, 1), ...tags, "[a](gone.md)", "[b](_b.md)", ...quiet, "- a\n\n      {% if a %}"];
    const { messages } = await buildSite(
      { "a.md": `${text.join("\n\n")}\n\n{{ a }} wow!!! yes`, "_b.md": "" },
      config(),
    );
    expect(messages.map((message) => message.replace(/:\d+: warning:/, ""))).toEqual([
      "a.md:11 {% include a.html %} is a Liquid tag, which stays text",
      "a.md:13 {{ site.url }} is a Liquid tag, which stays text",
      'a.md:15 {{< figure src="a" >}} is a Hugo shortcode, which stays text',
      "a.md:17 !!! note is an MkDocs admonition, which stays text",
      "a.md:19 ![[a.png]] is a wiki embed, which stays text",
      "a.md:21 this link leads to gone.md, which does not exist",
      "a.md:23 this link leads to _b.md, which has no page",
    ]);
  });

  test("a link in the author's own HTML stays as typed", async () => {
    expect(await page('<a href="b.md#c">b</a> `<a href="b.md">`', { "b.md": "" })).toMatch(/"b.md#c".*b\.md/);
  });

  test("a formula is whole in the contents, and on one line in the title", async () => {
    const text = "---\nlayout: _l.html\n---\n<toc />\n\n## Spin $\\frac{a+1}{2}$ $x^2$\n";
    const html = await page(text, { "_l.html": "#!VAR(title)#!SLOT()" }, "markdown.math = true");
    expect(html).toMatch(/^Spin \(a\+1\)\/2 x\^2<ol><li><a href="#spin-a12-x2">Spin <math.*<mfrac>.*<\/a>/);
  });

  test.each([
    ["[a[^1] b](u) ![c[^1]](v)\n\n[^1]: n", /^<p><a href="u">a b<\/a><sup>.*<\/sup> <img src="v" alt="c\[\^1\]">/],
    ["[x] a[^1]\n\n[^1]: n\n[x]: /x", /^<p><a href="\/x">x<\/a>/],
    ["> [!NOTE]<br>a", /^<div class="markdown-alert.*<p>a</s],
    ['![`a--b` "c"](u)', /alt="a--b “c”"/],
    ["**注意：**水**注意：**水 `：**水`", /^<p>(?:<strong>注意：<\/strong>水){2} <code>：\*\*水</],
  ])("%j is read as it is meant", async (text, pattern) => {
    expect(await page(text, {}, "markdown.smart = true")).toMatch(pattern);
  });

  test("a comment reaches no feed, content or excerpt", async () => {
    const { "b/a.html": _, ...out } = await outputsOf(
      {
        "b/a.md":
          "---\ndate: 2024-01-01\n---\n# A <!-- lawyer -->\n\nHi <!-- lawyer --> `<!-- code -->`\n\n<!-- lawyer -->\n",
        "i.html": '#!EACH(p in pages("b"))#!VAR(p.title) #!RAW(p.excerpt) #!VAR(p.content | json)#!END',
      },
      config('url = "https://example.org/"\n[[feed]]\npages = "b"\noutput = "feed.xml"\ntitle = "F"'),
    );
    for (const path of ["i.html", "feed.xml"]) {
      expect(out[path]).toContain("code --");
      expect(out[path]).not.toContain("lawyer");
    }
  });

  test("an excerpt's fragment leads to its post unless the excerpt has that very id", async () => {
    const out = await outputsOf(
      {
        "b/a.md": "See <i id=\"map-intro\" data-id=map>the</i> [map](#map), <i id='é'>or</i> [this](#é).\n\n## Map\n",
        "i.html": '#!EACH(p in pages("b"))#!RAW(p.excerpt)#!END',
      },
      config(),
    );
    expect(decodeURI(out["i.html"]).match(/(?<=href=")[^"]*/g)).toEqual(["b/a.html#map", "#é"]);
  });

  test.each(["I paid $4, or about 3$.", "From $4 to 5k$.", "It is $5 in US$.", "要$4，约3$"])(
    "%s is text",
    async (text) => {
      expect(await page(`${text} $2 + 2 = 4$ $3 dx$`, {}, "markdown.math = true")).toMatch(
        new RegExp(`^<p>${text.replaceAll("$", "\\$")} (?:<span class="katex">.*){2}`),
      );
    },
  );

  test('math = "keep" leaves formulas as they are typed', async () => {
    const formulas = ["$a_1 * b_1 * \\{c'\\} -- \\nope$", "$$\n  a <b \\\\ % c\n+ d\n$$"];
    const html = await page(
      `*${formulas[0]}*\n\n${formulas[1]}\n`,
      {},
      'markdown.math = "keep"\nmarkdown.smart = true',
    );
    expect(html.replace("&#39;", "'").replace("&lt;", "<")).toBe(
      `<p><em>${formulas[0]}</em></p>\n<p>${formulas[1]}</p>\n`,
    );
  });
});
