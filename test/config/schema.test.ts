import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import * as z from "zod/mini";
import { configSchema } from "../../src/config/schema.ts";
import { buildSite } from "../support/sites.ts";

const schema = z.toJSONSchema(configSchema, { target: "draft-7", io: "input" });
const example = readFileSync(new URL("../../site.toml.example", import.meta.url), "utf8");

test("the published schema is the one that validates (npm run schema writes it)", async () => {
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot("../../schema/site.schema.json");
});

test("the example has every key", () => {
  const config = parse(example);
  const { properties } = schema;
  const keys = (...tables) => new Set(tables.flatMap(Object.keys));
  expect(keys(config)).toEqual(keys(properties));
  expect(keys(config.markdown)).toEqual(keys(properties.markdown.properties));
  expect(keys(...config.feed)).toEqual(keys(properties.feed.items.properties));
  expect(keys(config.comments, { password: "refused" })).toEqual(keys(properties.comments.properties));
  expect([...keys(config, ...config.target)]).toEqual(
    expect.arrayContaining(Object.keys(properties.target.items.properties)),
  );
});

test("the example builds", async () => {
  const { out, messages } = await buildSite({
    "site.toml": example,
    "../common/footer.html": "<footer>#!VAR(name)</footer>",
    "_components/Card.html": "<div>#!SLOT()</div>",
    "_layouts/base.html": "<!doctype html><title>#!VAR(title)</title>#!SLOT()#!INCLUDE(../../common/footer.html)",
    "pages/blog/2024-01-01-a.md": '# A\n\n<Card>"b"</Card>',
    "pages/theme.tpl": "a { color: #ff0000 }",
    "pages/old/b.html": "b",
    "media/c.png": "c",
  });
  expect(messages).toEqual([]);
  expect(Object.keys(out)).toEqual([
    "blog/2024-01-01-a/index.html",
    "feed.xml",
    "media/c.png",
    "sitemap.xml",
    "theme.css",
    "webby-comment.php",
  ]);
  expect(out["blog/2024-01-01-a/index.html"]).toMatch(/<div>“b”<\/div>\s*<footer>My site/);
});
