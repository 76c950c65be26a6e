import { expect, test } from "vitest";
import { outputsOf } from "../support/sites.ts";

const show = (table: string) =>
  `#!EACH(e in ${table})#!VAR(e.key) #!END#!VAR(${table} | length) #!RAW(${table} | json)`;
const WANTED = 'a 2025 2024 3 {"a":1,"2025":2,"2024":3}';

test.each([
  ["_d.json", '{"a": 1, "2025": 2, "2024": 3}'],
  ["_d.yaml", "a: 1\n2025: 2\n2024: 3"],
  ["_m.yaml", "<<: {a: 1, 2025: 2}\n2024: 3"],
  ["_d.toml", "a = 1\n2025 = 2\n2024 = 3"],
])("keys that are numbers keep their order in %s", async (name, text) => {
  expect(await outputsOf({ [name]: text, "a.html": show(`load("${name}")`) })).toEqual({ "a.html": WANTED });
});

test("they keep it in a literal, and in the config", async () => {
  const files = { "a.html": show('{a: 1, "2025": 2, "2024": 3}'), "b.html": show("t") };
  expect(await outputsOf(files, "vars.t = { a = 1, 2025 = 2, 2024 = 3 }")).toEqual({
    "a.html": WANTED,
    "b.html": WANTED,
  });
});

test("a long id in JSON keeps its digits", async () => {
  const out = await outputsOf({ "_d.json": '{"id": 12345678901234567891}', "a.html": '#!VAR(load("_d.json").id)' });
  expect(out["a.html"]).toBe("12345678901234567891");
});

test("they keep it in front matter, also for a page that lists it", async () => {
  const files = { "a.html": `---\nt: {a: 1, 2025: 2, 2024: 3}\n---\n${show("t")}`, "b.html": show('load("a.html").t') };
  expect(await outputsOf(files)).toEqual({ "a.html": WANTED, "b.html": WANTED });
});
