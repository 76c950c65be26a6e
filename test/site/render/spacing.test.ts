import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { outputsOf } from "../../support/sites.ts";

const TEXT = "one\n\n  two";
const SCRIPT = '<script src="a.js"></script>';
const FOREIGN = '<link rel="stylesheet" href="https://cdn.example.org/a.css">';

/** Whether the white space at `_` survives, in a page of its own and in a body inside a layout. */
async function keeps(head: string, body: string, files = {}, config = ""): Promise<boolean> {
  const text = body.replace("_", TEXT);
  const out = await outputsOf(
    {
      "a.html": `<!doctype html>${head}\n${text}`,
      "b.html": `---\nlayout: _l.html\n---\n${text}\n`,
      "_l.html": `<!doctype html>${head}\n<main>\n#!SLOT()\n</main>`,
      ...files,
    },
    config,
  );
  expect(out["b.html"].includes(TEXT)).toBe(out["a.html"].includes(TEXT));
  return out["a.html"].includes(TEXT);
}

test.each([
  ['const a = document.getElementById("notes")', '<div id="notes">_</div>'],
  ['f(document.getElementById("notes").textContent)', '<div id="notes"><p>_</p></div>'],
  ["document.querySelectorAll('main > .poem:not(.a), b')", '<p class="a poem">_</p>'],
  ['document.querySelector("[data-text=a]")', '<p data-text="a">_</p>'],
  ['document.getElementsByClassName("poem")', '<p class="poem">_</p>'],
  ['document.getElementsByTagName("address")', "<address>_</address>"],
  ['customElements.define("my-chart", A)', "<my-chart>_</my-chart>"],
  ["new Editor(`#notes`)", '<div id="notes">_</div>'],
  ['$("div.poem").each(f)', '<div class="poem">_</div>'],
  ["f(notes.innerHTML)", '<div id="notes">_</div>'],
  ["const text = (id) => document.getElementById(id).textContent", '<div id="notes">_</div>'],
  ['a.style.whiteSpace = "pre-line"', "<p>_</p>"],
])("%s keeps the lines of %s", async (code, body) => {
  expect(await keeps(SCRIPT, body, { "a.js": code })).toBe(true);
  expect(await keeps(`<script>${code}</script>`, body)).toBe(true);
  expect(await keeps(SCRIPT, body, { "a.js": "go()" })).toBe(false);
});

const NAMES = 'document.getElementById("notes")';

test.each([
  ["an import", SCRIPT, { "a.js": 'import "./b.js"', "b.js": NAMES }, ""],
  ["a bundled import", SCRIPT, { "a.js": 'import "./_b.ts"', "_b.ts": NAMES }, "bundle = true"],
  ["TypeScript", '<script src="a.ts"></script>', { "a.ts": NAMES }, ""],
  ["a copied script", '<script src="a.min.js"></script>', { "a.min.js": NAMES }, ""],
  ["an asset", '<script src="#!ASSET(/_a.js)"></script>', { "_a.js": NAMES }, ""],
  [
    "a class that a script adds",
    `${SCRIPT}<link rel=stylesheet href=a.css>`,
    { "a.js": 'a.classList.add("raw")', "a.css": ".raw { white-space: pre }" },
    "",
  ],
])("%s counts", async (_, head, files, config) => {
  expect(await keeps(head, '<div id="notes">_</div>', files, config)).toBe(true);
});

test.each([
  [FOREIGN, '<p class="verse">_</p>', true],
  [FOREIGN, '<div class="whitespace-pre-wrap"><p>_</p></div>', true],
  ['<script src="//cdn.example.org/a.js"></script>', "<md-block>_</md-block>", true],
  ['<style>@import "https://cdn.example.org/a.css";</style>', '<p class="verse">_</p>', true],
  [FOREIGN, '<div class="wide">\n  <p>_</p>\n</div>', false],
  ["", '<p class="verse">_</p>', false],
])("with %s, %s keeps its lines: %s", async (head, body, isKept) => {
  expect(await keeps(head, body)).toBe(isKept);
});

test("a page that has moved still knows its stylesheet", async () => {
  const page = `---\noutput: far/away/\n---\n<link rel="stylesheet" href="a.css"><p>${TEXT}</p>`;
  const out = await outputsOf({ "a.html": page, "a.css": "p { white-space: pre }" });
  expect(out["far/away/index.html"]).toContain(TEXT);
});

test("a script whose hash is in the site's headers keeps its bytes", async () => {
  const code = "go( 1 )";
  const _headers = `/*\n  Content-Security-Policy: script-src 'sha256-${hash("sha256", code, "base64")}'`;
  const out = await outputsOf({ _headers, "a.html": `<script>${code}</script><script>go( 2 )</script>` });
  expect(out["a.html"]).toBe(`<script>${code}</script><script>go(2)</script>`);
});

test("a file that TypeScript imports may name the element", async () => {
  const files = { "a.ts": 'import "./_b.ts";', "_b.ts": 'show(document.querySelector("#notes")!.textContent);' };
  expect(await keeps('<script src="a.ts"></script>', '<div id="notes">_</div>', files)).toBe(true);
});
