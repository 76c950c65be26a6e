import fc from "fast-check";
import { parse, parseFragment } from "parse5";
import { expect, test } from "vitest";
import { spell } from "../../../src/languages/minify/html/page.ts";
import { parsePage } from "../../../src/languages/minify/html/parse.ts";

const names = `p b a pre textarea title script style table tr td col colgroup select option svg foreignObject math mi
  body head html frameset template br h1 x-y P plaintext`.split(/\s+/);
const attributes = [
  " ",
  "/",
  "\f",
  "\nb",
  " B=c",
  " a=b/",
  ' a="&amp;b&copy=c"',
  " a='\">'",
  " a=",
  " a =b",
  ' a="',
  'c="d"',
];
const texts = [" ", "\n", "\r\n", "\f", "\0", "a", " b c ", "😀", "\ud83d", "<", "</", ">", "&", "&amp", "&notit;"];
const others = ["&#10;", "&#13;", "&#0;", "&#x1F600;", "<!-- a -->", "<![CDATA[ a ]]>", "<?a>", "<!doctype html>"];

const tag = fc
  .tuple(
    fc.constantFrom("<", "</"),
    fc.constantFrom(...names),
    fc.array(fc.constantFrom(...attributes), { maxLength: 2 }),
  )
  .map(([opening, name, rest]) => `${opening}${name}${rest.join("")}>`);
const soup = fc
  .array(fc.oneof(tag, fc.constantFrom(...texts, ...others)), { maxLength: 16, size: "max" })
  .map((parts) => parts.join(""));

function outline(node): string {
  if (node.nodeName === "#comment") return "";
  const inner = ((node.content ?? node).childNodes ?? []).map(outline).join("");
  return node.value ?? `[${node.nodeName} ${node.namespaceURI} ${JSON.stringify(node.attrs)}:${inner}]`;
}

test("any page has the tree that parse5 alone builds, and tokens that spell it", () => {
  const property = fc.property(soup, (html) => {
    const { root, tokens } = parsePage(html, false);
    expect(outline(root)).toBe(outline(parse(html, { scriptingEnabled: false })));
    expect(spell(tokens)).toBe(html);
    for (const { kind, text } of tokens) if (kind === "start" || kind === "end") expect(text).toMatch(/^<.*>$/s);
  });
  fc.assert(property, { seed: 1, numRuns: 20_000 });
});

test("a fragment of columns drops words and keeps the spaces between them", () => {
  expect(outline(parsePage("<col>a b", true).root)).toBe(outline(parseFragment("<col>a b")));
});

test("offsets hold far into a long page", () => {
  const html = `${"<!---->".repeat(20_000)}<P>a</P><b>c</b>`;
  expect(parsePage(html, false).tokens.at(-3)).toMatchObject({ text: "<b>", offset: html.indexOf("<b>") });
});
