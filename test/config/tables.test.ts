import { expect, test } from "vitest";
import { folderWith, WHOLE_FOLDER, webby } from "../support/sites.ts";

test("a wrong value in a table that could also be a switch is reported at its own key", () => {
  const config = `images = { format = "jpg", quality = "80" }
purge = { keep = "open", safelist = [] }
fonts = { keep = ["ä"] }
minify = { css = "yes" }
${WHOLE_FOLDER}
images = "webp"`;
  const { status, stderr } = webby(folderWith({ "site.toml": config }), []);
  expect(status).toBe(2);
  expect(stderr.match(/^site.toml.*/gm)).toEqual([
    'site.toml:1:12: error: format must be "webp" or "avif"',
    "site.toml:1:28: error: quality must be a whole number",
    "site.toml:2:11: error: keep must be a list in [brackets]",
    "site.toml:2:26: error: unknown key safelist",
    "site.toml:3:11: error: keep must be text in quotes",
    'site.toml:4:12: error: css must be true, false or "max"',
    expect.stringContaining("images must be true, false, or a table with"),
  ]);
});
