import type { Level, MinifyOptions } from "../../../src/languages/minify/types.ts";

export function options(level: Level = true, more: Partial<MinifyOptions> = {}): MinifyOptions {
  return { levels: { html: level, css: level, js: level, xml: level, json: level }, ...more };
}

/** What lightningcss does to a sheet on its own: the fault, a sheet that shows it, and webby's result. */
export const libraryFaults: [fault: string, source: string, expected: string][] = [
  ["raises media syntax", "@media (min-width: 600px) { p { top: 3px } }", "@media (min-width:600px){p{top:3px}}"],
  ["raises colour syntax", "p { border: 0px solid rgba(0, 0, 0, 0.175) }", "p{border:0 solid rgba(0,0,0,.175)}"],
  ["deletes a fallback", "p { height: 100vh; height: 100dvh }", "p{height:100vh;height:100dvh}"],
  ["deletes a keyword fallback", "p { overflow: hidden; overflow: clip }", "p{overflow:hidden;overflow:clip}"],
  [
    "folds animation-timeline",
    "p { animation: a 1s; animation-timeline: scroll() }",
    "p{animation:a 1s;animation-timeline:scroll()}",
  ],
  ["lowers light-dark()", "p { color: light-dark(#123456, #abcdef) }", "p{color:light-dark(#123456,#abcdef)}"],
  [
    "loses backdrop-filter",
    "p { backdrop-filter: blur(4px); -webkit-backdrop-filter: blur(4px) }",
    "p{backdrop-filter:blur(4px);-webkit-backdrop-filter:blur(4px)}",
  ],
  ["drops scale", "p { scale: 2; transform: skew(9deg) }", "p{scale:2;transform:skew(9deg)}"],
  ["merges scale", "p { transform: translateX(9px); scale: 3 }", "p{transform:translateX(9px);scale:3}"],
  [
    "moves a longhand",
    "p { font: 12px serif; font-variant-numeric: oldstyle-nums }",
    "p{font:12px serif;font-variant-numeric:oldstyle-nums}",
  ],
  [
    "moves var()",
    "p { margin: 1px; margin-top: var(--a, 2px); margin: 3px }",
    "p{margin:1px;margin-top:var(--a,2px);margin:3px}",
  ],
  ["rounds a calculation", "p { line-height: calc(4 / 3) }", "p{line-height:calc(4/3)}"],
  ["rounds a number", "p { margin: 0px 33.3333333% }", "p{margin:0 33.3333333%}"],
  ["rounds a custom property", "p { --id: 12345678901 }", "p{--id:12345678901}"],
  ["turns a length into a number", "p { line-height: 0px; tab-size: 0px }", "p{line-height:0px;tab-size:0px}"],
  ["makes invalid values valid", "p { margin: 0px 100; z-index: 1.0 }", "p{margin:0 100;z-index:1.0}"],
  ["reorders a shorthand", "p { border: 1px black solid }", "p{border:1px black solid}"],
  ["removes escapes", 'p::before { content: "\\2192" }', 'p::before{content:"\\2192"}'],
  ["ends the element", 'p::before { content: "<\\/style>" }', 'p::before{content:"<\\/style>"}'],
  ["removes @charset", '@charset "utf-8";\np { top: 0 }', '@charset "utf-8";p{top:0}'],
  [
    "drops later licences",
    "/*! a */ p { top: /*! b */ 0 } /* @license c */ /* d */",
    "/*! a */p{/*! b */top:0}/* @license c */",
  ],
  [
    "throws on old hacks",
    "p { margin: 3px; *zoom: 1; _top: 0; color: red\\9; filter: progid:A.b(c=#ffffff); padding: 4px }",
    "p{margin:3px;*zoom:1;_top:0;color:red\\9;filter:progid:A.b(c=#ffffff);padding:4px}",
  ],
  ["throws on a late @import", 'p { top: 0 } @import "a.css"; b { top: 0 }', 'p{top:0}@import "a.css";b{top:0}'],
  [
    "throws on odd at-rules",
    "@odd a { b c } @media \\0screen { p { top: 0 } }",
    "@odd a{b c}@media \\0screen{p{top:0}}",
  ],
  ["empties CDATA", "<![CDATA[ p { top: 0 } ]]>", "<![CDATA[p{top:0}]]>"],
  ["drops hidden CDATA marks", "/*<![CDATA[*/ p { top: 0 } /*]]>*/", "/*<![CDATA[*/p{top:0}/*]]>*/"],
  ["drops comment marks", "<!-- p { top: 0 } -->", "<!--p{top:0}-->"],
];

/** What terser does to a script on its own: the fault, and a script whose `result` shows it. */
export const scriptFaults: [fault: string, source: string][] = [
  ["deletes globals", "function openMenu() { } var visits = 0; result = [window.openMenu.name, window.visits];"],
  ["renames classes", "(() => { class Menu { } result = new Menu().constructor.name; })();"],
  ["renames functions", "(() => { function inner() { } result = [inner.name, (function named() { }).name]; })();"],
  [
    "changes inferred names",
    `(() => {
      const arrow = () => { }; let later; later ??= class { };
      const { fallback = function () { } } = {};
      result = [arrow.name, later.name, fallback.name];
    })();`,
  ],
  [
    "inlines a function whose name then shadows another",
    `(() => {
      const step = (n) => n + 1;
      function twice(n) { return step(step(n)); }
      result = (function () { function step() { return twice(1); } return step(); })();
    })();`,
  ],
  ["unescapes strings", `{ result = ["\\u2192", "→", \`\\u2192\${1}\\n\`, String.raw\`\\u2192\`, { "\\u00e9": 1 }]; }`],
  ["respells regexes", "{ result = [/→/.source, /\\u2192/mg.source, /<\\/script>/.source]; }"],
  ["ends the element", '{ result = ["<\\/script>", "<\\!--", 1 < /script>/.source.length]; }'],
  ["renames what eval reads", '(() => { const local = 1; result = eval("local"); })();'],
];
