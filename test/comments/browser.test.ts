import { expect, onTestFinished, test, vi } from "vitest";
import { fetchComments } from "../../src/comments/fetch.ts";
import { commentsHtml, formHtml } from "../../src/comments/markup.ts";
import { phpScript, SCRIPT_NAME } from "../../src/comments/script.ts";
import { minifyHtml } from "../../src/minify/html.ts";
import { startDovecot } from "../support/dovecot.ts";
import { startPhp } from "../support/php.ts";
import { describeWith, launchChromium } from "../support/programs.ts";
import { makeProject } from "./project.ts";

describeWith(["dovecot", "php", "chromium"], "from the form to the page", () => {
  test("a comment and a reply, with no JavaScript, on a minified site in a subfolder", async () => {
    const project = makeProject();
    const imap = await startDovecot();
    onTestFinished(imap.stop);
    const config = { ...imap.config, owner: "owner@example.org", acknowledgement: "Thanks." };
    const php = await startPhp(project.root, { address: config.address, maildir: imap.maildir });
    onTestFinished(php.stop);
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    vi.stubEnv("WEBBY_COMMENTS_PASSWORD", imap.password);

    const id = "日記/a b";
    async function update() {
      await fetchComments({ root: project.root, config, isPage: (page) => page === id });
      const comments = project.comments(id);
      const form = formHtml(config, { page: id, scriptUrl: `../../${SCRIPT_NAME}`, pageUrl: `${id}/`, comments });
      const html = `<!doctype html><meta charset=utf-8>${commentsHtml(comments)}${form}`;
      project.write(`out/${id}/index.html`, (await minifyHtml(html, { levels: { html: true } })).text);
      project.write(`out/${SCRIPT_NAME}`, phpScript(config));
    }

    const url = `${php.url}out/${encodeURI(id)}/`;
    const page = await browser.newPage({ javaScriptEnabled: false });
    async function send(name, text) {
      await page.getByLabel("Name").fill(name);
      await page.getByRole("textbox", { name: "Comment" }).fill(text);
      await page.getByRole("button", { name: "Send comment" }).click();
      await page.waitForURL(`${url}#commenting-sent`);
      await page.getByRole("status").waitFor({ state: "visible" });
      await update();
      await page.goto(url);
    }

    await update();
    await page.goto(url);
    expect(await page.locator(".comment-sent").isVisible()).toBe(false);
    expect(await page.getByLabel("Leave this empty").isVisible()).toBe(false);
    await page.getByLabel("Website").fill("example.net");
    await page.getByLabel("E-mail").fill("zoe@example.net");
    const text = "<script>alert(1)</script> #!INCLUDE(/site.toml)\n\nSee https://example.net/a.";
    await send("Zoë <b>", text);
    expect(await page.locator(".comment-text").innerText()).toBe(text);
    expect(await page.getByRole("link", { name: "Zoë <b>" }).getAttribute("href")).toBe("https://example.net/");
    expect(project.read(`comments/${id}.toml`)).not.toMatch(/@|127\.0\.0\.1/);
    expect(php.sent()).toHaveLength(2);

    await page.getByLabel("In reply to").selectOption({ index: 1 });
    await send("李", "Agreed.");
    expect(await page.locator(".comment-replies .comment-text").allInnerTexts()).toEqual(["Agreed."]);
  });
});
