import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { buildSite, folderWith, outputsOf, WHOLE_FOLDER, webby } from "../../support/sites.ts";

describe.each(["marked", "satteri"])("a site on %s", (engine) => {
  const config = (more = "") => `markdown.engine = "${engine}"\n${more}\n`;

  test("macros give text in prose, code and links, and HTML where it is included", async () => {
    const page = [
      "#!SET(v = '<i>*a*')",
      "# #!VAR(v)",
      "`#!VAR(v)` [b](b.md#c) [d](#!LINK(b.md)) $x^#!VAR(2)$",
      "```#!VAR('js') title=#!VAR(v)\n#!INCLUDE(_b.html)\n```",
      "- e\n\n  #!INCLUDE(_b.html)",
    ].join("\n\n");
    const files = { "a.md": page, "b.md": "b", "_b.html": "<div>\n\n      *f*\n</div>" };
    const html = (await outputsOf(files, config("minify = false\nlayout = false\nmarkdown.math = true")))["a.html"];
    expect(html).toContain('<h1 id="ia">&lt;i&gt;*a*</h1>');
    expect(html).toContain('<code>&lt;i&gt;*a*</code> <a href="b.html#c">b</a> <a href="b.html">d</a>');
    expect(html).toContain("<mn>2</mn>");
    expect(html).toContain('&lt;i&gt;*a*</figcaption>\n<pre><code class="language-js">&lt;div&gt;\n\n      *f*\n');
    expect(html).toMatch(/<p>e<\/p>\n<div>\n\n {6}\*f\*\n<\/div>\s*<\/li>/);
  });

  test("marks, links and attributes stay out of the title, the contents and the excerpt", async () => {
    const out = await outputsOf(
      {
        "b/a.md": "## Roses[^1] {.wide}\n\nCut[^1] low.\n\n<toc />\n\n[^1]: In winter.",
        "index.html": '#!EACH(p in pages("b"))#!VAR(p.title):#!RAW(p.excerpt)#!END',
      },
      config("markdown.heading_links = true\nmarkdown.heading_attributes = true"),
    );
    expect(out["b/a.html"]).toMatch(/<title>Roses<\/title>.*heading-link.*<li><a href=#roses>Roses<\/a>/s);
    expect(out["index.html"]).toMatch(/^Roses:<p>Cut low\.(?:<\/p>)?$/);
  });

  test("errors and warnings name their lines", async () => {
    const { messages } = await buildSite(
      {
        "a.md": "---\nx: 1\n---\n#!VAR(x)\n\n> $$\n> a\n> \\nope\n> $$",
        "b.md": "#!RAW('a')\n\n## Using {#each}\n\n```math\n\\nope\n```",
      },
      config("markdown.math = true"),
    );
    expect(messages.sort()).toEqual([
      expect.stringMatching(/^a\.md:8:3: error: bad formula/),
      expect.stringMatching(/^b\.md:6:1: warning: this math fence/),
    ]);
  });

  test("check names the line of a broken link", () => {
    const folder = folderWith({
      "site.toml": config() + WHOLE_FOLDER,
      "a.md": "# A[^1]\n\n[b](#a) [c](gone.html)\n\n[^1]: d",
    });
    const { status, stderr } = webby(folder, ["check"]);
    expect([status, stderr.match(/^\S+: error.*/gm)]).toEqual([1, [expect.stringMatching(/^a\.md:3:.*gone\.html/)]]);
  });

  test.each([">", "- ", "> 1. "])("nesting %j too deep fails that file alone", async (mark) => {
    const { messages, out } = await buildSite({ "a.md": `${mark.repeat(20_000)} a`, "b.md": "b" }, config());
    expect([messages, Object.keys(out)]).toEqual([[expect.stringMatching(/^a\.md:1:1: error: .*limit/)], ["b.html"]]);
  });

  test("a missing binary of Sätteri is one line, and only for a site that uses it", () => {
    const folder = folderWith({ "site.toml": config() + WHOLE_FOLDER, "a.md": "# a", "b.md": "b" });
    // The package's loader then takes its binary from this path alone.
    const { status, stderr } = webby(folder, [], { env: { NAPI_RS_NATIVE_LIBRARY_PATH: join(folder, "none.node") } });
    const errors = engine === "marked" ? null : [expect.stringMatching(/Sätteri's binary for .* is missing/)];
    expect([status, stderr.match(/error:.*/g)]).toEqual([errors ? 1 : 0, errors]);
  });
});
