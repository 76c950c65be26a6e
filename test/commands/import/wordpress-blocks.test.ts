import { expect, test } from "vitest";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { importAndBuild } from "./wordpress-blogs.ts";

const block = (name, settings, html) => `<!-- wp:${name} ${JSON.stringify(settings)} -->${html}<!-- /wp:${name} -->`;
const paragraph = (text, settings = {}) => block("paragraph", settings, `<p>${text}</p>`);
const OFF = { metadata: { blockVisibility: false } };

test("hidden blocks are kept, named and never published", async () => {
  const content = [
    block("group", OFF, `<div>${block("group", {}, paragraph("Secret 1"))}${paragraph("Secret 2", OFF)}</div>`),
    paragraph("Shown 1", { metadata: { blockVisibility: true } }),
    block("query", {}, block("query-no-results", {}, paragraph("Secret 3"))),
    `<!-- wp:block ${JSON.stringify({ ref: 2, ...OFF })} /--><!-- wp:block {"ref":3} /-->`,
    paragraph("Secret 6", { blockVisibility: { hideBlock: true } }),
    paragraph("Shown 3", { metadata: { blockVisibility: { viewport: { mobile: false } } } }),
    `<!-- wp:html ${JSON.stringify(OFF)} -->Secret 7`,
  ].join("\n");
  const { files, out, told } = await importAndBuild([
    { slug: "a", content },
    { type: "wp_block", content: paragraph("Secret 4") },
    { type: "wp_block", content: paragraph("Secret 5", OFF) + paragraph("Shown 2") },
  ]);
  expect(Object.values(out).join()).not.toContain("Secret");
  expect(out["a/index.html"]).toMatch(/Shown 1.*Shown 2.*Shown 3/s);
  const kept = files["_hidden/posts/2020-03-04-a.html"];
  expect(kept.match(/(?<=Secret )\d|Shown/g).sort()).toEqual([..."1234567"]);
  expect(told).toContain("kept in _hidden/: posts/2020-03-04-a.html");
  expect(told).toContain("hidden at some screen sizes");
});

describeWith(["chromium"], "in a browser", () => {
  test("colours, rows, buttons and drop caps show, and no text takes the colour of its background", async () => {
    const row = { layout: { type: "flex", justifyContent: "right" } };
    const button = (id, style, more = "") =>
      `<div class="wp-block-button ${style}"><a id="${id}" class="wp-block-button__link ${more}">a</a></div>`;
    const content = [
      '<p id="core" class="has-white-color has-vivid-red-background-color has-text-color has-background">a</p>',
      '<p id="theme" class="has-white-color has-primary-background-color has-text-color has-background">a</p>',
      '<p id="bare" class="has-white-color has-text-color">a</p><p id="cap" class="has-drop-cap">a</p>',
      '<p><mark id="mark" style="background-color:rgba(0, 0, 0, 0)" class="has-inline-color has-primary-color">a</mark></p>',
      block("group", row, '<div id="row" class="wp-block-group"><p>a</p><p>b</p></div>'),
      button("outline", "is-style-outline") + button("fill", "", "has-primary-color has-text-color"),
    ].join("");
    const { out, told } = await importAndBuild([{ slug: "a", content }]);
    expect(told.match(/theme's colour "\S+"/g)).toEqual([`theme's colour "primary"`]);
    const browser = await launchChromium();
    try {
      const tab = await browser.newPage();
      await tab.route("**/*", (route) => route.abort());
      await tab.setContent(out["a/index.html"]);
      for (const [path, content] of Object.entries(out)) if (path.endsWith(".css")) await tab.addStyleTag({ content });
      const style = (selector, name, part) =>
        tab.$eval(selector, (element, [name, part]) => getComputedStyle(element, part)[name], [name, part]);
      expect(await style("#core", "color")).toBe("rgb(255, 255, 255)");
      expect(await style("#core", "backgroundColor")).toBe("rgb(207, 46, 46)");
      const ink = await style("body", "color");
      for (const id of ["#theme", "#bare", "#mark", "#outline"]) expect(await style(id, "color"), id).toBe(ink);
      expect(await style("#fill", "color")).toBe(await style("body", "backgroundColor"));
      expect(await style("#outline", "backgroundColor")).toBe("rgba(0, 0, 0, 0)");
      expect([await style("#row", "display"), await style("#row", "justifyContent")]).toEqual(["flex", "end"]);
      expect(await style("#cap", "fontSize", "::first-letter")).toBe("85px");
    } finally {
      await browser.close();
    }
  });
});
