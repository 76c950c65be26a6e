import { chmodSync, linkSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { labelsIn, stretchOf } from "../../../src/template/text/editable.ts";
import { folderWith, WHOLE_FOLDER, write } from "../../support/sites.ts";
import { serve, serveIn } from "./running.ts";

const editing = (files, config = "") => serve(files, { config, args: ["--edit"] });

const post = (site, body, headers = {}) =>
  site.get("/.webby/edit", {
    method: "POST",
    headers: { origin: site.origin, "content-type": "application/json", ...headers },
    body: typeof body === "string" ? body : JSON.stringify(body),
  });

async function open(site, page = "/a", index = 0) {
  const label = labelsIn((await site.get(page)).text).at(index);
  const reply = await post(site, { label });
  expect(reply.status, reply.text).toBe(200);
  return { label, ...JSON.parse(reply.text) };
}

const latin1 = (text) => Buffer.from(text, "latin1");
const block = (text) => `#!TRANSLATE(markdown)\n${text}#!END\n`;

test.each([
  ["front matter", "a.md", "---\ntitle: old\n---\n# é😀 @\n"],
  ["a byte-order mark and CRLF", "a.md", "\ufeff---\r\nx: 1\r\n---\r\none\r\n@\r\ntwo"],
  ["the other engine", "a.md", "# a[^1]\n\n@\n\n[^1]: b\n", undefined, 'markdown.engine = "satteri"'],
  ["mixed line ends", "a.md", "one\r\ntwo\n@\r\nthree\rfour\n"],
  ["UTF-16LE", "a.md", "\ufeffé\r\n@\r\n", (text) => Buffer.from(text, "utf16le")],
  ["UTF-16BE", "a.md", "\ufeffé\n@\n", (text) => Buffer.from(text, "utf16le").swap16()],
  ["the config's encoding", "a.md", "\x80 é @\n", latin1, 'encoding = "windows-1252"'],
  ["Shift JIS", "a.md", "\x93\xfa\x96\x7b @\n", latin1, 'encoding = "shift_jis"'],
  ["a declared encoding", "a.html", '<meta charset="windows-1252">old é #!TRANSLATE(markdown)é @#!END old', latin1],
  ["text around a block", "a.html", `<p>old\r\n${block("  é\n  @\n")}<p>old`],
  ["a nested block", "a.md", `old\n\n${block("@\n")}\nold\n`],
  ["a literal body", "a.md", "---\nx: old\n--- |\n  # One\n\n  @\n\n...\n"],
  ["a block in a literal body", "a.html", `---\nx: 1\n--- |\n  old\n  ${block("  @\n  ")}  old\n`],
])("a save keeps %s", async (_, path, text, encode = Buffer.from, config = "") => {
  const site = await editing({ [path]: encode(text.replace("@", "old")) }, config);
  const opened = await open(site, "/a", -1);
  expect(opened.text).not.toContain("\r");
  expect((await post(site, { ...opened, text: opened.text.replace("old", "newer") })).status).toBe(200);
  expect(readFileSync(join(site.folder, path))).toEqual(encode(text.replace("@", "newer")));
});

test("new lines take the file's line ends, and a block's end stays on its line", async () => {
  const site = await editing({ "a.html": block("one\n").replaceAll("\n", "\r\n") });
  await post(site, { ...(await open(site)), text: "one\ntwo" });
  expect(readFileSync(join(site.folder, "a.html"), "utf8")).toBe(block("one\ntwo\n").replaceAll("\n", "\r\n"));
});

test("a body does not join front matter that ends the file", async () => {
  const site = await editing({ "a.md": "---\r\nx: 1\r\n---" });
  await post(site, { ...(await open(site)), text: "one" });
  expect(readFileSync(join(site.folder, "a.md"), "utf8")).toBe("---\r\nx: 1\r\n---\r\none");
});

test("after blocks have come or gone, the body is found again, but no block is guessed at", async () => {
  const site = await editing({ "a.md": `body\n\n${block("one\n")}`, "b.html": block("one\n") });
  const find = (path, index, count) => post(site, { address: `/${path[0]}`, path, index, count });
  expect(JSON.parse((await find("a.md", 1, 2)).text).text).toBe("one\n");
  expect(JSON.parse((await find("a.md", 0, 3)).text).text).toMatch(/^body/);
  for (const place of [
    ["a.md", 1, 3],
    ["b.html", 0, 2],
    ["site.toml", 0, 1],
  ]) {
    expect(await find(...place)).toMatchObject({ status: 409, text: expect.stringContaining("no longer") });
  }
});

test("a mistake that was saved from the browser can be mended there", async () => {
  const site = await editing({ "a.html": block("one\n") });
  const edit = await open(site);
  await post(site, { ...edit, text: "#!VAR(nope)\n" });
  const again = JSON.parse((await post(site, { label: edit.label })).text);
  expect(again.text).toBe("#!VAR(nope)\n");
  await post(site, { ...again, label: edit.label, text: "two\n" });
  expect(readFileSync(join(site.folder, "a.html"), "utf8")).toBe(block("two\n"));
});

test("a save keeps modes, symbolic links and hard links", async () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "_real.md": "a", "b.md": "b" });
  const at = (path) => join(folder, path);
  symlinkSync("_real.md", at("a.md"));
  linkSync(at("b.md"), at("_twin.md"));
  chmodSync(at("_real.md"), 0o660);
  const site = await serveIn(folder, ["-p", "0", "--edit"]);
  for (const page of ["/a", "/b"]) await post(site, { ...(await open(site, page)), text: "new" });
  for (const path of ["_real.md", "_twin.md"]) expect(readFileSync(at(path), "utf8")).toBe("new");
  expect(lstatSync(at("a.md")).isSymbolicLink()).toBe(true);
  expect(statSync(at("_real.md")).mode & 0o777).toBe(0o660);
});

test("what may not be saved is refused, and the file stays", async () => {
  const site = await editing({ "a.md": latin1("é\n"), "_b.md": "b" }, 'encoding = "latin1"');
  const edit = { ...(await open(site)), text: "new" };
  const other = Buffer.from(JSON.stringify({ ...stretchOf(edit.label), end: 1 })).toString("hex");
  for (const [body, headers, status, words] of [
    [edit, { origin: "http://example.org" }, 403, "own pages"],
    [edit, { origin: "null" }, 403, "own pages"],
    [edit, { "content-type": "text/plain" }, 415, "JSON"],
    ["{", {}, 400, "not an edit"],
    [{ ...edit, text: 1 }, {}, 400, "not an edit"],
    [{ ...edit, label: other }, {}, 403, "not Markdown"],
    [{ ...edit, version: undefined }, {}, 409, "changed on disk"],
    [{ ...edit, text: "日" }, {}, 409, 'cannot write "日"'],
    [{ ...edit, text: "\0" }, {}, 409, "control characters"],
  ]) {
    expect(await post(site, body, headers)).toMatchObject({ status, text: expect.stringContaining(words) });
  }
  expect(readFileSync(join(site.folder, "a.md"))).toEqual(latin1("é\n"));
  write(site.folder, { "a.md": "from elsewhere" });
  expect(await post(site, edit)).toMatchObject({ status: 409, text: expect.stringContaining("changed on disk") });
  expect(readFileSync(join(site.folder, "a.md"), "utf8")).toBe("from elsewhere");
});

test("without --edit there are no marks and no way to save", async () => {
  const site = await serve({ "a.md": "a" });
  expect((await site.get("/a")).text).not.toContain("webby-edit");
  expect((await post(site, { label: "", text: "" })).status).toBe(405);
});
