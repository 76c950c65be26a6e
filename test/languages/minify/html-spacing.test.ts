import { expect, test } from "vitest";
import { minifyHtml } from "../../../src/languages/minify/html.ts";
import type { MinifyOptions } from "../../../src/languages/minify/types.ts";

const levels = { html: true, css: true, js: true, xml: true, json: true };

/** Whether the white space at `_` survives. */
async function keeps(html: string, options: Partial<MinifyOptions> = {}): Promise<boolean> {
  const { text } = await minifyHtml(html.replace("_", "one  \n two"), { levels, ...options });
  expect(text).toMatch(/one\s+two/);
  return text.includes("one  \n two");
}

test.each([
  "<pre><b>_</b></pre>",
  "<listing>_</listing>",
  "<xmp>_</xmp>",
  '<div class="a mermaid">_</div>',
  "<div contenteditable>_</div>",
  '<p style="WHITE-SPACE: pre-line"><b>_</b>',
  '<p style="white-space-collapse: preserve">_',
  '<p style="white-space: var(--a)">_',
  '<p style="wby0q1=z">_',
  '<svg xml:space="preserve"><text>_</text></svg>',
  "<p class=a>_<style>@media print { .a { white-space: break-spaces } }</style>",
  "<style>div { & p { white-space: pre-wrap } }</style><div><p>_",
  "<noscript><style>p { white-space: pre }</style></noscript><p>_",
  "<b style=white-space:pre><p>a</b><i><div></i><pre>_",
  "<x-y><template shadowrootmode=open><pre><slot></slot></pre></template>_</x-y>",
  "<x-y><template shadowrootmode=open><style>:host { white-space: pre }</style>_</template></x-y>",
  '<p>_<script>a.style.whiteSpace = "pre"</script>',
])("%s keeps white space", async (html) => {
  expect(await keeps(html)).toBe(true);
});

test.each([
  [".a", '<div class="b\na"><p>_'],
  ["#a", "<p id=a>_"],
  ["P", "<p>_"],
  ["*", "_"],
  [":root", "<p>_"],
  ["h1, .a > p", "<div class=a><p>_"],
  [".a h1 + p", "<div class=a><h1></h1><p>_"],
  ["p:hover:not(.a, .b):nth-child(2n + 1)", "<p class=a>_"],
  ['[data-a="] b"]', "<p data-a=c>_"],
  [".md\\:pre", "<p class=md:pre>_"],
  [".\\31 0", "<p class=10>_"],
  [".w-\\(--a\\)", "<p class=w-(--a)>_"],
  [".a :where( code , kbd ):not(.b)", "<p class=a><kbd>_"],
  [":is(.a, .b) p", "<div class=b><p>_"],
  [":is(.a > *)", "<div class=a><p>_"],
  [".a:is(:where(.b):hover *)", "<p class=a>_"],
  ["svg|text", "<svg><text>_"],
  ["p::first-line", "<p>_"],
  ["details[open] p", "<details><p>_"],
  [".code.expanded", "<p class=code>_"],
  [".raw .code", "<p class=code>_"],
  ["body.raw p", "<p>_"],
  [".raw", `<p onclick="this.classList.toggle('raw')">_`],
  [".a", "<template><p>_</p></template>"],
  [".a p", "<template><p>_</p></template>"],
  [".a", '<p class="wby0q1=z">_'],
])("%s keeps white space in %j", async (selector, html) => {
  expect(await keeps(html, { spacedSelectors: [selector] })).toBe(true);
});

test.each([
  [".a", "<p class=a></p><p class=ab>_"],
  [".a p", "<p>_"],
  ["div.a", "<p class=a>_"],
  [":is(.a > *)", "<div><p>_"],
  [".a:is(:where(.b):hover *)", "<div class=b><p>_"],
  ["p::after", "<p>_"],
  ["[data-a]", "<p>_"],
  [".a :where( code ):not(.b)", "<p class=a>_"],
  ["textarea", '<p style="white-space: nowrap; top: wby0q1=z">_'],
])("%s lets white space collapse in %j", async (selector, html) => {
  expect(await keeps(html, { spacedSelectors: [selector] })).toBe(false);
});

test.each([".a p", "body"])("%s may match above a fragment", async (selector) => {
  expect(await keeps("<p>_</p>", { spacedSelectors: [selector], fragment: true })).toBe(true);
});
