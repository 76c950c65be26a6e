import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import PostalMime from "postal-mime";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { readMail } from "../../../src/features/comments/mail.ts";
import { signature } from "../../../src/features/comments/protocol.ts";
import { phpScript } from "../../../src/features/comments/script.ts";
import { SCRIPT_NAME } from "../../../src/features/comments/settings.ts";
import { startPhp } from "../../support/php.ts";
import { describeWith } from "../../support/programs.ts";

const config = {
  address: "comments@example.org",
  owner: "owner@example.org",
  acknowledgement: "Merci, c'est reçu. \\ $name ?> \\",
  key: "it's \\",
};
const formOf = (page, back) => ({ page, back, key: signature(config, page, back) });

describeWith(["php"], "the PHP script", () => {
  let folder: string;
  let php: Awaited<ReturnType<typeof startPhp>>;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "webby-script-"));
    writeFileSync(join(folder, SCRIPT_NAME), phpScript(config));
    php = await startPhp(folder);
  });
  afterAll(async () => {
    await php?.stop();
    rmSync(folder, { recursive: true });
  });
  beforeEach(() => php.reset());

  function post(fields = {}) {
    const body = new URLSearchParams({ ...formOf("日記/a b", "日記/a b/"), name: "Zoë", text: "Hello", ...fields });
    return fetch(php.url + SCRIPT_NAME, { method: "POST", body, redirect: "manual" });
  }
  const sentTo = (address) => php.sent().filter((mail) => mail.startsWith(`To: ${address}`));
  const received = (mail) => readMail(Buffer.from(mail), new Date());

  test("it mails the mailbox, the owner and the reader, and returns to the page", async () => {
    const text = "Page: other\n\n.\n-- \n日本語";
    const response = await post({ text, website: "example.net", parent: "wp-7", email: "zoe@example.net" });
    expect(response.status).toBe(303);
    expect(response.headers.get("location")).toBe(`./${encodeURI("日記/a b/")}#commenting-sent`);
    expect(await received(sentTo(config.address)[0])).toMatchObject({
      page: "日記/a b",
      comment: { name: "Zoë", website: "example.net", parent: "wp-7", text: text.replace("-- ", "--") },
    });
    const bodyFor = async (address) => (await PostalMime.parse(sentTo(address)[0])).text;
    expect(await bodyFor(config.address)).not.toContain("zoe@");
    expect(await bodyFor(config.owner)).toContain("E-mail: zoe@example.net");
    expect(await bodyFor("zoe@example.net")).toBe(config.acknowledgement);
    expect(await received(sentTo(config.owner)[0])).toHaveProperty("fault");
  });

  test("a name can add neither a header nor a field", async () => {
    await post({ name: "EVIL\r\nBcc: x@example.net\nWebsite: https://example.net/\n\n", text: "EVIL" });
    expect(php.sent()).toHaveLength(2);
    for (const mail of php.sent()) expect(mail.split(/\r?\n\r?\n/)[0]).not.toMatch(/EVIL|Bcc|example\.net/);
    expect((await received(sentTo(config.address)[0])).comment).toMatchObject({ website: "", text: "EVIL" });
  });

  test("a comment sent twice has one id", async () => {
    for (const text of ["Same", "Same", "Other"]) await post({ text });
    const readings = await Promise.all(sentTo(config.address).map(received));
    expect(new Set(readings.map(({ comment }) => comment.id)).size).toBe(2);
  });

  test("the longest comment gets through", async () => {
    await post({ text: "😀".repeat(10_000) });
    expect((await received(sentTo(config.address)[0])).comment.text).toBe("😀".repeat(10_000));
  });

  test.each([
    ["a wrong key", { key: "x" }, 403],
    ["another page", { page: "other" }, 403],
    ["another way back", { back: "https://example.net/" }, 403],
    ["a filled honeypot", { topic: "pills" }, 303],
    ["no name", { name: " " }, 400],
    ["no text", { text: "\r\n" }, 400],
    ["a list for a field", { "website[]": "x" }, 400],
    ["a bad parent", { parent: "../x" }, 400],
    ["two addresses", { email: "a@example.net,b@example.net" }, 400],
    ["a header after the address", { email: "a@example.net\nBcc: b@example.net" }, 400],
    ["a long name", { name: "x".repeat(101) }, 413],
    ["a long text", { text: "x".repeat(10_001) }, 413],
    ["a huge request", { other: "x".repeat(300_000) }, 413],
  ])("%s sends nothing", async (_, fields, status) => {
    expect((await post(fields)).status).toBe(status);
    expect(php.sent()).toEqual([]);
  });

  test.each(["//example.net/", "https://example.net/", "/\\example.net", ""])(
    "even a signed %j stays on the site",
    async (back) => {
      const location = (await post(formOf("a", back))).headers.get("location");
      expect(location).toMatch(/^\.\//);
      expect(new URL(location, php.url).origin).toBe(new URL(php.url).origin);
    },
  );

  test("acknowledgements are rationed, and comments still arrive", async () => {
    for (const email of ["same@example.net", "SAME+2@example.net"]) await post({ email });
    expect(php.sent()).toHaveLength(2 * 2 + 1);
    for (let index = 0; index < 52; index++) await post({ email: `reader${index}@example.net` });
    expect(sentTo("reader")).toHaveLength(49);
    expect(sentTo(config.address)).toHaveLength(54);
  });

  test("the reader is told when mail fails", async () => {
    php.breakMail();
    const response = await post();
    expect(response.status).toBe(500);
    expect(await response.text()).toContain("cannot send mail");
  });

  test("it takes only POST", async () => expect((await fetch(php.url + SCRIPT_NAME)).status).toBe(405));
});
