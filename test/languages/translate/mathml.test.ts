import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import katex from "katex";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { renderFormula } from "../../../src/languages/translate/mathml.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { outputsOf } from "../../support/sites.ts";

const r = String.raw;
const render = (tex, macros = {}) => renderFormula(tex, { display: true, macros });
const textOf = (html) => html.replace(/<annotation.*<\/annotation>|<[^>]*>/gs, "");

test.each([
  [r`\mathbb{RA1k}`, "ℝ𝔸𝟙𝕜"],
  [r`\mathcal{AL}\mathscr{H}\mathfrak{gC}`, "𝒜ℒℋ𝔤ℭ"],
  [r`\mathbf{x2\Omega}\boldsymbol{v\alpha\varpi\nabla}`, "𝐱𝟐𝛀𝒗𝜶𝝕𝛁"],
  [r`\mathsf{A}\mathtt{z0}\mathrm{d}`, "𝖠𝚣𝟶d"],
  [r`ℕℝℂℍℙℚℤ𝔸\text{ℕℎ}`, "ℕℝℂℍℙℚℤ𝔸ℕℎ"],
  [r`\textbf{word}`, "word"],
])("%s has the letters %s", (tex, letters) => expect(textOf(render(tex))).toBe(letters));

test("alignment and primes carry the styles that WebKit and Firefox need", () => {
  const html = render(r`\begin{aligned} f' &= 1 \end{aligned}`);
  expect(html).toMatch(/text-align:right;justify-items:end.*ssty.*text-align:left;justify-items:start/);
});

test("\\gdef and equation numbers last for a page, and \\def for a formula", () => {
  const page = {};
  render(r`\gdef\a{1}\def\b{2}\begin{equation}x\end{equation}`, page);
  expect(textOf(render(r`\begin{align}\a\\y\tag{A}\\z\notag\end{align}`, page))).toBe("1(2)y(A)z");
  expect(textOf(render(r`\newcommand\a{3}\a`, page))).toBe("3");
  expect(() => render(r`\a\b`, page)).toThrow("bad formula");
  expect(() => render(r`\a`)).toThrow("bad formula");
  expect(textOf(render(r`\begin{equation}x\end{equation}`))).toBe("x(1)");
});

test("text in a formula stays text", () => {
  expect(render(r`\text{<b>\&}`)).toMatch(/<mtext>&lt;b&gt;&amp;<\/mtext>.*x-tex">\\text\{&lt;b&gt;/);
});

test("every command that KaTeX accepts gives only MathML Core", () => {
  const code = readFileSync(createRequire(import.meta.url).resolve("katex"), "utf8");
  const names = new Set(code.match(/(?<=\\)\\(?!show|message|errmessage)[a-zA-Z]+/g));
  const isAccepted = (tex) => {
    try {
      return katex.renderToString(tex, { displayMode: true, output: "mathml", strict: "ignore" });
    } catch {
      return false;
    }
  };
  const uses = (name) => [`${name}{a}{b}{c}_1^2`, `${name}{1em}{2em}`, `${name}(`, r`\text{${name}{a}}`];
  const formulas = [...names].flatMap((name) => uses(name).find(isAccepted) ?? []);
  expect(formulas.length).toBeGreaterThan(900);
  const notCore = /<menclose|<m[ion](?: [^>]*)?><m|mathvariant="(?!normal)|="\+|width"|linebreak|NaN/;
  expect(formulas.filter((tex) => notCore.test(render(tex)))).toEqual([]);
});

describeWith(["chromium"], "on a minified page with no stylesheet", () => {
  let browser: Browser;
  let page: Page;
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 600, height: 300 } });
  });
  afterAll(() => browser.close());

  /** Shows a formula, and gives the box of each token by its text. */
  async function show(tex) {
    const out = await outputsOf({ "a.html": `<!doctype html><body style="font-size:20px">${render(tex)}` });
    await page.setContent(out["a.html"]);
    return page.$$eval("mi, mn, mo, mtext", (tokens) =>
      Object.fromEntries(tokens.map((each) => [each.textContent, each.getBoundingClientRect().toJSON()])),
    );
  }
  const gap = (first, second) => second.left - first.right;
  const middle = ({ left, right }) => (left + right) / 2;

  test("aligned meets at its relations", async () => {
    const box = await show(r`\begin{aligned} p + q + a &= 1 \\ b &< t + u + v \end{aligned}`);
    expect(box.a.right).toBeCloseTo(box.b.right, -0.5);
    expect(box["="].left).toBeCloseTo(box["<"].left, 0);
    expect(gap(box.a, box["="])).toBeLessThan(9);
  });

  test("cases start at the left, and a matrix is centred", async () => {
    const cases = await show(r`\begin{cases} 1 & a \\ 20000 & b \end{cases}`);
    expect(cases[1].left).toBeCloseTo(cases[20000].left, 0);
    expect(gap(cases[20000], cases.b)).toBeCloseTo(20, -0.5);
    const matrix = await show(r`\begin{pmatrix} 1 \\ 20000 \end{pmatrix}`);
    expect(middle(matrix[1])).toBeCloseTo(middle(matrix[20000]), 0);
  });

  test("an array has its rules and the gap after a row", async () => {
    const box = await show(r`\begin{array}{|c:c} 1 & 2 \\[2em] \hline 3 \end{array}`);
    expect(box[3].top - box[1].bottom).toBeGreaterThan(40);
    const rules = await page.$$eval("mtd", (cells) => cells.map((cell) => getComputedStyle(cell).borderStyle));
    expect(rules).toEqual([
      "none none none solid",
      "none none none dashed",
      "solid none none solid",
      "solid none none dashed",
    ]);
  });

  test.each([r`x \tag{A}`, r`\begin{align} x \tag{A} \end{align}`])("%s has its tag at the right", async (tex) => {
    const box = await show(tex);
    expect(box[")"]?.right ?? box["(A)"].right).toBeCloseTo(592, -0.5);
    expect(Math.abs(middle(box.x) - 300)).toBeLessThan(10);
  });

  test.each(["boxed", "cancel", "bcancel", "xcancel", "sout", "overline", "underline", "phase", "angl"])(
    "\\%s draws a line",
    async (name) => {
      await page.setContent("");
      const blank = await page.screenshot();
      await show(`\\${name}{\\phantom{1000}}`);
      expect((await page.screenshot()).equals(blank)).toBe(false);
    },
  );

  test("a long brace is drawn to its end", async () => {
    const rightEnd = () => page.screenshot({ clip: { x: 520, y: 0, width: 80, height: 100 } });
    await page.setContent("");
    const blank = await rightEnd();
    await show(r`\overbrace{\hspace{28em}}`);
    expect((await rightEnd()).equals(blank)).toBe(false);
  });

  test("spaces are TeX's", async () => {
    const box = await show(r`2 \sin 3 = -4 \quad 5 \! 6 ^ {7 + 8}`);
    expect(gap(box[2], box.sin)).toBeCloseTo(3.3, 0);
    expect(gap(box.sin, box[3])).toBeCloseTo(3.3, 0);
    expect(gap(box["−"], box[4])).toBeCloseTo(0, 0);
    expect(gap(box[4], box[5])).toBeCloseTo(20, 0);
    expect(gap(box[5], box[6])).toBeCloseTo(-3.3, 0);
    expect(gap(box[7], box["+"])).toBeCloseTo(0, 0);
  });

  test("\\\\ breaks a line, and \\limits stay above and below", async () => {
    const box = await show(r`\textstyle \sum\limits_1^2 \\ 3`);
    expect(middle(box[2])).toBeCloseTo(middle(box[1]), 0);
    expect(box[2].bottom).toBeLessThanOrEqual(box["∑"].top);
    expect(box[3].top).toBeGreaterThan(box[1].bottom);
  });
});

test("the hint for an unknown command is not about dollar signs", () => {
  const hinting = (words) => expect.objectContaining({ hint: expect.stringContaining(words) });
  expect(() => render(r`x \label{1}`)).toThrow(hinting("no such command"));
  expect(() => render("x^")).toThrow(hinting("dollar sign"));
});
