import { expect, test } from "vitest";
import { outputsOf } from "../../support/sites.ts";

test("pages that wait for the same include each get it with their own values", async () => {
  const names = Array.from({ length: 30 }, (_, number) => `p${number}`);
  const page = (name, body) => [`${name}.html`, `---\ntitle: ${name}\n---\n${body}`];
  const out = await outputsOf({
    // These come first, so that the others run together before any is known to read the title.
    ...Object.fromEntries(names.map((name) => page(`a-${name}`, "a"))),
    ...Object.fromEntries(names.map((name) => page(name, "#!INCLUDE(_note.md)"))),
    "_note.md": "*#!VAR(title)*",
  });
  expect(names.map((name) => /p\d+/.exec(out[`${name}.html`])[0])).toEqual(names);
});
