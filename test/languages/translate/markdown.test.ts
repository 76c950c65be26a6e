import hljs from "highlight.js";
import { describe, expect, test } from "vitest";
import { languageModules } from "../../../src/languages/translate/markdown/highlight-languages.ts";
import { markdownToHtml } from "../../../src/languages/translate/markdown/index.ts";
import { HeadingIds } from "../../../src/markup/heading-ids.ts";
import { plainText } from "../../../src/markup/text.ts";
import { hooks, markup, number } from "./hooks.ts";

/** The engines differ in line breaks between tags, and in whether quotes in text are escaped. */
const tidy = (html) =>
  html
    .replace(/\n+(?=<(?:\/?(?:li|[ou]l|t\w+|div|p|pre|h\d|fig\w+|section|blockquote)\b|!--))|(?<=<br>|<li>)\n/g, "")
    .replaceAll("&quot;", '"')
    .replace(/&#(?:39|x27);/g, "'")
    .trim();

describe.each(["marked", "satteri"])("%s", (engine) => {
  async function translate(text, options = {}) {
    const [ids, warnings] = [new HeadingIds(), []];
    const own = { ...hooks, headingId: (html) => ids.add(plainText(html)), warn: (...all) => warnings.push(all) };
    const chunks = await markdownToHtml(text, own, { engine, ...options }, true);
    return { chunks, warnings, html: tidy(chunks.map(({ html }) => html).join("")) };
  }
  const render = async (text, options) => (await translate(text, options)).html;
  const gives = (options, rows, simplify = (html) => html) =>
    test.each(rows)("%j", async (text, html) => {
      expect(simplify(await render(text, options))).toBe(tidy(html));
    });

  describe("markup", () => {
    gives({}, [
      [
        "- [x] a\n- [ ] b",
        '<ul><li><input checked="" disabled="" type="checkbox"> a</li><li><input disabled="" type="checkbox"> b</li></ul>',
      ],
      ["|a|\n|-:|", '<table><thead><tr><th align="right">a</th></tr></thead></table>'],
      ['![a\\<h1>](b "<h2>")', '<p><img src="b" alt="a&lt;h1&gt;" title="&lt;h2&gt;"></p>'],
      [`[a](b.md#c) \`${markup}\``, '<p><a href="b.html#c">a</a> <code>&lt;i&gt;&amp;amp;&lt;/i&gt;</code></p>'],
      [`<h2>a</h2><a href="b.md"><code>${markup}</code></a>`, `<h2>a</h2><a href="b.md"><code>${markup}</code></a>`],
      ['a <a href="b">c@d.org</a> e@f.org', '<p>a <a href="b">c@d.org</a> <a href="mailto:e@f.org">e@f.org</a></p>'],
      ["a\n<!--more-->\n\nb <!-- more -->", "<p>a</p><!--more--><p>b <!-- more --></p>"],
      ["---\na: b\n---", '<hr><h2 id="a-b">a: b</h2>'],
    ]);

    test("only the blocks with the author's HTML are not plain", async () => {
      const { chunks } = await translate("`<a>`\n\n- b\n  - <i>c</i>\n\n> d\n\n<div>\n\n    <e>");
      expect(chunks.map(({ html, isPlain }) => [tidy(html), isPlain])).toEqual([
        ["<p><code>&lt;a&gt;</code></p>", true],
        ["<ul><li>b<ul><li><i>c</i></li></ul></li></ul>", false],
        ["<blockquote><p>d</p></blockquote>", true],
        ["<div>", false],
        ["<pre><code>&lt;e&gt;\n</code></pre>", true],
      ]);
    });
  });

  describe("footnotes", () => {
    const brief = (html) =>
      html
        .replace(/<sup><a id="footnote-ref-[^>]*>(\d+)<\/a><\/sup>/g, "($1)")
        .replace(/<section.*?<ol>|<\/ol><\/section>| <a href="#footnote-ref.*?<\/a>| id="[^"]*"/g, "");
    gives(
      {},
      [
        ["a[^1]\n\n[^1]: b\nc\n  d\n\ne", "<p>a(1)</p><p>e</p><li><p>b\nc\nd</p></li>"],
        ["a[^1]\n\n[^1]: b\n\n\tc\n\n    - d", "<p>a(1)</p><li><p>b</p><p>c</p><ul><li>d</li></ul></li>"],
        ["a[^B] c[^D e]\n[^d E]: f\n[^b]: g\n# h", "<p>a(1) c(2)</p><h1>h</h1><li><p>g</p></li><li><p>f</p></li>"],
        ["|a[^1]|\n|-|\n[^1]: b", "<table><thead><tr><th>a(1)</th></tr></thead></table><li><p>b</p></li>"],
        ["- a[^1]\n[^1]: b", "<ul><li>a(1)</li></ul><li><p>b</p></li>"],
        ["[^2]: c\n[^1]: b[^2]\n[^3]: unused\n\na[^1]", "<p>a(1)</p><li><p>b(2)</p></li><li><p>c</p></li>"],
        ["a[^1]\n\n[^1]:\n    ```\n    b\n    ```\nc", "<p>a(1)</p><p>c</p><li><pre><code>b\n</code></pre></li>"],
        [
          "a[^x y] `[^1]`\n\n    [^x y]: b\n    [^1]: c",
          "<p>a[^x y] <code>[^1]</code></p><pre><code>[^x y]: b\n[^1]: c\n</code></pre>",
        ],
      ],
      brief,
    );

    gives({}, [
      [
        "a[^É][^é]\n\n[^É]: b",
        `<p>a<sup><a id="footnote-ref-%C3%89" href="#footnote-%C3%89" data-footnote-ref aria-describedby="footnote-label">1</a></sup>` +
          `<sup><a id="footnote-ref-%C3%89-2" href="#footnote-%C3%89" data-footnote-ref aria-describedby="footnote-label">1</a></sup></p>` +
          `<section class="footnotes" data-footnotes><h2 hidden id="footnote-label" class="sr-only">Footnotes</h2><ol><li id="footnote-%C3%89"><p>b` +
          ` <a href="#footnote-ref-%C3%89" data-footnote-backref aria-label="Back to reference É">↩</a>` +
          ` <a href="#footnote-ref-%C3%89-2" data-footnote-backref aria-label="Back to reference É">↩<sup>2</sup></a></p></li></ol></section>`,
      ],
    ]);

    test("no id is given twice, and every link has its target", async () => {
      const headings = "## Footnote 1\n## Footnote label\n## Footnote ref 1 2\n## Salt[^1]\n";
      const html = await render(
        `${headings}[^1][^1-2][^label][^ref-1]\n\n[^1]: a\n[^1-2]: b\n[^label]: c\n[^ref-1]: d`,
      );
      const ids = Array.from(html.matchAll(/ id="(.*?)"/g), ([, id]) => id);
      expect([ids.length, new Set(ids).size]).toEqual([14, 14]);
      expect(ids).toEqual(expect.arrayContaining(["salt", ...Array.from(html.matchAll(/"#(.*?)"/g), ([, id]) => id)]));
      expect(html).toContain('<li id="footnote-1"><p>a');
    });
  });

  describe("alerts", () => {
    const alert = (kind, title, body) =>
      `<div class="markdown-alert markdown-alert-${kind}"><p class="markdown-alert-title">${title}</p>${body}</div>`;
    gives({}, [
      ["> [!WARNING]\n> *a*", alert("warning", "Warning", "<p><em>a</em></p>")],
      ["> [!tip]  \n> a", alert("tip", "Tip", "<p>a</p>")],
      ["> [!Note] My *own\n> title*\n> a", alert("note", "My <em>own\ntitle</em>", "<p>a</p>")],
      [
        "- > [!CAUTION]\n  >\n  > > a",
        `<ul><li>${alert("caution", "Caution", "<blockquote><p>a</p></blockquote>")}</li></ul>`,
      ],
      ["> \\[!NOTE]\n\n> [!NOTE]\n> a", `<blockquote><p>[!NOTE]</p></blockquote>${alert("note", "Note", "<p>a</p>")}`],
      [
        "> [!OTHER]\n\n> a\n> [!NOTE]",
        "<blockquote><p>[!OTHER]</p></blockquote><blockquote><p>a\n[!NOTE]</p></blockquote>",
      ],
      ["<blockquote>\n<p>[!NOTE]</p></blockquote>", "<blockquote><p>[!NOTE]</p></blockquote>"],
    ]);
  });

  describe("fences", () => {
    const code = (language, html) => `<pre><code${language && ` class="language-${language}"`}>${html}\n</code></pre>`;
    const figure = (title, html) => `<figure class="code"><figcaption>${title}</figcaption>${html}</figure>`;
    gives({}, [
      ["```rust,no_run\na\n```", code("rust", "a")],
      ["```js{2}\na\nb\n```", code("js", "a\n<mark>b</mark>")],
      [
        '> ~~~js title="<a> {1}.js" {2,4-999999999}\n> a\n> b\n> c\n> d',
        `<blockquote>${figure("&lt;a&gt; {1}.js", code("js", "a\n<mark>b</mark>\nc\n<mark>d</mark>"))}</blockquote>`,
      ],
      ["```title=a.txt\nb\n```", figure("a.txt", code("", "b"))],
      ["```{r}\na\n```\n```js subtitle=a {b}\nc\n```", code("r", "a") + code("js", "c")],
      ["```math\na\n```", code("math", "a")],
      [`    ${markup}`, code("", "&lt;i&gt;&amp;amp;&lt;/i&gt;")],
    ]);

    const comment = (text) => `<span class="hljs-comment">${text}</span>`;
    gives({ highlight: true }, [
      ["```JS,x\nlet a\n```", code("JS", '<span class="hljs-keyword">let</span> a')],
      ["```js {2}\n/*\n<\n*/\n```", code("js", `${comment("/*")}\n<mark>${comment("&lt;")}</mark>\n${comment("*/")}`)],
      ["```../<\n<a>\n```", code("../&lt;", "&lt;a&gt;")],
    ]);

    const fence = (info, text) => render(`~~~${info}\n${text}\n~~~`, { highlight: true });
    test("generated code stays plain", async () => {
      expect(await fence("js", `a\n${"let a;".repeat(334)}`)).not.toContain("<span");
      expect(await fence("js", `${"let a;".repeat(333)}\n`.repeat(3))).toContain("<span");
    });

    test("highlighting does not depend on earlier pages", async () => {
      const samples = () =>
        Promise.all([fence("html", "<script>let a</script>"), fence("http", "HTTP/1.1 200 OK\n\nSELECT 1 FROM a")]);
      const before = await samples();
      expect(before[0]).toContain('<span class="hljs-keyword">let</span>');
      for (const name of ["javascript", "sql"]) await fence(name, "a");
      expect(await samples()).toEqual(before);
    });
  });

  describe("Chinese and Japanese", () => {
    const link = (url) => `<a href="${url}">${url}</a>`;
    gives({}, [
      [
        "见https://a.org/b，**水**、https://c.org。`http://d，e`",
        `<p>见${link("https://a.org/b")}，<strong>水</strong>、${link("https://c.org")}。<code>http://d，e</code></p>`,
      ],
      [
        "[a](http://b/（c）) <http://d/、>",
        '<p><a href="http://b/%EF%BC%88c%EF%BC%89">a</a> <a href="http://d/%E3%80%81">http://d/、</a></p>',
      ],
      ["这是**重点**。\n\n**a:**b", "<p>这是<strong>重点</strong>。</p><p>**a:**b</p>"],
      ["**注意：**水と~~「火」~~を\n\n**a:**b", "<p><strong>注意：</strong>水と<del>「火」</del>を</p><p>**a:**b</p>"],
    ]);
  });

  describe("headings", () => {
    gives({ heading_attributes: true, smart: true }, [
      ["## *Soil* {#a--b .wide .c} ##", '<h2 id="a--b" class="wide c"><em>Soil</em></h2>'],
      ["# Soil\nClay {#soil}\n---", '<h1 id="soil-1">Soil</h1><h2 id="soil">Clay</h2>'],
      ["## Soil {.wide}", '<h2 id="soil" class="wide">Soil</h2>'],
      [
        "## /users/{id}\n## a \\{#b}\n## c `{#d}`",
        '<h2 id="usersid">/users/{id}</h2><h2 id="a-b">a {#b}</h2><h2 id="c-d">c <code>{#d}</code></h2>',
      ],
    ]);
    gives({ heading_links: true }, [
      [
        "# A\n## <i>B</i>",
        '<h1 id="a">A</h1><h2 id="b"><i>B</i> <a class="heading-link" href="#b" aria-label="Link to this section">#</a></h2>',
      ],
    ]);

    test("braces stay text if the key is false", async () => {
      const html = '<h2 id="using-each">Using {#each}</h2>';
      expect(await render("## Using {#each}")).toBe('<h2 id="each">Using</h2>');
      expect(await translate("## Using {#each}", { heading_attributes: false })).toMatchObject({ html, warnings: [] });
    });
  });

  describe("math", () => {
    const brief = (html) =>
      html.replace(/<span class="katex"><math([^>]*)>.*?x-tex">(.*?)<\/annotation>.*?<\/span>/gs, (_, tag, tex) =>
        /display="block"/.test(tag) ? `[[${tex}]]` : `[${tex}]`,
      );
    gives(
      { math: true },
      [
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

        ["5$/month or 50$/year, 2$x^2$ and $y=1$", "<p>5$/month or 50$/year, 2[x^2] and [y=1]</p>"],
        [`${number}$/month or ${number}$/year`, `<p>${number}$/month or ${number}$/year</p>`],
        ["$$a \\text{ if $b$}$$ $\\text{$c$ d}$", "<p>[[a \\text{ if $b$}]] [\\text{$c$ d}]</p>"],
        ["> $$\n> a > b\n> $$\n> c $d\n> e$", "<blockquote><p>[[a &gt; b]]</p><p>c [d\ne]</p></blockquote>"],
        ["- $a\n- b$\n- $$c$$", "<ul><li>$a</li><li>b$</li><li><p>[[c]]</p></li></ul>"],
        [
          "# $a$\n\n    $b$\n\n[$c$]($d$) <i title=$e$>",
          '<h1 id="a">[a]</h1><pre><code>$b$\n</code></pre><p><a href="$d$">[c]</a> <i title=$e$></p>',
        ],
        ["![*$a$* b](c)", '<p><img src="c" alt="$a$ b"></p>'],
        ["```math\na\n\nb\n```", "<p>[[a\n\nb]]</p>"],
      ],
      brief,
    );

    test("a global macro lasts for its text alone", async () => {
      expect(await render("$\\gdef\\half{\\frac12}$\n\n$\\half$", { math: true })).toContain("<mfrac");
      await expect(render("$\\half$", { math: true })).rejects.toThrow("\\half");
    });

    test("a bad formula is an error that carries its source", async () => {
      await expect(render("> $$\n> a\n> \\nope{x}\n> $$", { math: true })).rejects.toMatchObject({
        message: expect.stringContaining("\\nope"),
        snippet: "\\nope{x}",
      });
    });

    test("a fence that does not parse stays code, with a warning", async () => {
      expect(await translate("```math\n\\nope\n```", { math: true })).toMatchObject({
        html: '<pre><code class="language-math">\\nope\n</code></pre>',
        warnings: [[expect.stringContaining("stays code"), "\\nope", expect.any(String)]],
      });
    });
  });

  describe("smart", () => {
    const inParagraph = (rows) => rows.map(([text, html]) => [text, `<p>${html}</p>`]);
    gives(
      { smart: true },
      inParagraph([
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

        ['老师说："请坐。"他说"好"，"是："', "老师说：“请坐。”他说“好”，“是：”"],
        [`l'"amour" and "the dogs'"`, "l’“amour” and “the dogs’”"],
        ['"a" \\"b\\" ![c\'s](d)', '“a” "b" <img src="d" alt="c’s">'],
      ]),
    );
    gives(
      { smart: "de" },
      inParagraph([[`"Geht's 'gut'?" Hans' 5" "*'a'*"`, "„Geht’s ‚gut‘?“ Hans’ 5” „<em>‚a‘</em>“"]]),
    );
    gives({ smart: "de-CH" }, inParagraph([['"a"', "«a»"]]));
    gives({ smart: "fr-CA" }, inParagraph([[`l'"eau"`, "l’«\u202feau\u202f»"]]));
    gives({ smart: true }, [['<div>"a" --</div>\n\n    b--c', '<div>"a" --</div><pre><code>b--c\n</code></pre>']]);

    test("reaches every kind of block, and starts afresh in each", async () => {
      const html = await render('# "a"\n\n> "b"[^1]\n\n- [ ] "c"\n  - "d"\n\n|"e"|\n|-|\n|"f"|\n\n[^1]: "g"', {
        smart: true,
      });
      expect(html.match(/“\w”/g)?.join("")).toBe("“a”“b”“c”“d”“e”“f”“g”");
    });
  });
});

test("the list of languages has exactly highlight.js's names", () => {
  const names = hljs.listLanguages().flatMap((name) => [name, ...(hljs.getLanguage(name)?.aliases ?? [])]);
  expect(new Set(languageModules.keys())).toEqual(new Set(names.map((name) => name.toLowerCase())));
  for (const [name, module] of languageModules) expect(hljs.getLanguage(module)).toBe(hljs.getLanguage(name));
});
