import fc from "fast-check";
import { expect, test } from "vitest";
import { isUrlAttribute, rewriteCssUrls, rewriteHtmlUrls } from "../../src/markup/references.ts";

const up = (url: string) => `../${url}`;

function urlsIn(text: string, rewrite = rewriteHtmlUrls): string[] {
  const urls: string[] = [];
  const result = rewrite(text, (url) => {
    urls.push(url);
    return url;
  });
  expect(result).toBe(text);
  return urls;
}

// `~` marks each place where a URL starts.
test.each([
  `<A title=">" HREF = ' ~a?b&amp;c ' x><img src=~b alt=c><use xlink:href="~d#e"/>`,
  '<img srcset="~a,b.png 1x,~c 2x, ~d, ~e"><link imagesrcset="~f 9w">',
  "<video poster=~a><form action=~b><button formaction=~c><q cite=~d><object data=~e><div data=f action=g>",
  `<meta content="0; URL='~a'" http-equiv=Refresh><meta http-equiv=refresh content="1;~b"><meta content="2;c">`,
  '<p style="a:url(&quot;~b&quot;)"><style>@import "~c"; /* <a href=d> */</style>',
  "<!-- <a href=a> --><textarea><a href=b></textarea><title><a href=c></title> href=d url(e) <a href=~f>",
  '<script src=~a>"<a href=b>"</script><script><!-- "<script></script><a href=c>" --></script><a href=~d>',
  '<svg><title/><![CDATA[ > <a href="a"> ]]><image href="~b"/></svg>',
  '<a href><a href="">1 < 2 <a href="unclosed',
])("HTML: %s", (html) => {
  expect(rewriteHtmlUrls(html.replaceAll("~", ""), up)).toBe(html.replaceAll("~", "../"));
});

test.each([
  `a { b: URL( ~c ), url( "~d" ), url('~e'), url(), url("") }`,
  `@import /* a */ "~b" supports(content: "c"); @IMPORT'~d'; @import url(~e) "f";`,
  'a { b: image-set("~c" 1x type("image/png"), url(~d) 2x, "~e" 3x), -webkit-image-set("~f" 1x); content: "g" }',
  '/* url(a) */ b\\" { content: "url(c)\\""; d: my-url(e) url(~f/*g) url(~h) }',
  '@namespace url(a); @font-face { src: url(~b) format("c") }',
])("CSS: %s", (css) => {
  expect(rewriteCssUrls(css.replaceAll("~", ""), up)).toBe(css.replaceAll("~", "../"));
});

test("URLs arrive decoded", () => {
  expect(urlsIn('<a href="a&#38;b&copy=1" style="c:url(d\\ \\65 \\))">')).toEqual(["a&b&copy=1", "d e)"]);
});

test("a changed URL is quoted and escaped as its place needs", () => {
  expect(rewriteHtmlUrls('<img src=a srcset="b 2x" style=c:url(d)>', () => "x y")).toBe(
    '<img src="x y" srcset="x%20y 2x" style="c:url(&quot;x y&quot;)">',
  );
});

test("any URL reads back as itself", () => {
  const html = `<a href=a><a href='a' style='b:url(a)'><style>b{c:url(a) url('a')}</style>`;
  const part = fc.constantFrom("a", " ", "\n", '"', "'", "\\", "(", ")", "&amp;", ">", "</style>", "é");
  const url = fc.array(part).map((parts) => `a${parts.join("")}a`);
  fc.assert(
    fc.property(url, (url) => {
      expect(urlsIn(rewriteHtmlUrls(html, () => url))).toEqual(Array(5).fill(url));
    }),
    { seed: 1 },
  );
});

test("megabytes of Base64 are one URL", () => {
  const url = `data:image/png;base64,${"A".repeat(12_000_000)}`;
  const html = `<img src="${url}" srcset="${url} 2x"><style>a{b:url(${url}) url("${url}")}</style>`;
  expect(urlsIn(html).map((found) => found === url)).toEqual([true, true, true, true]);
});

test("isUrlAttribute minds the element", () => {
  expect([isUrlAttribute("OBJECT", "Data"), isUrlAttribute("div", "data"), isUrlAttribute("a", "title")]).toEqual([
    true,
    false,
    false,
  ]);
});
