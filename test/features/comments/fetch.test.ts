import { execFile } from "node:child_process";
import { once } from "node:events";
import { readdirSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { Failure } from "../../../src/base/diagnostic.ts";
import { fetchComments } from "../../../src/features/comments/fetch.ts";
import { approve, listWaiting, remove } from "../../../src/features/comments/moderate.ts";
import { startDovecot, useMailbox } from "../../support/dovecot.ts";
import { describeWith } from "../../support/programs.ts";
import { makeProject } from "./project.ts";

let sent = 0;
function mail(body, headers = {}) {
  const all = {
    From: "Zoe <zoe@example.net>",
    Subject: "Comment on blog/a",
    "Message-ID": `<${++sent}.zoe@192.0.2.7>`,
    ...headers,
  };
  const lines = Object.entries(all).flatMap(([key, value]) => (value ? `${key}: ${value}\r\n` : []));
  return Buffer.from(`${lines.join("")}\r\n${body}\r\n`, "latin1");
}
const word = (text) => `=?utf-8?B?${Buffer.from(text).toString("base64")}?=`;

describeWith(["dovecot", "openssl"], "fetching from Dovecot", () => {
  const imap = useMailbox();
  beforeEach(() => {
    vi.stubEnv("WEBBY_COMMENTS_PASSWORD", imap.password);
    return () => vi.unstubAllEnvs();
  });
  const fetchInto = ({ root }, config = {}, more = {}) =>
    fetchComments({ root, config: { ...imap.config, ...config }, isPage: (id) => id !== "nowhere", ...more });

  test("a mail is stored with no address and marked read", async () => {
    const project = makeProject();
    imap.deliver(mail("Hello.\r\n\r\n-- \r\nZoe, 555 0100"), { date: new Date("2025-01-15T14:30:00Z") });
    expect(await fetchInto(project)).toEqual({ stored: 1, waiting: 0, diagnostics: [] });
    expect(project.read("comments/blog/a.toml").replace(/"[\da-f]{12}"/, "ID")).toBe(
      'version = 1\n\n[[comment]]\nid = ID\nname = "Zoe"\ndate = "2025-01-15T14:30:00Z"\ntext = """\nHello.\n"""\n',
    );
    expect(readdirSync(join(project.root, "comments/blog"))).toEqual(["a.toml"]);
    expect(imap.unread()).toBe(0);
  });

  const type = (value, encoding = "8bit") => ({ "Content-Type": value, "Content-Transfer-Encoding": encoding });
  test.each([
    [
      "quoted-printable",
      "=93caf=E9=94 =\r\n=80",
      type("text/plain; charset=windows-1252", "quoted-printable"),
      "“café” €",
    ],
    ["KOI8-R", "\xf0\xd2\xc9\xd7\xc5\xd4", type("text/plain; charset=koi8-r"), "Привет"],
    ["ISO-2022-JP", "\x1b$BF|K\\\x1b(B", type("text/plain; charset=iso-2022-jp"), "日本"],
    ["flowed", "one \r\nline", type("text/plain; format=flowed"), "one line"],
    ["HTML-only", '<p>a<p><a href="https://example.org/b">b</a>', type("text/html"), "a\n\nb (https://example.org/b)"],
    [
      "multipart",
      "--x\r\n\r\nplain\r\n--x\r\nContent-Type: text/html\r\n\r\n<b>rich</b>\r\n--x--",
      type("multipart/alternative; boundary=x"),
      "plain",
    ],
  ])("%s mail is read", async (_, body, headers, text) => {
    const project = makeProject();
    imap.deliver(
      mail(body, { ...headers, From: `${word("Zoë")} <z@example.net>`, Subject: word("Comment on 日記/a b") }),
    );
    await fetchInto(project);
    expect(project.comments("日記/a b")).toMatchObject([{ name: "Zoë", text }]);
  });

  test("fetching everything again adds nothing, and rebuilds a lost store", async () => {
    const project = makeProject();
    imap.deliver(mail("First"));
    await fetchInto(project);
    const [{ id }] = project.comments("blog/a");
    imap.deliver(
      mail("Reply", { Subject: `Comment on blog/a (reply to ${id})`, "Message-ID": "", From: "z@example.net" }),
    );
    await fetchInto(project);
    expect(project.comments("blog/a")[1]).toMatchObject({ parent: id, name: "Anonymous" });
    const before = project.read("comments/blog/a.toml");

    imap.markAllUnread();
    expect((await fetchInto(project)).stored).toBe(0);
    expect(imap.unread()).toBe(0);
    imap.markAllUnread();
    rmSync(join(project.root, "comments"), { recursive: true });
    expect((await fetchInto(project)).stored).toBe(2);
    expect(project.read("comments/blog/a.toml")).toBe(before);
  });

  test.each([
    ["Re: ", "> Why?\r\nBecause.\r\n\r\nOn Monday, Zoe wrote:\r\n\r\n> Private\r\n>\r\n> words", "> Why?\nBecause."],
    ["RE: ", "Yes.\r\n\r\n-----Original Message-----\r\nPrivate", "Yes."],
    ["Fwd: ", "> All of it", "> All of it"],
    ["", "As they say:\r\n> Less is more", "As they say:\n> Less is more"],
  ])("after %j, only the copy of an earlier mail is dropped", async (lead, body, text) => {
    const project = makeProject();
    imap.deliver(mail(body, { Subject: `${lead}Comment on blog/a` }));
    await fetchInto(project);
    expect(project.comments("blog/a")).toMatchObject([{ text }]);
  });

  test("a mail cannot be its own parent", async () => {
    const [first, second] = [makeProject(), makeProject()];
    const same = { "Message-ID": "<chosen@example.net>" };
    imap.deliver(mail("Hi", same));
    await fetchInto(first);
    imap.deliver(mail("Hi", { ...same, Subject: `Comment on blog/a (reply to ${first.comments("blog/a")[0].id})` }));
    await fetchInto(second);
    expect(second.comments("blog/a")).toMatchObject([{ depth: 0 }]);
  });

  test("moderated comments wait, and removed ones do not come back", async () => {
    const project = makeProject();
    imap.deliver(mail("Good"));
    imap.deliver(mail("Spam"));
    imap.deliver(mail("Deleted in the mail program"), { flags: "T" });
    expect(await fetchInto(project, { moderate: true })).toMatchObject({ stored: 2, waiting: 2 });
    expect(project.comments("blog/a")).toEqual([]);
    const [good, spam] = listWaiting(project);
    await approve(project, [good.id]);
    await remove(project, [spam.id]);
    imap.markAllUnread();
    expect((await fetchInto(project)).stored).toBe(0);
    expect(project.comments("blog/a")).toMatchObject([{ text: "Good" }]);
  });

  test("other mail is reported and left unread", async () => {
    const project = makeProject();
    const cases = [
      [mail("x", { Subject: word("Offer\x1b[2J") }), /"Offer\[2J".*it names no page/],
      [mail("x", { Subject: "Comment on nowhere" }), /no page nowhere/],
      [mail("x", { Subject: "Comment on ../../site" }), /no page \.\.\/\.\.\/site/],
      [mail("x", { "Auto-Submitted": "auto-replied" }), /a program sent it/],
      [mail(" "), /no text/],
      [mail("x".repeat(10_001)), /over 10000 characters/],
      [mail(`${"x".repeat(98)}\r\n`.repeat(51_000)), /over 5 MB/],
    ];
    for (const [source] of cases) imap.deliver(source);
    imap.deliver(mail("Real"));
    expect(await fetchInto(project)).toMatchObject({
      stored: 1,
      diagnostics: cases.map(([, words]) => ({ severity: "warning", message: expect.stringMatching(words) })),
    });
    expect(imap.unread()).toBe(cases.length);
  });

  test("mail that cannot be stored stays unread, and the rest is stored", async () => {
    const project = makeProject({ "comments/blog/a.toml": "version = 2\n", "comments/file": "" });
    const outside = makeProject();
    symlinkSync(outside.root, join(project.root, "comments/link"));
    for (const page of ["blog/a", "file/a", "link/a", "b"]) imap.deliver(mail("Hi", { Subject: `Comment on ${page}` }));
    expect(await fetchInto(project)).toMatchObject({
      stored: 1,
      diagnostics: [
        { severity: "error", path: "comments/blog/a.toml", line: 1 },
        { message: expect.stringContaining("cannot write comments/file/a.toml") },
        { message: expect.stringContaining("outside the project") },
      ],
    });
    expect(imap.unread()).toBe(3);
    expect(readdirSync(outside.root)).toEqual([]);
  });

  async function failureOf(config, more = {}) {
    const error = await fetchInto(makeProject(), config, more).catch((error) => error);
    expect(error).toBeInstanceOf(Failure);
    expect(error.message).not.toContain("\n");
    expect(JSON.stringify(error.diagnostics)).not.toContain(imap.password);
    return error.message;
  }

  test.each([
    [{ host: undefined }, /no mailbox is set up/],
    [{ password_env: "WEBBY_TEST_UNSET" }, /WEBBY_TEST_UNSET is not set/],
    [{ login: "other" }, /refused the login of other/],
    [{ folder: "Nowhere" }, /has no folder Nowhere/],
    [{ tls: true }, /: TLS: /],
    [{ tls: "starttls" }, /STARTTLS/],
  ])("%j fails in one line", async (config, words) => expect(await failureOf(config)).toMatch(words));

  test("a silent server, and then a stopped one, fail in one line", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const { port } = server.address();
    expect(await failureOf({ port }, { timeout: 200 })).toMatch(/greeting/);
    await once(server.close(), "close");
    expect(await failureOf({ port })).toBe(`cannot fetch comments from 127.0.0.1:${port}: connection refused`);
  });

  test.each([true, "starttls"])("tls = %j works only with a certificate that is trusted", async (tls) => {
    const secure = await startDovecot({ tls: true });
    onTestFinished(secure.stop);
    const config = { ...secure.config, tls, port: tls === true ? secure.tlsPort : secure.config.port };
    secure.deliver(mail("Private"));
    expect(await failureOf(config)).toMatch(/self.signed/);

    // Node reads its extra certificates only as it starts.
    const project = makeProject();
    const entryPoints = [join(import.meta.dirname, "../../../src/features/comments/fetch.ts")];
    await build({ entryPoints, bundle: true, platform: "node", outfile: join(project.root, "fetch.cjs") });
    const code = `require("./fetch.cjs").fetchComments({ root: ".", config: ${JSON.stringify(config)}, isPage: () => true })`;
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: secure.certificate };
    await promisify(execFile)(process.execPath, ["-e", code], { cwd: project.root, env });
    expect(project.comments("blog/a")).toMatchObject([{ text: "Private" }]);
  });
});
