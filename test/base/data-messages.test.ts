import { expect, test } from "vitest";
import { buildSite } from "../support/sites.ts";

async function load(name, text) {
  const { report, out } = await buildSite({ "a.html": `#!VAR(load("${name}") | length)`, [name]: text });
  const told = report.diagnostics.map(({ severity, line, hint }) => `${severity} ${line}: ${hint}`);
  return { told, length: out["a.html"] };
}

test.each([
  ['[\n"a",\n]', "3: remove the comma"],
  ['{"a": 1,\n}', "2: remove the comma"],
  ["[\n// a\n1]", "2: JSON has no comments"],
  ["['a']", "1: use double quotes"],
  ["[“a”]", "1: use straight"],
  ['{"a":\u00a01}', "1: this line holds a no-break"],
  ["[\u200b1]", "1: an invisible character"],
  ["{a: 1}", "1: put keys and text in double quotes"],
  ["[True]", "1: write true, false or null"],
  ["[NaN]", "1: JSON has no such value"],
  ["[.5]", "1: start a number"],
  ["[007]", "1: drop the leading zero"],
  ['["C:\\Users"]', "1: write a backslash"],
  ['["a\nb"]', "1: close the quotes"],
  ["{}\n{}", "2: put the values in one list"],
  ["```json\n1\n```", "1: remove the lines of backticks"],
  ["[1", "1: the file ends too soon"],
  ["", "1: the file is empty"],
])("the error for JSON %j names the cause", async (text, cause) => {
  expect((await load("_d.json", text)).told).toEqual([expect.stringContaining(`error ${cause}`)]);
});

test.each([
  ["- name:\u00a0Ann\n  age: 3\n", "error 1: this line holds a no-break"],
  ["a: 1\nb:\u00a02\nc: 3\n", "error 2: this line holds a no-break"],
  ["a:\n\u00a0\u00a0b: 1\n", "warning 2: this line holds a no-break"],
  ["-\u00a0a\n-\u00a0b\n", "warning 1: this line holds a no-break"],
  ["- name:Ann\n  age: 3\n", "error 1: put a space after the colon"],
  ["a: 1\nb:2\nc: 3\n", "error 2: put a space after the colon"],
  ["```yaml\na: 1\n```\n", "error 1: remove the lines of backticks"],
  ["a: 1\nb = 2\nc: 3\n", "error 2: write key: value"],
  ['a: "b\nc: 3\n', "error 1: close the quotes"],
  ["a: b\u00a0c: d\n", "error 1: put the value in quotes"],
])("the message for YAML %j names the cause", async (text, cause) => {
  expect((await load("_d.yaml", text)).told).toEqual([expect.stringContaining(cause)]);
});

test("a no-break space in YAML's text is only text", async () => {
  expect(await load("_d.yaml", "a: |\n  Note:\u00a0b\n  \u00a0c\nd: 1\u00a0km\n")).toEqual({ told: [], length: "2" });
});
