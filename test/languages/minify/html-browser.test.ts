import { createHash } from "node:crypto";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { minifyHtml } from "../../../src/languages/minify/html.ts";
import { scanSheet } from "../../../src/languages/minify/spacing.ts";
import { minifyXml } from "../../../src/languages/minify/xml.ts";
import { toWellFormed } from "../../../src/markup/well-formed.ts";
import { linkedCode } from "../../../src/template/text/minify.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { render } from "../../support/render.ts";

const levels = { html: true, css: true, js: true, xml: true, json: true };
const files = {
  "site.css": ".poem { white-space: pre-wrap } nav li { display: inline-block } .raw.on { white-space: pre }",
};
const hashed = " result = 40 + 2; ";

const bodies = {
  "inline spacing": `
    <nav><ul>
      <li>Home</li>
      <li>About</li>
    </ul></nav>
    <p>a <x-y>b</x-y> <output>c</output> <!-- d --> e<b> f </b> <button> g </button>
       <input type="text" value=" h "> 1 < 2&nbsp; 3</p>
    <style> input[type=text] { width: 31px } [class=" a  b"] { color: red } </style> <p class=" a  b">i</p>`,
  "kept white space": `
    <div class="poem">a   b
       c</div>
    <p style="white-space: pre-line; font-family: &quot;A B&quot;">d
       e</p>
    <pre>

  f  <!-- g --> h</pre>
    <textarea>
 <!-- i -->  <b></textarea>
    <p class="raw">j    k</p>
    <x-y><template shadowrootmode="open"><pre><slot></slot></pre></template>l    m</x-y>
    <script> document.querySelector(".raw").classList.add("on") </script>`,
  "a selector that reads a style attribute": `
    <style> [style*="text-align: center"] { color: red } </style>
    <p style="text-align: center">a</p>`,
  "broken nesting": `
    <div><p>a<pre>b</pre></div> <b>c <i>d</b> e</i> </p>
    <table> f <tbody><tr><td> <table><tfoot><tr><td>g</table> </td><td>h</td></tr></tbody></table>
    <a href=/find?q=tea>i</a>`,
  "SVG and MathML": `
    <svg viewBox="0 0 90 20" width="90"> <style> rect { fill: red } </style>
      <rect width="5" height="5"/> <text y="15">a <tspan>b</tspan>
      c</text> </svg>
    <math> <mi>a</mi> <mspace width="2em"/> <mi>b</mi> </math>`,
  scripts: `
    <script type="application/json" id="data"> { "a":  1 } </script>
    <button onclick="result.push( this.localName &amp;&amp; 'a  &quot;b' )">c</button>
    <script>
      class Shape { }
      var result = [ new Shape().constructor.name, "<\\/script>", data.text ];
      document.querySelector("button").click();
    </script>
    <script type="module"> result.push( await 1 ) </script>`,
  "a script allowed by its hash": `<script>${hashed}</script> <p>a</p>`,
};

describeWith(["chromium"], "minified pages in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  test.each(Object.entries(bodies))("%s", async (_, body) => {
    const policy = `script-src 'sha256-${createHash("sha256").update(hashed).digest("base64")}'`;
    const page = `<!DOCTYPE html>
      <html>
        <head>
          ${body.includes(hashed) ? `<meta http-equiv="Content-Security-Policy" content="${policy}">` : ""}
          <title> A  <b> title </title>
          <link rel="stylesheet" href="site.css">
        </head>
        <body>${body}
        </body>
      </html>`;
    const spacedSelectors = linkedCode(page).flatMap((url) => scanSheet(files[url]).selectors);
    const { text } = await minifyHtml(page, { levels, spacedSelectors });
    const before = await render(browser, page, files);
    expect(text.length).toBeLessThan(page.length - 80);
    expect(before.errors).toEqual([]);
    expect(before.result !== undefined).toBe(body.includes("result"));
    expect(await render(browser, text, files)).toEqual(before);
  });

  test("the comparison notices one lost space", async () => {
    expect(await render(browser, "<b>a</b> <b>b</b>")).not.toEqual(await render(browser, "<b>a</b><b>b</b>"));
  });

  test("an SVG that holds HTML", async () => {
    const svg = toWellFormed(`<svg xmlns="http://www.w3.org/2000/svg" width="400" height="300">
      <!-- note -->
      <text y="20">a <tspan>b</tspan> <tspan xml:space="preserve">c   d</tspan></text>
      <foreignObject y="30" width="400" height="270">
        <div xmlns="http://www.w3.org/1999/xhtml">
          <style><![CDATA[ div > .poem { white-space: pre } ]]></style>
          <b>e</b>
          <i>f</i> &copy;<br>
          <p class=poem>g   h
          <pre>i   j</pre>
        </div>
      </foreignObject>
    </svg>`);
    const { text } = minifyXml(svg, { levels });
    const before = await render(browser, svg, {}, "a.svg");
    expect(text).not.toContain("note");
    expect(before.text).toMatch(/^e f ©\s+g {3}h/);
    expect(await render(browser, text, {}, "a.svg")).toEqual(before);
  });
});
