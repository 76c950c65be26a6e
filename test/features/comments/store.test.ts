import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { diagnose, formatPlace } from "../../../src/base/diagnostic.ts";
import { Disk } from "../../../src/base/disk.ts";
import { parseDependency, Reader } from "../../../src/base/reader.ts";
import { commentsSchema } from "../../../src/config/comments-schema.ts";
import { formatComments, parseComments, withComments } from "../../../src/features/comments/format.ts";
import { approve, listWaiting, remove } from "../../../src/features/comments/moderate.ts";
import { pageId } from "../../../src/features/comments/settings.ts";
import { readComments, storePath } from "../../../src/features/comments/store.ts";
import { tidyText, withoutAddresses } from "../../../src/features/comments/text.ts";
import { makeProject, stored } from "./project.ts";

const fixtures = join(import.meta.dirname, "fixtures");
const fixture = readFileSync(join(fixtures, "version-1/blog/a.toml"), "utf8");
const parse = (text) => parseComments({ path: "a.toml", text });
const threadOf = (...list) => makeProject({ "comments/a.toml": formatComments(list) }).comments("a");

describe("settings", () => {
  test.each([
    ["index.html", "index"],
    ["blog/a.html", "blog/a"],
    ["blog/a/index.html", "blog/a"],
    ["reindex.html", "reindex"],
    ["日記/cafe\u0301 au lait.html", "日記/café au lait"],
  ])("%s has the id %s", (output, id) => expect(pageId(output)).toBe(id));

  test.each(["../a", "a/../../b", "/a", "a\\b", "a\0", ""])("the id %j has no file", (page) => {
    expect(() => storePath({}, page)).toThrow("cannot have comments");
  });

  test("every key is optional", () => expect(commentsSchema.parse({})).toEqual({}));

  test.each([
    [{ password: "x" }, "WEBBY_COMMENTS_PASSWORD"],
    [{ password: "x", password_env: "MAIL_PASS" }, "environment variable MAIL_PASS"],
    [{ owner: "a@example.org\nBcc: b@example.org" }, "bare address"],
    [{ store: "../elsewhere" }, "inside the project"],
    [{ store: "./" }, "inside the project"],
    [{ port: 0 }, "from 1 to 65535"],
  ])("%j is refused", (table, words) => {
    expect(commentsSchema.safeParse(table).error.issues[0].message).toContain(words);
  });
});

describe("reading", () => {
  test("version 1 opens, and is all that the page depends on", () => {
    const reader = new Reader(new Disk(fixtures));
    const reply = {
      id: "wp-7",
      name: "李",
      date: "2025-01-16 09:00 +08:00",
      text: "<b>C:\\temp</b> #!INCLUDE(x)",
      html: '<p dir="auto">&lt;b&gt;C:\\temp&lt;/b&gt; #!INCLUDE(x)</p>',
      parent: "3f9a1c0b7e42",
      depth: 1,
      replies: [],
    };
    expect(readComments(reader, { store: "version-1" }, "blog/a")).toMatchObject([
      {
        id: "3f9a1c0b7e42",
        name: "Zoë",
        website: "https://example.org/",
        text: "First paragraph,\nsecond line.\n\nSee https://example.org/a_(b).",
        depth: 0,
        replies: [reply],
      },
      reply,
      { id: "later", name: "Typed by hand", date: "2025-02-01", depth: 0 },
    ]);
    expect(new Set([...reader.dependencies].map((dependency) => parseDependency(dependency).subject))).toEqual(
      new Set(["version-1/blog/a.toml"]),
    );
  });

  test("a file that release 0.1.0 wrote opens whole, and can be added to and moderated", async () => {
    const written = readFileSync(join(fixtures, "version-1/fetched.toml"), "utf8");
    const project = makeProject({ "comments/a.toml": withComments(parse(written), [stored("new")]) });
    expect(project.read("comments/a.toml").startsWith(written)).toBe(true);
    await approve(
      project,
      listWaiting(project).map(({ id }) => id),
    );
    expect(project.comments("a")).toMatchObject([
      { name: "Zoë", website: "https://example.org/", text: 'C:\\temp and """quotes"""\n\n\t日本', depth: 0 },
      { name: "Anonymous", date: "2025-01-15T10:01:00Z", text: "Write to [address removed]", depth: 1 },
      { id: "new" },
    ]);
    expect(parse(written).comments.map(({ status }) => status)).toEqual([undefined, "waiting", "removed"]);
  });

  test("a page with no file has no comments", () => expect(makeProject().comments("a")).toEqual([]));

  test("comments go by date, and one whose parent is unknown starts a thread", () => {
    const list = threadOf(stored("b", { parent: "lost" }), stored("a", { date: "2025-01-15T12:30:00+01:00" }));
    expect(list.map(({ id, depth, parent }) => [id, depth, parent])).toEqual([
      ["a", 0, undefined],
      ["b", 0, undefined],
    ]);
  });

  test("a long exchange stops nesting and keeps its order", () => {
    const chain = Array.from({ length: 1000 }, (_, index) => stored(`c${index}`, { parent: `c${index - 1}` }));
    const list = threadOf(...chain);
    expect(list.map(({ id }) => id)).toEqual(chain.map(({ id }) => id));
    expect(list.at(-1)).toMatchObject({ depth: 8, parent: "c998" });
  });

  const good = 'version = 1\n[[comment]]\nid = "a"\nname = "A"\ndate = "2025-01-15"\ntext = "Hi"\n';
  test.each([
    ["version = 2\nnew = true", "1:1", "version 2, and this webby reads up to 1"],
    ["", "1:1", "must start with version = 1"],
    ["version = 1\ncomment = [{ id = 'a' }]", "2:1", "must start with [[comment]]"],
    [`${good}oops`, "7:1", "bad TOML"],
    [`${good}email = "a"`, "7:1", "unknown key email"],
    [`${good}website = "javascript:alert(1)"`, "7:1", "http(s)"],
    [`${good}status = "spam"`, "7:1", "status must be"],
    [`${good}parent = "a"`, "7:1", "its own parents"],
    [`${good}[[comment]]\nid = "b"`, "7:1", "has no name"],
    [`${good}[[comment]]\nid = "a"\nstatus = "removed"`, "8:1", "two comments have the id a"],
    [good.replace("01-15", "02-30"), "5:1", "not a date"],
    [good.replace('"a"', "1"), "3:1", "id must be text"],
    [good.replace('"a"', "'a\"b'"), "3:1", "letters, digits"],
  ])("bad file %#: the error has its place", (text, place, words) => {
    expect.assertions(2);
    try {
      makeProject({ "comments/a.toml": text }).comments("a");
    } catch ({ message, details }) {
      expect(message).toContain(words);
      expect(formatPlace(diagnose("error", message, details))).toBe(`comments/a.toml:${place}`);
    }
  });
});

describe("writing", () => {
  test("any text comes back as text, and can be removed again", async () => {
    const piece = fc.constantFrom(
      '"',
      '"""',
      "'''",
      "\\",
      "\n",
      "\r",
      "\t",
      "#",
      "[[comment]]",
      "a = ",
      "\0",
      "\ud800",
    );
    const text = fc.string({ unit: fc.oneof(piece, fc.string({ unit: "binary", maxLength: 2 })) });
    const project = makeProject();
    await fc.assert(
      fc.asyncProperty(text, text, async (name, text) => {
        project.write("comments/a.toml", formatComments([stored("a", { name, text }), stored("b")]));
        expect(project.comments("a").map((each) => each.text)).toEqual([withoutAddresses(tidyText(text)), "Hello."]);
        await remove(project, ["a"]);
        expect(project.read("comments/a.toml")).toBe(formatComments([stored("a", { status: "removed" }), stored("b")]));
      }),
    );
  });

  test("e-mail addresses are kept out of every field", () => {
    const text = "Ask zoë@example.org. Not git@example.org:a.git, @z@example.social or https://example.org/@z@a.bc";
    const [comment] = threadOf(stored("a", { name: "z@example.org", website: "z@example.org", text }));
    expect(comment).toMatchObject({ name: "Anonymous", text: text.replace("zoë@example.org", "[address removed]") });
    expect(comment.website).toBeUndefined();
  });

  test("a file's name is not an address", () => {
    const text = "Use logo@2x.png, icon@1.5x.WEBP, mark@dark.svg or lib@1.2.3.tgz.";
    expect(withoutAddresses(text)).toBe(text);
    expect(withoutAddresses("a@2x.org b@png.example c@example.pngs d@example.org.pdf", "-")).toBe("- - - -");
  });

  test("adding keeps what is there byte for byte", () => {
    const before = `${fixture}# a last note`;
    const after = withComments(parse(before), [stored("new")]);
    expect(after.startsWith(`${before}\n`)).toBe(true);
    expect(parse(after).comments.at(-1).id).toBe("new");
  });
});

describe("moderating", () => {
  const path = "comments/blog/a.toml";

  test("approving changes one line, even in a file from Windows", async () => {
    const windows = fixture.replaceAll("\n", "\r\n");
    const project = makeProject({ [path]: windows });
    expect(listWaiting(project)).toMatchObject([{ page: "blog/a", id: "held", name: "Not yet", text: "Waiting." }]);
    expect((await approve(project, ["held", "later"])).map(({ id }) => id)).toEqual(["held"]);
    expect(project.read(path)).toBe(windows.replace('status = "waiting"\r\n', ""));
    expect(listWaiting(project)).toEqual([]);
  });

  test("removing erases the words, and keeps notes and replies", async () => {
    const project = makeProject({ [path]: fixture });
    await remove(project, ["3f9a1c0b7e42", "later", "held"]);
    expect(project.read(path)).not.toMatch(/Zoë|paragraph|example|One line|Waiting/);
    expect(project.read(path)).toContain("# with a note");
    expect(project.comments("blog/a")).toMatchObject([{ id: "wp-7", depth: 0 }]);
  });

  test("one bad id changes nothing", async () => {
    const project = makeProject({ [path]: fixture, "comments/b.toml": formatComments([stored("later")]) });
    await expect(approve(project, ["held", "nope"])).rejects.toThrow("no comment has the id nope");
    await expect(approve(project, ["held", "gone"])).rejects.toThrow("was removed");
    await expect(remove(project, ["held", "later"])).rejects.toThrow("several pages");
    expect(project.read(path)).toBe(fixture);
    expect(await remove(project, ["b#later"])).toMatchObject([{ page: "b" }]);
  });

  test("no store is an empty one, and a bad file is named", () => {
    expect(listWaiting(makeProject())).toEqual([]);
    expect(() => listWaiting(makeProject({ [path]: "version = 3" }))).toThrow(`${path}:1:1: this file has version 3`);
  });
});
