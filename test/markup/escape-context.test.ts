import fc from "fast-check";
import { expect, test } from "vitest";
import { advance, startOf } from "../../src/markup/escape-context.ts";

const tags = ["<p>", "</p>", '<a href="b>" c=d e>', "<pre>", "</pre>", "<script>", "</script>", "<title>", "<br/>"];
const parts = fc.array(fc.constantFrom(...tags, "a < b", "<!--", "-->", "<!-- minify:off -->", '<b id="', '">'));

test("a run of plain tags leaves the context that the same tags in capitals do", () => {
  const after = (html) => {
    const { mode, tag, pre, isExempt, attribute, quote } = advance(startOf("html"), html);
    return { mode, tag, pre, isExempt, attribute, quote };
  };
  const property = fc.property(parts, (list) => {
    const html = list.join("");
    expect(after(html)).toEqual(after(html.replace(/<\/?[a-z]+/g, (name) => name.toUpperCase())));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
