import { expect, test } from "vitest";
import { fileAt, SiteUrls } from "../../src/base/site-urls.ts";

const urls = new SiteUrls({ url: "https://example.org/shop/", base: "/shop/" });

test.each([
  ["b.png?v=1#c", "", "a/b.png"],
  ["..\\b.png", "", "b.png"],
  ["../../../shop/b.png", "", "b.png"],
  ["/shop", "", ""],
  ["//example.org/shop/b%20c.png", "", "b%20c.png"],
  ["shop/b.png", "/", "b.png"],
  ["/shopping/b.png", "", undefined],
  ["https://example.com/shop/b.png", "", undefined],
  ["b.png", "https://example.com/", undefined],
])("from a/a.html, %s under the base %j leads to %j", (url, base, address) => {
  expect(urls.resolve(url, "a/a.html", base)).toBe(address);
});

test.each([
  ["", "../b.png"],
  ["/shop/c.png", "/shop/b.png"],
  ["https://example.org/shop/c.png", "https://example.org/shop/b.png"],
  ["../../shop/c.png", "../../shop/b.png"],
])("a URL like %j is written as %s", (like, url) => {
  expect(urls.urlTo("b.png", "a/a.html", "", like)).toBe(url);
});

test.each([
  ["", "index.html"],
  ["old", "old.htm"],
  ["docs", "docs.html"],
  ["docs/", "docs/index.xhtml"],
  ["old/", undefined],
])("a server answers %j with %s", (path, file) => {
  const files = ["index.html", "old.htm", "docs.html", "docs/index.xhtml"];
  expect(fileAt(path, (each) => files.includes(each))).toBe(file);
});
