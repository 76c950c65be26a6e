import { describe, expect, test } from "vitest";
import { txtwebToHtml } from "../../../src/languages/translate/txtweb.ts";
import { buildIn, folderWith } from "../../support/sites.ts";
import { hooks } from "./hooks.ts";

const translates = (text, html) => expect(txtwebToHtml(text, hooks)).toBe(html);

test.each([
  ["a href /x | class one two | hidden > Hi <", '<a href="/x" class="one two" hidden="">Hi</a>'],
  ["img src a.png >< div > <", '<img src="a.png" /><div></div>'],
  ["ul>li>a<li>b<<", "<ul><li>a</li><li>b</li></ul>"],
  ["a href x|id y>a | b<", '<a href="x" id="y">a | b</a>'],
  ["p >\n\tone\ntwo &amp; three\u00a0\n<", "<p>one two &amp; three\u00a0</p>"],
  ["p > b > bold < and after <", "<p><b>bold</b>and after</p>"],
  ['img alt a "b" ><', '<img alt="a &quot;b&quot;" />'],
  ["br >< p > a \\ b // c <", "<br /><p>a \\ b // c</p>"],
  [" 1 < 2\n", "1 < 2"],
  ["", ""],
])("the base grammar: %j", translates);

test.each([
  ["a href / | hidden \\", '<a href="/" hidden="" />'],
  ["p > Hi&nbsp; |b > you < ! <", "<p>Hi&nbsp;<b>you</b>!</p>"],
  ["p > a  \n b |br \\ c <", "<p>a b<br />c</p>"],
  ["hr \\ p title a|b > x->y | <i>z</i> <", '<hr /><p title="a|b">x->y | <i>z</i></p>'],
  ["p >\n  //gone\n  https://a.example // gone <\n<", "<p>https://a.example</p>"],
  ["// pages\np > >< <", "<p>><</p>"],
])("the pages grammar: %j", translates);

describe("as a file type", () => {
  const config = 'minify = false\n[[target]]\npath = "pages"\noutput = "."\nfiletype = "txtweb"\n';
  const build = (page, more = {}, keys = "") =>
    buildIn(folderWith({ "site.toml": config, "pages/a.txt": `---\nlayout: false\n${keys}---\n${page}`, ...more }));
  const gives = async (html, ...args) => {
    const { out, messages } = await build(...args);
    expect(messages).toEqual([]);
    expect(out["a.html"]).toBe(html);
  };

  test("values are text, whatever marks they hold", () =>
    gives(
      '<p title="&lt;a&gt; | &quot;b&quot;">&lt;a&gt; | "b"!</p>&lt;a&gt; | "b"<h2>x</h2>',
      "p title #!VAR(v) > #!VAR(v)! < #!VAR(v) h#!VAR(n) > x <",
      {},
      "v: '<a> | \"b\"'\nn: 2\n",
    ));

  test("a value may be a tag's name", () => gives("<em>x</em>", '#!VAR("em") > x <'));

  test("HTML is included in text and between elements", () =>
    gives(
      "<div><b>x</b><p>a <b>x</b></p><b>x</b><b>x</b><hr /></div>",
      "div > #!INCLUDE(/b.html) p > a #!INCLUDE(/b.html) < #!INCLUDE(/b.html)#!INCLUDE(/b.html) hr >< <",
      { "b.html": "<b>x</b>" },
    ));

  test("an included text file is read as tags, with its arguments", () =>
    gives(
      '<ul><li id="a&gt;">a&gt;</li><li class="big">b</li></ul>',
      'ul >\n#!INCLUDE(/item.txt, v = "a>")\nli class #!INCLUDE(/class.txt) > b <\n<',
      { "item.txt": "li id #!VAR(v) > #!VAR(v) <\n", "class.txt": "big\n" },
    ));

  test("in code, an included file is not read as tags and values stay escaped", () =>
    gives(
      '<style>a > b {}</style><script>f("\\u003c/script\\u003e")</script>',
      'style > #!INCLUDE_RAW(/a.css) < script > f("#!VAR("</script>")") <',
      { "a.css": "a > b {}" },
    ));

  test("loops and captures", () =>
    gives(
      "<ul><li>1</li><li>2</li></ul><b>x</b>",
      "#!SET(bold)b > x <#!END\nul >\n#!EACH(n in [1, 2])\nli > #!VAR(n) <\n#!END\n<\n#!SLOT(bold)",
    ));

  test("a page gets its layout", async () => {
    const files = { "pages/a.txt": "---\nlayout: /l.html\n---\nh1 > Hi <", "l.html": "#!VAR(title): #!SLOT()" };
    expect((await build("", files)).out["a.html"]).toBe("Hi: <h1>Hi</h1>");
  });

  test.each([
    ['p > #!VAR("x") <\n <', "5:2: error: this < has no open element to close"],
    ["div >\n  p > x", "5:3: error: this element is never closed"],
    ["p > > <", "4:5: error: this > has no tag name before it"],
    ["p > _card a > <", "4:5: error: this is not the name of a tag"],
    ["p > #title >< <", "4:5: error: this is not the name of a tag"],
    ["b>".repeat(200), "4:201: error: this is nested past the limit of 100"],
  ])("a mistake is located: %#", async (page, message) => {
    expect((await build(page)).messages).toEqual([`pages/a.txt:${message}`]);
  });
});
