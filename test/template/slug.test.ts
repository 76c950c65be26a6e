import { expect, test } from "vitest";
import { urlName } from "../../src/template/slug.ts";
import { buildSite, outputsOf } from "../support/sites.ts";

test.each([
  ["Web Design", "web-design"],
  ["Node.js", "node-js"],
  ["What’s new", "whats-new"],
  ["Año", "año"],
  ["日本語", "日本語"],
  ["हिन्दी", "हिन्दी"],
])("the url_name of %s is %s", (text, name) => expect(urlName(text)).toBe(name));

test("url_name gives a usable name of its own to each text whose slug is shared, empty or too long", () => {
  const texts = ["C", "C++", "C#", "NET", ".NET", "🎉", "❤️", "..", "?", "", "語".repeat(200), "語".repeat(201)];
  const names = texts.map(urlName);
  expect(new Set(names).size).toBe(texts.length);
  for (const name of names) expect(name).toMatch(/^[\p{L}\p{N}][\p{L}\p{N}-]{0,59}$/u);
});

test("group joins the keys that a filter spells alike, and files an item once", async () => {
  const list = '[{"tags": ["CSS"]}, {"tags": ["css", "Css", "C++"]}, {"tags": "C"}]';
  const page = `#!EACH(tag in ${list} | group("tags", "url_name"))#!VAR(tag.key)=#!VAR(tag.items | length);#!END`;
  expect(await outputsOf({ "a.html": page })).toEqual({ "a.html": "C=1;C++=1;CSS=2;" });
});

test("group refuses a filter that does not give text", async () => {
  const { messages } = await buildSite({ "a.html": '#!VAR([] | group("tags", "sort"))' });
  expect(messages).toEqual(["a.html:1:1: error: group cannot compare keys by sort"]);
});
