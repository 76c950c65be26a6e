import { expect, test } from "vitest";
import { outputsOf } from "../../support/sites.ts";

test.each([
  ["", "/"],
  ['url = "https://example.org"', "/"],
  ['url = "https://example.org/my/blog"', "/my/blog/"],
])("with the config %j, site.root is %s", async (config, root) => {
  expect(await outputsOf({ "a/b.html": "#!VAR(site.root)" }, config)).toEqual({ "a/b.html": root });
});
