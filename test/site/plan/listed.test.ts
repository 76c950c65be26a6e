import { relative } from "node:path";
import { expect, test } from "vitest";
import { Builder } from "../../../src/commands/build/builder.ts";
import { loadProject } from "../../../src/config/project.ts";
import { folderWith } from "../../support/sites.ts";

test("a builder tells the folders in which it looked for sources", async () => {
  const folder = folderWith({
    "site.toml": '[[target]]\npath = "pages"\nexclude = ["old"]',
    "pages/a/b.html": "#!INCLUDE(/parts/x.html)",
    "pages/old/c.html": "",
    "parts/x.html": "",
  });
  const builder = new Builder(await loadProject({ project: folder }));
  await builder.build();
  expect([...builder.disk.listed].map((real) => relative(folder, real))).toEqual(["pages", "pages/a"]);
});
