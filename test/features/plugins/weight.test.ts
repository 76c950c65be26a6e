import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkIncremental } from "../../support/incremental.ts";
import { buildIn, folderWith } from "../../support/sites.ts";
import { CONFIG } from "./support.ts";

const font = readFileSync(new URL("../../../node_modules/katex/dist/fonts/KaTeX_Main-Regular.ttf", import.meta.url));
const CSS = ".a{top:0}.late{top:1px}#end{top:2px}.late .gone{color:#fff}";
const FACE = "@font-face{font-family:F;src:url(f.ttf)}p{font-family:F}";
const page = (body, href = "a.css") => `<!doctype html><link rel="stylesheet" href="${href}">${body}`;
const giving = (outputs) => `export default { outputs: () => (${JSON.stringify(outputs)}) };`;

async function messagesOf(keys, plugin, files = {}) {
  const site = { "a.css": CSS, "index.html": page('<p class="a">é'), ...files };
  const { messages } = await buildIn(folderWith({ "site.toml": `${keys}\n${CONFIG}`, "_p.js": plugin, ...site }));
  return messages;
}

test("a warning names the classes and ids that purge dropped and a plugin's page uses, until they are kept", async () => {
  const plugin = giving({ "x/all.html": page('<p class="a late other" id="end">', "../a.css") });
  expect(await messagesOf("purge = true", plugin)).toEqual([
    expect.stringMatching(/_p\.js.*purge dropped rules from a\.css that this plugin's outputs use: late, end$/m),
  ]);
  expect(await messagesOf('purge = { keep = ["late", "end"] }', plugin)).toEqual([]);
});

test("the same for a page that is made from a finished one, with its fingerprinted stylesheet", async () => {
  const plugin = `export default { outputs: ([{ html }]) => ({ "print.html": html + "<p class=late>" }) };`;
  const files = { "_b.css": CSS, "index.html": page("<p>", "#!ASSET(_b.css)") };
  expect(await messagesOf("purge = true", plugin, files)).toEqual([
    expect.stringMatching(/from assets\/_b\.\w+\.css .* use: late$/m),
  ]);
});

test("the same for a fragment, and for a script that a page loads", async () => {
  const warned = [expect.stringMatching(/use: late$/m)];
  expect(await messagesOf("purge = true", giving({ "part.html": '<p class="late">' }))).toEqual(warned);
  const files = { "index.html": page('<script src="made.js"></script>') };
  expect(await messagesOf("purge = true", giving({ "made.js": 'p.className="late"' }), files)).toEqual(warned);
});

test("data, and a page that does not load the stylesheet, get no warning", async () => {
  const plugin = giving({ "index.json": '["late Ω"]', "own.html": '<!doctype html><p class="late">Ω' });
  expect(await messagesOf("purge = true\nfonts = true", plugin, { "a.css": FACE + CSS, "f.ttf": font })).toEqual([]);
});

test("an incremental build gives the same warnings as a clean one", { tags: ["slow"] }, async () => {
  const versions = {
    "site.toml": [`purge = true\n${CONFIG}`, `purge = { keep = ["late"] }\n${CONFIG}`],
    "_p.js": ['<p class="late">', '<p id="end">', "<p>"].map((body) => giving({ "all.html": page(body) })),
    "a.css": [CSS, ".a{top:0}"],
    "index.html": [page("<p>"), page('<p class="late">')],
  };
  await checkIncremental(versions, { seed: 1, runs: 4 });
});
