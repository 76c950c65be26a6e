import fc from "fast-check";
import { parse, parseFragment } from "parse5";
import { expect, test } from "vitest";
import { minifyHtml } from "../../../src/languages/minify/html.ts";

const names = "p div b i a pre textarea table tr td tfoot col ul li select option svg math title body head template br";
const attributes = [
  "",
  " ",
  "/",
  ' id="a"',
  " class=' a  b'",
  " href=/a?b=c",
  ' a="" b',
  ' c="d/" /',
  " e='\"' e=f",
  " =g",
];
const name = fc.constantFrom(...names.split(" "));
const soup = fc
  .array(
    fc.oneof(
      fc.tuple(name, fc.constantFrom(...attributes)).map(([name, rest]) => `<${name}${rest}>`),
      name.map((name) => `</${name}>`),
      fc.constantFrom(" ", "\n", " \t\r\n ", "\r", "\f", "a", "b  c", "\u00a0", "日", "😀"),
      fc.constantFrom("<!-- a -->", "<!--!b-->", "<", "&", "amp;", "&#32;", "<!doctype html>", "<![CDATA[ a  ]]>"),
    ),
    { maxLength: 25, size: "max" },
  )
  .map((parts) => parts.join(""));

/** The tree as text, written apart from the minifier's own check. A space shows only where it parts two things. */
function outline(node, verbatim = false): string {
  if (node.nodeName === "#text") return verbatim ? node.value.replace(/\s/g, escape) : node.value;
  if (node.nodeName === "#comment") return "";
  const keeps = verbatim || node.nodeName === "pre" || node.nodeName === "textarea";
  let inner = ((node.content ?? node).childNodes ?? []).map((child) => outline(child, keeps)).join("");
  inner = inner.replace(/[\t\n\r ]+/g, " ");
  if (/^(html|head)$/.test(node.nodeName)) inner = inner.replace(/(?<=^|\]) /g, "");
  if (/^(body|#document-fragment)$/.test(node.nodeName)) inner = inner.replace(/^ | (?=[ \]]*$)/g, "");
  return `[${node.nodeName}${node.mode ?? ""}${JSON.stringify(node.attrs ?? "").replaceAll(" ", "_")}:${inner}]`;
}

test.each([
  ["page", parse, false],
  ["fragment", parseFragment, true],
])("minifying any %s keeps its tree", async (_, read, fragment) => {
  const levels = { html: true, css: true, js: true, xml: true, json: true };
  const property = fc.asyncProperty(soup, async (body) => {
    const html = fragment ? `<div>${body}` : body;
    const { text } = await minifyHtml(html, { levels, fragment });
    expect(outline(read(text))).toBe(outline(read(html)));
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});
