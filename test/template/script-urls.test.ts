import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { buildSite, outputsOf } from "../support/sites.ts";

const vars = (values) =>
  `vars = { ${Object.entries(values).map(([key, text]) => `${key} = ${JSON.stringify(text)}`)} }`;

describe("a value is never a javascript: URL", () => {
  const values = {
    u: "javascript:go()",
    odd: " \u0001JaVa\tScr\nipt:go()",
    java: "java",
    rest: "script:go()",
    none: "",
  };

  test.each([
    ["a.html", '<a href="#!VAR(u)">x</a>'],
    ["a.html", "<a href='#!VAR(odd)'>x</a>"],
    ["a.html", "<a HREF=#!VAR(u)>x</a>"],
    ["a.html", "<a href=java#!VAR(rest)>x</a>"],
    ["a.html", "<a href=#!VAR(java)#!VAR(rest)>x</a>"],
    ["a.html", '<a href=" #!VAR(none)#!VAR(java)#!VAR(none)#!VAR(rest)">x</a>'],
    ["a.html", '<a href="#!VAR(java)script&colon;go()">x</a>'],
    ["a.html", '<a href="&#106;ava#!VAR(rest)">x</a>'],
    ["a.html", '<form action="#!VAR(u)"></form>'],
    ["a.html", '<button formaction="#!VAR(u)"></button>'],
    ["a.html", '<iframe src="#!VAR(u)"></iframe>'],
    ["a.html", '<object data="#!VAR(u)"></object>'],
    ["a.html", "<iframe srcdoc=\"<a href='#!VAR(u)'>x</a>\"></iframe>"],
    ["a.html", '<meta http-equiv="refresh" content="0;url=#!VAR(u)">'],
    ["a.html", '<svg><a xlink:href="#!VAR(u)"></a></svg>'],
    ["a.html", '<svg><a><set attributeName="href" to="#!VAR(u)"/></a></svg>'],
    ["a.md", "[x](#!VAR(u))"],
    ["a.md", "[x][y]\n\n[y]: #!VAR(java)#!VAR(rest)"],
  ])("%s: %s", async (name, text) => {
    const { out, messages } = await buildSite({ [name]: text }, vars(values));
    expect(out["a.html"]).toContain("about:invalid");
    expect(messages).toEqual([expect.stringContaining("would make a javascript: URL")]);
  });

  test("other values, and the author's own scripts, stay", async () => {
    const page = (u, java) =>
      `<a href="${java}" title="${u}"></a><a href="/?q=${u}"></a><a href="javascript:f('${java}')"></a><meta content="${u}">`;
    const out = await outputsOf({ "a.html": page("#!VAR(u)", "#!VAR(java)") }, `minify = false\n${vars(values)}`);
    expect(out["a.html"]).toBe(page(values.u, "java"));
  });
});

describe("a value stays text in JSX", () => {
  const t = ` Tom & "Jerry's" {1 + 1} <b>\\n &amp; \`\n  </p> `;
  const React = { createElement: (_, props, ...children) => [Object.values(props ?? {}), children] };

  test.each([
    "<p>#!VAR(t)</p>",
    '<p title="#!VAR(t)" />',
    "<p /* it's */ title='#!VAR(t)' />",
    '<p title={"#!VAR(t)"} />',
    "<><i>it's</i><br />{[1].map((n) => n < 2 && <b>#!VAR(t)</b>)}</>",
    '[<p>it\'s // {1}</p>, "#!VAR(t)"]',
    '(<T,>(x: T) => x)(1 <<2 < 3 || "#!VAR(t)")',
  ])("%s", async (code) => {
    const files = { "a.js": 'import "./_v.tsx";', "_v.tsx": `show(${code});`, "b.tsx": `show(${code});` };
    const out = await outputsOf(files, `bundle = true\n${vars({ t })}`);
    for (const name of ["a.js", "b.js"]) {
      const shown = [];
      runInNewContext(out[name], { React, show: (value) => shown.push(value) });
      expect(shown.flat(Infinity)).toContain(t);
    }
  });
});
