import { readdirSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { buildIn, folderWith, outputsOf, WHOLE_FOLDER, write } from "../../support/sites.ts";

const KEY = "-----BEGIN RSA PRIVATE KEY-----\nx\n";
const CERTIFICATE = "-----BEGIN CERTIFICATE-----\nx\n-----END CERTIFICATE-----\n";
const DRAFT = "---\ndraft: true\n---\nSecret";

describe("a folder with no mode", () => {
  const hidden = {
    "prod.env": "A=1",
    "d/id_ed25519": "x",
    "site.P12": "x",
    "tls.key": KEY,
    "both.pem": CERTIFICATE.repeat(200) + KEY,
    "account.json": JSON.stringify({ type: "service_account", private_key: KEY }),
    "package.json": "{}",
    "yarn.lock": "",
    "Gemfile.lock": "",
    "prod.env.local": "A=1",
    "prod.env.bak": "A=1",
  };

  test("leaves out settings, keys, its plugins and its package files", async () => {
    const shown = {
      "public.pem": CERTIFICATE,
      "id_rsa.pub": "x",
      "how.txt": `Like so:\n${KEY}`,
      "d/package.json": "{}",
    };
    const out = await outputsOf({ ...hidden, ...shown, "p.mjs": "export default {};" }, 'plugins = ["./p.mjs"]');
    expect(out).toEqual(shown);
  });

  test("but a copied folder, or a target of their own, publishes them", async () => {
    const own = Object.keys(hidden).map((path) => `[[target]]\npath = "${path}"\n`);
    for (const config of [`${WHOLE_FOLDER}mode = "copy"`, WHOLE_FOLDER + own.join("")]) {
      const { out } = await buildIn(folderWith({ "site.toml": config, ...hidden }));
      expect(Object.keys(out).sort()).toEqual(Object.keys(hidden).sort());
    }
  });

  test("leaves out a preview with drafts, even after .webby is lost", async () => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.html": "a", "b.html": DRAFT });
    await buildIn(folder, { drafts: true, out: `${folder}/preview` });
    rmSync(`${folder}/.webby`, { recursive: true });
    expect(await buildIn(folder)).toMatchObject({ messages: [], report: { files: [{ path: "a.html" }] } });
  });
});

describe("a page that becomes a draft is taken down", () => {
  async function after(damage, inFolder = "") {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.html": "a", "b.md": "b", "webby/mine.txt": "mine" });
    const options = inFolder ? { out: `${folder}/${inFolder}` } : {};
    await buildIn(folder, options);
    damage(`${folder}/.webby/builds/${readdirSync(`${folder}/.webby/builds`)[0]}`);
    write(folder, { "b.md": DRAFT });
    const { messages, out } = await buildIn(folder, options);
    return { messages, paths: Object.keys(out), again: (await buildIn(folder, options)).messages };
  }
  const damaged = [expect.stringMatching(/outputs\.json: warning: .* is damaged/)];

  test.each(["", '{"version":1,"fol', "null", '{"version":1,"folder":"webby"}'])(
    "if the record is %j",
    async (text) => {
      const outcome = await after((state) => write(state, { "outputs.json": text, cache: text }));
      expect(outcome).toEqual({ messages: damaged, paths: ["a.html", "mine.txt"], again: [] });
    },
  );

  test("if the record is damaged, in a folder given on the command line", async () => {
    const outcome = await after((state) => write(state, { "outputs.json": "{" }), "../o");
    expect(outcome).toEqual({ messages: damaged, paths: ["a.html"], again: [] });
  });

  const lose = (state) => rmSync(state, { recursive: true });

  test("if the record is lost", async () => {
    expect(await after(lose)).toEqual({ messages: [], paths: ["a.html", "mine.txt"], again: [] });
  });

  test("or named, where the file may be someone else's", async () => {
    const messages = [expect.stringContaining("b.html is held back")];
    expect(await after(lose, "../o")).toMatchObject({ messages, paths: ["a.html", "b.html"] });
  });
});

test("with no config, the file that already has the name wins", async () => {
  const made = { "a.css": "a{top:0}", "a.html": "<p>Made", "a.js": "made();" };
  const folder = folderWith({
    ...made,
    "a.scss": "a { top: $gone }",
    "a.md": "Source",
    "a.ts": "source()",
    "b.md": "B",
  });
  const { messages, out } = await buildIn(folder, { source: folder, out: `${folder}/../o`, minify: false });
  expect([messages, out]).toEqual([[], { ...made, "b.html": expect.stringContaining("<p>B") }]);
});
