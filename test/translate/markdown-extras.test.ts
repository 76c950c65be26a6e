import hljs from "highlight.js";
import { Marked } from "marked";
import footnotes from "marked-footnote";
import { describe, expect, test } from "vitest";
import { languageModules } from "../../src/translate/highlight-languages.ts";
import { highlight, math, smart } from "../../src/translate/markdown-extras.ts";
import { hooks, markup, number } from "./hooks.ts";

const marked = new Marked(
  footnotes(),
  ...(await Promise.all([highlight, math, smart].map((make) => make(() => hooks)))),
);
const render = (text: string) => marked.parse(text, { async: false }).trim();
const fence = (info: string, code: string) => render(`~~~${info}\n${code}\n~~~`);

describe("highlight", () => {
  test("gives classes, and knows aliases in any case", () => {
    expect(fence("JS title=x", "let a")).toBe(
      '<pre><code class="language-JS"><span class="hljs-keyword">let</span> a\n</code></pre>',
    );
  });

  test("leaves other code plain, with macro results as text", () => {
    expect(fence('../"', "<a>")).toBe('<pre><code class="language-../&quot;">&lt;a&gt;\n</code></pre>');
    expect(render(`    ${markup}`)).toBe("<pre><code>&lt;i&gt;&amp;amp;&lt;/i&gt;\n</code></pre>");
  });

  test("leaves generated code plain", () => {
    expect(fence("js", "let a;".repeat(1000))).not.toContain("<span");
  });

  test("does not depend on earlier pages", () => {
    const samples = () => [
      fence("html", "<script>let a</script>"),
      fence("http", "HTTP/1.1 200 OK\n\nSELECT 1 FROM a"),
    ];
    const before = samples();
    expect(before[0]).toContain('<span class="hljs-keyword">let</span>');
    for (const name of ["javascript", "sql"]) fence(name, "a");
    expect(samples()).toEqual(before);
  });

  test("knows exactly the library's names", () => {
    const names = hljs.listLanguages().flatMap((name) => [name, ...(hljs.getLanguage(name)?.aliases ?? [])]);
    expect(new Set(languageModules.keys())).toEqual(new Set(names.map((name) => name.toLowerCase())));
    for (const [name, module] of languageModules) expect(hljs.getLanguage(module)).toBe(hljs.getLanguage(name));
  });
});

describe("math", () => {
  const formulas = (text: string) =>
    render(text).replace(
      /<span class="katex"><math([^>]*)>.*?x-tex">(.*?)<\/annotation>.*?<\/span>/gs,
      (_, tag, tex) => (tag.includes("block") ? `[[${tex}]]` : `[${tex}]`),
    );

  test.each([
    ["a $x^2$, the $n$th", "<p>a [x^2], the [n]th</p>"],
    ["a $$x$$ b", "<p>a [[x]] b</p>"],
    ["$$\na\n+ b\n=\nc\n$$", "<p>[[a\n+ b\n=\nc]]</p>"],
    ["so:\n$$\na\n- b\n$$\nend", "<p>so:</p>\n<p>[[a\n- b]]</p>\n<p>end</p>"],
    ["*a $b*c$ d* $e_1$ $f_{2}$", "<p><em>a [b*c] d</em> [e_1] [f_{2}]</p>"],
    ["$\\$5$ $f'--g$", "<p>[\\$5] [f&#x27;--g]</p>"],
    [`$x^${number}$`, "<p>[x^7]</p>"],
    ["$5 and $6, $7-$8", "<p>$5 and $6, $7-$8</p>"],
    ["9$ or 10$", "<p>9$ or 10$</p>"],
    ["a_b! ~~$c$", "<p>a_b! ~~[c]</p>"],
    [`$${number}-$${number}`, `<p>$${number}-$${number}</p>`],
    ["$5 for *this*/$6", "<p>$5 for <em>this</em>/$6</p>"],
    ["\\$x\\$", "<p>$x$</p>"],
    ["$5 `$x$` <code>$x$</code>", "<p>$5 <code>$x$</code> <code>$x$</code></p>"],
  ])("%j", (text, html) => {
    expect(formulas(text)).toBe(html);
  });

  test("is MathML alone", () => {
    expect(render("$x$")).toContain("<mi>x</mi>");
    expect(render("$x$")).not.toContain("katex-html");
  });

  test("a bad formula is an error that carries its source", () => {
    expect(() => render("a $\\nope{x}$")).toThrow(
      expect.objectContaining({ message: expect.stringContaining("\\nope"), offset: -1, snippet: "\\nope{x}" }),
    );
  });
});

describe("smart", () => {
  test.each([
    [`"It's 'so'," -- a---b...`, "“It’s ‘so’,” – a—b…"],
    [`"'a'" ("b") "...c" "d--"`, "“‘a’” (“b”) “…c” “d–”"],
    [`"*a*" *"b"* **c**'s "[d](e--f)"`, '“<em>a</em>” <em>“b”</em> <strong>c</strong>’s “<a href="e--f">d</a>”'],
    ["'90s rock 'n' roll, 'tis '42'", "’90s rock ’n’ roll, ’tis ‘42’"],
    ["\"`a--'b'`\" `c`'s", "“<code>a--&#39;b&#39;</code>” <code>c</code>’s"],
    [
      'a <b title="c--d">"e"</b> <kbd>--f</kbd> <samp>--g</samp>',
      'a <b title="c--d">“e”</b> <kbd>--f</kbd> <samp>--g</samp>',
    ],
    ["https://a.example/b--c", '<a href="https://a.example/b--c">https://a.example/b--c</a>'],
    ["[https://a.example/b--c](d)", '<a href="d">https://a.example/b--c</a>'],
    ['\\"a\\" \\-\\- &quot;b&quot; &#34;c&#34;', "&quot;a&quot; -- &quot;b&quot; &quot;c&quot;"],
  ])("%s", (text, html) => {
    expect(render(text)).toBe(`<p>${html}</p>`);
  });

  test("reaches every kind of block, and starts afresh in each", () => {
    const html = render('# "a"\n\n> "b"[^1]\n\n- [ ] "c"\n  - "d"\n\n|"e"|\n|-|\n|"f"|\n\n[^1]: "g"');
    expect(html.match(/“\w”/g)?.join("")).toBe("“a”“b”“c”“d”“e”“f”“g”");
  });

  test("leaves blocks of code and HTML alone", () => {
    expect(render('<div>"a" --</div>\n\n    b--c')).toBe('<div>"a" --</div><pre><code>b--c\n</code></pre>');
  });
});
