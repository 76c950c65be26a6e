import { join } from "node:path";
import { stringify } from "smol-toml";
import { expect, onTestFinished, test } from "vitest";
import { startDovecot } from "../../support/dovecot.ts";
import { startPhp } from "../../support/php.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { folderWith, readTree, webby } from "../../support/sites.ts";

describeWith(["dovecot", "php", "chromium"], "from the form to the page", () => {
  test("a comment and a reply, with no JavaScript, on a minified site in a subfolder", async () => {
    const imap = await startDovecot();
    onTestFinished(imap.stop);
    const id = "日記/a b";
    const comments = { ...imap.config, owner: "owner@example.org", acknowledgement: "Thanks." };
    const target = [{ path: "pages", output: "." }];
    const folder = folderWith({
      "site.toml": stringify({ output: "www/out", layout: "layout.html", clean_urls: true, target, comments }),
      "layout.html": "<!doctype html><meta charset=utf-8><title>A</title>#!SLOT() #!COMMENTS() #!COMMENT_FORM()",
      [`pages/${id}.md`]: "# A post",
    });
    function run(...args) {
      const { status, stderr } = webby(folder, args, { env: { WEBBY_COMMENTS_PASSWORD: imap.password } });
      expect(status, stderr).toBe(0);
      expect(stderr).not.toContain("warning");
    }

    run();
    const php = await startPhp(join(folder, "www"), { address: comments.address, maildir: imap.maildir });
    onTestFinished(php.stop);
    const browser = await launchChromium();
    onTestFinished(() => browser.close());

    const url = `${php.url}out/${encodeURI(id)}/`;
    const page = await browser.newPage({ javaScriptEnabled: false });
    async function send(name, text) {
      await page.getByLabel("Name").fill(name);
      await page.getByRole("textbox", { name: "Comment" }).fill(text);
      await page.getByRole("button", { name: "Send comment" }).click();
      await page.waitForURL(`${url}#commenting-sent`);
      await page.getByRole("status").waitFor({ state: "visible" });
      run("build", "--fetch-comments");
      await page.goto(url);
    }

    await page.goto(url);
    expect(await page.locator(".comment-sent").isVisible()).toBe(false);
    expect(await page.getByLabel("Leave this empty").isVisible()).toBe(false);
    await page.getByLabel("Website").fill("example.net");
    await page.getByLabel("E-mail").fill("zoe@example.net");
    const text = "<script>alert(1)</script> #!INCLUDE(/site.toml)\n\nSee https://example.net/a.";
    await send("Zoë <b>", text);
    expect(await page.locator(".comment-text").innerText()).toBe(text);
    expect(await page.getByRole("link", { name: "Zoë <b>" }).getAttribute("href")).toBe("https://example.net/");
    expect(readTree(folder)[`comments/${id}.toml`]).not.toMatch(/@|127\.0\.0\.1/);
    expect(php.sent()).toHaveLength(2);

    await page.getByLabel("In reply to").selectOption({ index: 1 });
    await send("李", "Agreed.");
    expect(await page.locator(".comment-replies .comment-text").allInnerTexts()).toEqual(["Agreed."]);
  });
});
