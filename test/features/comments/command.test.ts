import { statSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { filesOf } from "../../commands/new/support.ts";
import { freePort, useMailbox } from "../../support/dovecot.ts";
import { describeWith } from "../../support/programs.ts";
import { folderWith, readTree, webby } from "../../support/sites.ts";

const STORED = 'version = 1\n[[comment]]\nid = "x"\nname = "<Bo>"\ndate = "2025-01-16"\ntext = "By hand."\n';

function siteWith(comments, files = {}, password = "unused") {
  const folder = folderWith({
    "site.toml": stringify({ layout: "layout.html", target: [{ path: "pages", output: "." }], comments }),
    "layout.html": "<!doctype html><title>A</title>#!SLOT() #!COMMENTS() #!COMMENT_FORM()",
    "pages/a.md": "A",
    "pages/b.md": "B",
    "pages/shut.md": "---\ncomments: closed\n---\nShut",
    ...files,
  });
  const run = (...args) => webby(folder, args, { env: { WEBBY_COMMENTS_PASSWORD: password } });
  return { folder, run, read: (path) => readTree(folder)[path] };
}

test("comments: closed keeps a page's comments and drops its form", () => {
  const { run, read } = siteWith({ address: "comments@example.org" }, { "comments/shut.toml": STORED });
  expect(run().status).toBe(0);
  expect(read("webby/a.html")).toContain("<form");
  expect(read("webby/shut.html")).toContain("By hand.");
  expect(read("webby/shut.html")).not.toContain("<form");
});

test("comments() gives them to custom markup", () => {
  const layout =
    "#!VAR(comments() | length):#!EACH(c in comments())#!VAR(c.name) #!VAR(c.depth)#!RAW(c.html)#!END#!SLOT()";
  const { run, read } = siteWith({}, { "layout.html": layout, "comments/a.toml": STORED });
  expect(run("build", "--no-minify").stderr).not.toContain("warning");
  expect(read("webby/a.html")).toContain('1:&lt;Bo&gt; 0<p dir="auto">By hand.</p>');
  expect(read("webby/b.html")).toContain("0:");
});

test.each([[["comments", "list"]], [["check"]]])("%j warns of a file of comments whose page is gone", (args) => {
  const store = Object.fromEntries(["a", "shut", "soon", "old/b"].map((page) => [`comments/${page}.toml`, STORED]));
  const { run } = siteWith({ address: "c@example.org" }, { ...store, "pages/soon.md": "---\ndraft: true\n---\nSoon" });
  const { status, stderr } = run(...args);
  expect(status).toBe(0);
  expect(stderr.match(/.*warning.*/g)).toEqual([
    "comments/old/b.toml: warning: this site has no page old/b, so these comments are not shown",
  ]);
});

test("a server that cannot be reached fails a fetch, but only warns in a build", async () => {
  const config = { address: "comments@example.org", host: "127.0.0.1", port: await freePort(), tls: false };
  const { run, read } = siteWith(config, { "comments/a.toml": STORED });
  expect(run("comments", "fetch").status).toBe(1);
  const { status, stderr } = run("build", "--fetch-comments");
  expect(status).toBe(0);
  expect(stderr).toMatch(/warning: .*127\.0\.0\.1/);
  expect(read("webby/a.html")).toContain("By hand.");
});

test.each([
  [["comments", "fetsh"], "has no action fetsh"],
  [["comments", "approve"], "needs the ids"],
  [["comments", "remove", "nobody"], "nobody"],
])("%j is refused", (args, message) => {
  const { status, stderr } = siteWith({}).run(...args);
  expect(status).not.toBe(0);
  expect(stderr).toContain(message);
});

describeWith(["dovecot"], "with a mailbox", () => {
  const imap = useMailbox();

  const send = (page, text) =>
    imap.deliver(
      `From: Zoe <zoe@example.net>\nSubject: Comment on ${page}\nMessage-ID: <${text}@example.net>\n\n${text}\n`,
    );

  test("fetch stores each mail once, and skips those for closed or missing pages", () => {
    const { folder, run } = siteWith(imap.config, {}, imap.password);
    for (const page of ["a", "shut", "missing"]) send(page, `On-${page}`);
    const { status, stderr } = run("comments", "fetch");
    expect(status).toBe(0);
    expect(stderr).toMatch(/shut.*missing.*Fetched 1 new comment/s);
    expect(stderr).not.toContain(imap.password);
    expect(imap.unread()).toBe(2);
    const store = readTree(join(folder, "comments"));
    expect(Object.keys(store)).toEqual(["a.toml"]);

    imap.markAllUnread();
    expect(run("comments", "fetch").stderr).toContain("Fetched 0 new comments");
    expect(readTree(join(folder, "comments"))).toEqual(store);
  });

  test("a page takes mail only if it asks for its comments or their form", () => {
    const pages = {
      "pages/list.html": "#!COMMENTS()",
      "pages/own.html": '#!IF(comments())Some#!END <a href="mailto:c@example.org">Write</a>',
      "pages/form.html": "#!COMMENT_FORM()",
      "pages/index.html": '#!RAW(load("list.html").content)',
    };
    const config = { ...imap.config, mode: "mailto" };
    const { folder, run } = siteWith(config, { ...pages, "layout.html": "#!SLOT()" }, imap.password);
    for (const page of ["index", "list", "own", "form", "a"]) send(page, `On-${page}`);
    expect(run("comments", "fetch").stderr).toMatch(/no page index that takes.*no page a that takes/s);
    expect(Object.keys(readTree(join(folder, "comments"))).sort()).toEqual(["form.toml", "list.toml", "own.toml"]);
  });

  test("the blog starter takes mail on posts, and on pages that ask for it", () => {
    const files = filesOf("blog");
    const config = files["site.toml"].replace("show_comments = false", "show_comments = true");
    const { folder, run } = siteWith(
      {},
      {
        ...files,
        "site.toml": config + stringify({ comments: imap.config }),
        "pages/guests.md": "---\nshow_comments: true\n---\nSign here.",
      },
      imap.password,
    );
    for (const page of ["about", "404", "tags", "tags/markdown", "index", "posts/welcome", "guests"]) send(page, page);
    run("comments", "fetch");
    expect(Object.keys(readTree(join(folder, "comments"))).sort()).toEqual(["guests.toml", "posts/welcome.toml"]);
    expect(imap.unread()).toBe(5);
  });

  test("list, approve and remove decide what is published", () => {
    const { run, read } = siteWith({ ...imap.config, moderate: true }, {}, imap.password);
    send("a", "Kind");
    send("a", "Rude");
    expect(run("build", "--fetch-comments").stderr).toContain("2 waiting");
    expect(read("webby/a.html")).not.toMatch(/Kind|Rude/);
    const { stdout } = run("comments", "list");
    const idOf = (text) => new RegExp(`(\\w+) +on a, .* by Zoe\\n +${text}`).exec(stdout)[1];

    expect(run("comments", "approve", idOf("Kind")).stderr).toContain("Approved 1 comment");
    expect(run("comments", "remove", idOf("Rude")).stderr).toContain("Removed 1 comment");
    imap.markAllUnread();
    run("build", "--fetch-comments");
    expect(run("comments", "list").stderr).toContain("0 comments waiting");
    expect(read("webby/a.html")).toContain("Kind");
    expect(read("webby/a.html") + read("comments/a.toml")).not.toContain("Rude");
  });

  test("a new comment rebuilds only its page", () => {
    const { folder, run, read } = siteWith(imap.config, {}, imap.password);
    const changed = () => statSync(join(folder, "webby/b.html")).ctimeMs;
    run();
    const before = changed();
    send("a", "News");
    const report = JSON.parse(run("build", "--fetch-comments", "--json").stdout);
    expect(report.rebuilt).toBe(1);
    expect(read("webby/a.html")).toContain("News");
    expect(changed()).toBe(before);
  });
});
