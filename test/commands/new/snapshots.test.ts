import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { starters } from "../../../src/commands/new/starters.ts";
import { buildIn, folderWith, readTree } from "../../support/sites.ts";
import { filesOf } from "./support.ts";

// After a change that is meant to show here, run `npx vitest run snapshots --update` and read the diff.
test.each(starters)("%s gives the outputs and messages in test/sites", async (starter) => {
  const folder = fileURLToPath(new URL(`../../sites/${starter}`, import.meta.url));
  const { out, messages } = await buildIn(folderWith(filesOf(starter)));
  // Pagefind's own files and encoded images change with those libraries.
  const texts = Object.entries({ ...out, "messages.txt": messages.join("\n") }).filter(
    ([path]) => !/^pagefind\/|\.(?:webp|jpg)$/.test(path),
  );
  for (const [path, text] of texts) await expect(text).toMatchFileSnapshot(`${folder}/${path}`);
  expect(Object.keys(readTree(folder)).filter((path) => !texts.some(([each]) => each === path))).toEqual([]);
});
