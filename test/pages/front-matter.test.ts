import { describe, expect, test } from "vitest";
import { buildSite, outputsOf } from "../support/sites.ts";

const toml = (keys, body = "") => `+++\n${keys}\n+++\n${body}`;
const yaml = (keys, body = "") => `---\n${keys}\n---\n${body}`;

describe("TOML front matter", () => {
  test("gives variables, with dates and numbers as typed", async () => {
    const keys = "date = 2024-05-06 23:30:00-07:00\nday = 2024-05-06\nv = 1.10\nn = 2\n[extra]\nlist = [2024-01-02]";
    const body = "#!VAR(date)|#!VAR(day)|#!VAR(v)|#!IF(n == 2)3#!END()|#!VAR(extra.list[0])";
    const out = await outputsOf({ "a.html": toml(keys, body).replaceAll("\n", "\r\n") });
    expect(out["a.html"]).toBe("2024-05-06 23:30:00-07:00|2024-05-06|1.10|3|2024-01-02");
  });

  test("steers the build", async () => {
    const out = await outputsOf({
      "a.md": toml('title = "Beans"\nfilename = "b"', "x"),
      "c.md": toml("draft = true"),
      "d.md": toml('layout = "none"', "d"),
    });
    expect(out).toEqual({
      "b.html": expect.stringContaining("<title>Beans"),
      "d.html": expect.stringMatching(/^<p>d/),
    });
  });

  test.each([
    [toml("a = 1\ntitle = Beans"), /^a.md:3:9: error: bad TOML/, "quotes"],
    [toml("a = 1\ndraft: true"), /^a.md:3:\d+: error: bad TOML/, "key = value"],
    [toml("a = 1\ndate = 2025-02-30"), /^a.md:3:1: error: .*no such day/, "year-month-day"],
    [toml("a = 1\nlayout = 3"), /^a.md:3:1: error: layout must be/, ""],
    [toml("a = 1", "\n#!INCLUDE(gone)"), /^a.md:5:1: error: gone does not exist/, ""],
  ])("%j has an error at its line", async (text, message, hint) => {
    const { messages, report } = await buildSite({ "a.md": text });
    expect(messages).toEqual([expect.stringMatching(message)]);
    expect(report.diagnostics[0].hint ?? "").toContain(hint);
  });
});

test.each(['"false"', "'False'", "no", "off"])("draft: %s is published", async (value) => {
  expect(await outputsOf({ "a.html": yaml(`draft: ${value}`, "a") })).toEqual({ "a.html": "a" });
});

test.each([
  ["---\ntitle: a\ndraft: true\n----\nx", "1:1", "end it with a line of exactly ---"],
  ["---\ntitle: a\ndraft: true\n--\nx", "1:1", "end it"],
  ["---\n# a comment\nmine: a\n ---\nx", "1:1", "end it"],
  ["---\ndraft: true\n...\nx\n\n---\ny", "1:1", "end it"],
  ["---\ndraft: true\n+++\nx", "1:1", "end it"],
  ["+++\ndraft = true\n++++\nx", "1:1", "end it with a line of exactly +++"],
  ["+++\ndraft = true\n---\nx", "1:1", "end it"],
  ["----\ndraft: true\n----\nx", "1:1", "YAML goes between"],
  ["—\ndraft: true\n—\nx", "1:1", "YAML goes between"],
  ["---\u00a0\ndraft: true\n---\nx", "1:1", "YAML goes between"],
  [" ---\ndraft: true\n---\nx", "1:1", "YAML goes between"],
  ["---yaml\ndraft: true\n---\nx", "1:1", "YAML goes between"],
  [toml("draft: true"), "1:1", "YAML goes between"],
  [yaml("draft = true"), "1:1", "TOML goes between"],
  [yaml("draft:true"), "1:1", "a space"],
  [yaml("draft：true"), "1:1", "a colon"],
  [`\n${toml("draft = true")}`, "1:1", "first of the file"],
  [`<!-- mine -->\n${yaml("title: a")}`, "1:1", "first of the file"],
  [`# Plan\n\n${yaml("draft: true")}`, "1:1", "first of the file"],
  ["title: a\ndate: 2024-01-01\n---\nx", "1:1", "between two lines"],
  ["Title: a\nStatus: draft\n\nx", "1:1", "between two lines"],
  ['{\n  "draft": true\n}\nx', "1:1", "put the JSON"],
  ["+++\n+++\nx", "1:1", "remove it"],
  [yaml("title: a", "draft: true\n\nx"), "4:1", "move it into"],
  [yaml("title: a\nDraft: true"), "3:8", "draft: true"],
  [yaml("DRAFT: for now"), "2:8", "did you mean draft?"],
  [yaml("drafts: yes"), "2:9", "draft: true"],
  [yaml("published: false"), "2:12", "draft: true"],
  [yaml("status: draft"), "2:9", "draft: true"],
  [toml("render = false"), "2:1", "draft = true"],
  [toml("[extra]\ndraft = true"), "3:1", "above the first table"],
  [yaml("Title: a"), "2:8", "did you mean title?"],
  [toml('Layout = "a"'), "2:1", "did you mean layout?"],
  [yaml("Date: 2024-01-01", "filename: b\n---\n"), "2:7", "did you mean date?"],
])("%j gets a warning", async (text, place, hint) => {
  const { messages, report } = await buildSite({ "a.md": text });
  expect(messages).toEqual([expect.stringContaining(`a.md:${place}: warning: `)]);
  expect(report.diagnostics[0].hint).toContain(hint);
});

test.each([
  "+++\nGood news\n+++\nkept",
  "+++ Latest: kept +++\n",
  "---\nkept\n---\n",
  "----\nNote: kept\n\n----\n",
  "Date: kept\n---\n",
  "kept\n\n---\nAuthor: me\n",
  "```\n---\ndraft: true\n---\n```\nkept",
  "kept\n\n    ---\n    draft: true\n    ---\n",
  yaml("published: false\ndraft: false", "kept"),
  yaml("published: 2024-01-01\nDraft: false\nTitle: a\ntitle: b", "kept"),
])("%j is published with no warning", async (text) => {
  expect((await outputsOf({ "a.md": text }))["a.html"]).toContain("kept");
});

test("a quoted value may go on in a line with no indent, unless that looks like a key", async () => {
  const build = (next) => buildSite({ "a.html": `---\nnote: "one\n${next}"\n---\n#!VAR(note)` });
  expect((await build("two")).out).toEqual({ "a.html": "one two" });
  expect((await build("size: 5")).messages).toEqual([expect.stringContaining("bad YAML")]);
});

test.each([
  [yaml("build:\n  render: never"), "build does not hide a page"],
  [toml("[_build]\nrender = false"), "_build does not hide a page"],
  [yaml("expiryDate: 2020-01-01"), "expiryDate does not hide a page"],
  [yaml("status: private"), "status does not hide a page"],
  [yaml("visibility: private"), "visibility does not hide a page"],
  [`\u200b${yaml("draft: true")}`, "not read as front matter"],
  [';;;\n"draft": true\n;;;\n', "not read as front matter"],
])("%j is not published in silence", async (text, message) => {
  expect((await buildSite({ "a.md": text })).messages).toEqual([expect.stringContaining(message)]);
});
