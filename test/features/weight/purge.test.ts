import { expect, test } from "vitest";
import { purge, wordsOfStylesheet } from "../../../src/features/weight/purge/purge.ts";
import { mergeWords, wordsOfPage, wordsOfScript } from "../../../src/features/weight/purge/words.ts";

const page = wordsOfPage('<p class="a md:w-1/2 Big" id=top data-toggle=shown title=gone>gone</p>');

test.each([
  ["/* c */ .a { top : 0 }\n.gone { top: 0 }\n#top{}#gone{}", "/* c */ .a { top : 0 }\n\n#top{}"],
  [".gone, .a,\n.a .gone:hover > b {top:0}", ".a {top:0}"],
  ["@media print{.gone{top:0}}@media print{.gone{}.a{}}", "@media print{.a{}}"],
  ["@layer x{.gone{top:0}}", "@layer x{}"],
  [".a{top:0;.gone{top:1px}left:0}", ".a{top:0;left:0}"],
  [":is(.gone,#gone) p{}p:has(.gone){}:where(.gone,.a){}", ":where(.gone,.a){}"],
  ['.gone{content:"}";--x:{a}}.a{}', ".a{}"],
  [".gone{animation:spin}@keyframes spin{to{top:0}}@-webkit-keyframes spin{to{top:0}}", ""],
  ['@font-face{font-family:"Old Face";src:url(a)}.gone{font:1em Old Face}', ""],
])("%j becomes %j", (css, expected) => {
  expect(purge(css, page)).toBe(expected);
});

test.each([
  String.raw`.md\:w-1\/2{}.shown{}.big{}`,
  'a[href="#menu"]{}a[href$=".pdf"]{}p:not(.gone){}li:nth-child(2 of .gone){}video{}',
  ".gone::-moz-range-thumb,.a{top:0}",
  "#gone,.a{b{top:0}}",
  ".a{--move:spin}@keyframes spin{50.5%{top:0}}",
  '@font-face{font-family:"Old Face"}p{font:1em old face}',
  '.gone{}@import "late.css";',
  ".a{}}.gone{}.a{top:0}",
  ".a{};.gone{}.a{top:0}",
  ".gone{top:0",
])("%j stays", (css) => {
  expect(purge(css, page)).toBe(css);
});

test.each([
  ['el.className = "tab-" + n', ".tab-2"],
  ['el.className = "s" + n', ".s2"],
  [`el.className = \`slide\${side}\``, ".slideLeft"],
  ['el.className = name + "--open"', ".menu--open"],
  ['const base = "toast-"', ".toast-error"],
  ['["alert", "warning"].join("-")', ".alert-warning"],
  ["classes({ open: true })", ".open"],
  [String.raw`add("one\ntwo caf\xe9")`, ".two.café"],
])("%s keeps %s", (script, selector) => {
  const css = `${selector}{}.other-name{}`;
  expect(purge(css, wordsOfScript(script))).toBe(`${selector}{}`);
  expect(purge(css, wordsOfPage(`<script>${script}</script>`))).toBe(`${selector}{}`);
  expect(purge(css, wordsOfPage(`<a onclick='${script}'>`))).toBe(`${selector}{}`);
});

test("keep takes patterns", () => {
  expect(purge(".modal-open{}.show{}.shows{}", page, ["modal*", ".show"])).toBe(".modal-open{}.show{}");
});

test("another stylesheet or the page may name a font or an animation", () => {
  const css = "@font-face{font-family:One}@font-face{font-family:Two}@keyframes spin{}.one{}";
  const other = wordsOfStylesheet(".a{font-family:One}.gone{font-family:Two}", page);
  const words = mergeWords([page, other, wordsOfPage('<p style="animation:spin">')]);
  expect(purge(css, words)).toBe("@font-face{font-family:One}@keyframes spin{}");
});

test.each([
  ['<script src="//example.org/ui.js"></script>', ["//example.org/ui.js"]],
  ['<script type=module>import a from "https://example.org/ui"</script>', ["https://example.org/ui"]],
  ['<script>s.src = "https://example.org/ui.js?v=1"</script>', ["https://example.org/ui.js"]],
  ['<script src="https://notplausible.io/a.js"></script>', ["https://notplausible.io/a.js"]],
  ['<script src="https://www.googletagmanager.com/gtag/js?id=1"></script><script src=a.js></script>', []],
  ['<script>load("//www.google-analytics.com/analytics.js")</script>', []],
  ['<!--[if IE]><script src="//example.org/shiv.js"></script><![endif]-->', []],
])("the foreign scripts of %s", (html, expected) => {
  expect(wordsOfPage(html).foreignScripts).toEqual(expected);
});
