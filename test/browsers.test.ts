// What depends most on the browser, in Firefox and WebKit. Each feature's own tests drive Chromium.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesOf } from "./commands/new/support.ts";
import { eventually, serve, serveIn } from "./commands/serve/running.ts";
import { photo } from "./features/weight/pictures.ts";
import { buildIn, folderWith, WHOLE_FOLDER, write } from "./support/sites.ts";
import { describeInBrowsers, KEYS } from "./support/webdriver.ts";

const r = String.raw;
const PHONE = 360;

/** Runs in the page. Loads an address in a frame of that width, as no window can be as narrow as a phone. */
async function openFrame(url, width) {
  const frame = Object.assign(document.createElement("iframe"), { src: url, width, height: 2000 });
  document.body.replaceChildren(frame);
  await new Promise((resolve) => frame.addEventListener("load", resolve));
  const images = [...frame.contentDocument.images].filter((image) => image.getClientRects().length > 0);
  for (const image of images) image.loading = "eager";
  await Promise.allSettled(images.map((image) => image.decode()));
  // `decode` also rejects if the browser turns to another source, which is then still loading.
  for (let waits = 0; waits < 250 && images.some((image) => !image.complete); waits++)
    await new Promise((resolve) => setTimeout(resolve, 20));
  return images.filter((image) => !image.complete || !image.naturalWidth).map((image) => image.src);
}

describeInBrowsers((tab) => {
  const until = (code, ...args) => eventually(async () => expect(await tab.evaluate(code, ...args)).toBeTruthy());
  const shows = (text, selector = "body") =>
    eventually(async () => {
      const read = (selector) => {
        const element = document.querySelector(selector);
        return (element.shadowRoot ?? element).textContent;
      };
      expect(await tab.evaluate(read, selector)).toContain(text);
    });

  /** A page of the site's origin that never reloads, to hold frames. */
  const holdFrames = (site) => tab.goto(`${site.origin}/.webby/client.js`);

  async function search(site) {
    await eventually(async () => expect((await fetch(`${site.url}pagefind/pagefind.js`)).status).toBe(200));
    await tab.goto(site.url);
    await tab.click("[name=q]");
    await tab.type(`stranger${KEYS.enter}`);
    await tab.click("#results a");
    await until(() => location.pathname.endsWith("/code/"));
  }

  async function enlarge(site) {
    await tab.goto(`${site.url}work/hills/`);
    await tab.click("main [popovertarget]");
    await until(() => {
      const { width, right, bottom } = document.querySelector(":popover-open img").getBoundingClientRect();
      return width > 300 && right <= innerWidth + 1 && bottom <= innerHeight + 1;
    });
    await tab.press(KEYS.escape);
    await until(() => !document.querySelector(":popover-open"));
  }

  test.each([["minimal"], ["blog"], ["manual", search], ["portfolio", enlarge]])(
    "every page of %s fits a phone and shows its pictures, and the site works",
    async (starter, use) => {
      const folder = folderWith(filesOf(starter));
      const pages = Object.keys((await buildIn(folder)).out).filter((path) => path.endsWith(".html"));
      expect(pages.length).toBeGreaterThan(2);
      const site = await serveIn(folder);
      await holdFrames(site);
      for (const path of pages) {
        expect(await tab.evaluate(openFrame, site.url + path, PHONE), path).toEqual([]);
        const [overflow, heading] = await tab.evaluate(() => {
          const root = frames[0].document.documentElement;
          return [root.scrollWidth - root.clientWidth, root.querySelector("h1").getBoundingClientRect().height];
        });
        expect({ overflow, hasHeading: heading > 0 }, path).toEqual({ overflow: 0, hasHeading: true });
      }
      await use?.(site);
    },
  );

  test("the editor opens at the clicked word and saves, and errors, warnings and new styles show", async () => {
    const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'self'">`;
    const head = "---\nlayout: _l.html\n---\n";
    const site = await serve(
      {
        "_l.html": `<!doctype html>${policy}<link rel="stylesheet" href="a.css">#!SLOT()`,
        "index.md": `${head}One two *three* four\n`,
        "a.css": "p { top: 1px }",
      },
      { args: ["--edit"] },
    );
    await tab.goto(site.url);
    await tab.click("em", 2);
    await shows("index.md", "#webby-editor");
    await tab.type("new ");
    await tab.press(KEYS.control, "s");
    await shows("two new three");
    expect(readFileSync(join(site.folder, "index.md"), "utf8")).toBe(`${head}One two *new three* four\n`);

    write(site.folder, { "a.css": "p { top: 2px }" });
    await until(() => getComputedStyle(document.querySelector("p")).top === "2px");
    write(site.folder, { "index.md": `${head}#!NO_SUCH()` });
    await shows("no macro is named NO_SUCH", "#webby-errors");
    write(site.folder, { "index.md": `${head}[lost](lost.html)` });
    await shows("1 warning", "#webby-badge");
  });

  test("formulas are aligned and spaced as in TeX", async () => {
    const formulas = [
      r`\begin{aligned} p + q + a &= 1 \\ b &< t + u + v \end{aligned}`,
      r`\begin{cases} 1 & a \\ 20000 & b \end{cases}`,
      r`\begin{pmatrix} 1 \\ 20000 \end{pmatrix}`,
      r`x \tag{A}`,
      r`2 \sin 3 = -4 \quad 5`,
      r`\textstyle \sum\limits_1^2 \\ 3`,
      r`\hat x \dot A`,
      r`\left( \frac{\frac{1}{2}}{\frac{3}{4}} \right)`,
    ];
    const site = await serve(
      {
        "_l.html": '<!doctype html><body style="width:600px;margin:0;font-size:20px">#!SLOT()',
        "index.md": `---\nlayout: _l.html\n---\n${formulas.map((tex) => `$$\n${tex}\n$$\n`).join("\n")}`,
      },
      { config: "markdown.math = true" },
    );
    await tab.goto(site.url);
    const [aligned, cases, matrix, tagged, spaced, broken, accents, fenced] = await tab.evaluate(() =>
      Array.from(document.querySelectorAll("math"), (formula) => {
        const tokens = [...formula.querySelectorAll("mi, mn, mo, mtext")];
        return Object.fromEntries(tokens.map((each) => [each.textContent, each.getBoundingClientRect().toJSON()]));
      }),
    );
    const gap = (first, second) => second.left - first.right;
    const middle = ({ left, right }) => (left + right) / 2;
    const near = (what, length, wanted, most = 2) => expect.soft(Math.abs(length - wanted), what).toBeLessThan(most);
    near("the ends before a relation", aligned.a.right, aligned.b.right);
    near("the relations", aligned["="].left, aligned["<"].left);
    near("the starts of cases", cases[1].left, cases[20000].left);
    near("the gap in cases", gap(cases[20000], cases.b), 20);
    near("a matrix's column", middle(matrix[1]), middle(matrix[20000]));
    near("a tag", (tagged[")"] ?? tagged["(A)"]).right, 600);
    near("a tagged formula", middle(tagged.x), 300, 20);
    near("the space before a function", gap(spaced[2], spaced.sin), 3.3);
    near("a quad", gap(spaced[4], spaced[5]), 20);
    near("limits", middle(broken[1]), middle(broken[2]));
    expect.soft(accents.x.top - accents.ˆ.top, "a hat").toBeLessThan(13);
    expect.soft(accents.A.top - accents["˙"].top, "a dot").toBeLessThan(13);
    expect.soft(broken[3].top, "a second line").toBeGreaterThan(broken[1].bottom);
    expect.soft(fenced["("].height, "a bracket").toBeGreaterThan(0.8 * (fenced[4].bottom - fenced[1].top));
  });

  test("optimised images keep the boxes that the originals had", async () => {
    const parents = ["", "display:flex", "display:flex;flex-direction:column", "display:grid", "float:left"];
    parents.push("display:grid;grid-template-columns:1fr 1fr", "display:table-cell", "width:115px;height:200px");
    const styles = ["", "max-width:100%", "max-width:100%;height:auto", "width:100%", "height:90px", "width:150px"];
    styles.push("max-height:145px;max-width:100%", "width:auto;max-width:100%;padding:9px");
    const cases = parents.flatMap((parent) =>
      styles.flatMap((style) =>
        ["", "width=200"].map((size) => `<div style="${parent}"><img src=a.jpg ${size} style="${style}">Text</div>`),
      ),
    );
    const sections = cases.map((html) => `<section>${html}</section>`).join("");
    const files = {
      "index.html": `<!doctype html><style>section{position:absolute;top:0;left:0;width:100%}</style>${sections}`,
      "a.jpg": await photo(700, 467).jpeg({ quality: 95 }).toBuffer(),
    };
    async function measure(images) {
      // A finished build is served as it is, because a preview encodes its images later.
      const folder = folderWith({ ...files, "site.toml": `images = ${images}\n${WHOLE_FOLDER}` });
      const { report } = await buildIn(folder);
      write(report.out, { "site.toml": `${WHOLE_FOLDER}mode = "copy"` });
      const site = await serveIn(report.out);
      await holdFrames(site);
      const views = [];
      // The narrow one is first, because a browser prefers a larger image that it already has.
      for (const width of [300, 1000]) {
        expect(await tab.evaluate(openFrame, site.url, width)).toEqual([]);
        const read = () =>
          Array.from(frames[0].document.images, (image) => {
            const { x, y, width, height } = image.getBoundingClientRect();
            return { box: [x, y, width, height], file: image.currentSrc, label: `${frames[0].innerWidth}px` };
          });
        views.push(...(await tab.evaluate(read)));
      }
      return views;
    }
    const [before, after] = [await measure(false), await measure(true)];
    expect(after.filter(({ file }) => !file.includes(".webp"))).toEqual([]);
    const moved = before.flatMap(({ box, label }, at) =>
      box.some((length, side) => Math.abs(length - after[at].box[side]) > 1)
        ? `${cases[at % cases.length]} at ${label}: ${box} became ${after[at].box}`
        : [],
    );
    expect(moved).toEqual([]);
  });
});
