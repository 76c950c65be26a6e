import { expect, test } from "vitest";
import { encodingOf } from "../../src/base/decode.ts";

test.each([
  ["\xc3\xa9", undefined],
  ["\xff\xfea\0", "utf-16le"],
  ["<meta charset=koi8-r>\xe9", "koi8-r"],
  ["\xe9", "macintosh"],
])("the encoding of %j is %s", (text, encoding) => {
  expect(encodingOf(Buffer.from(text, "latin1"), { type: "html", encoding: "macintosh" })).toBe(encoding);
});
