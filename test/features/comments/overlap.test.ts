import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { stringify } from "smol-toml";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { fetchComments } from "../../../src/features/comments/fetch.ts";
import { formatComments, withComments } from "../../../src/features/comments/format.ts";
import { approve } from "../../../src/features/comments/moderate.ts";
import { withLock } from "../../../src/features/comments/write.ts";
import { useMailbox } from "../../support/dovecot.ts";
import { describeWith } from "../../support/programs.ts";
import { CLI } from "../../support/sites.ts";
import { makeProject, stored } from "./project.ts";

const PATH = "comments/a.toml";
const waiting = (count) => Array.from({ length: count }, (_, index) => stored(`c${index}`, { status: "waiting" }));

function siteWith(list, comments = {}) {
  const project = makeProject({
    "site.toml": stringify({ target: [{ path: "pages", output: "." }], comments }),
    "pages/a.html": "#!COMMENTS()",
    [PATH]: formatComments(list),
  });
  const run = (...args) => promisify(execFile)(process.execPath, [CLI, "comments", ...args], { cwd: project.root });
  return { ...project, run, storeFiles: () => readdirSync(join(project.root, "comments")) };
}

test("of eight approvals at once, all last", async () => {
  // A long file makes each command slow enough to overlap with the others.
  const site = siteWith(waiting(400));
  await Promise.all(waiting(8).map(({ id }) => site.run("approve", id)));
  expect(site.comments("a")).toHaveLength(8);
  expect(site.storeFiles()).toEqual(["a.toml"]);
});

test("a command waits for the holder of the lock, and goes on when that is killed", async () => {
  const site = siteWith(waiting(1));
  const entryPoints = [join(import.meta.dirname, "../../../src/features/comments/write.ts")];
  await build({
    entryPoints,
    bundle: true,
    platform: "node",
    logLevel: "error",
    outfile: join(site.root, "write.cjs"),
  });
  const hang = 'fs.writeSync(1, "held"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)';
  const code = `fs.renameSync = () => { ${hang} };
    require("./write.cjs").withLock(".", (update) => update("${PATH}", () => "version = 1"))`;
  const holder = spawn(process.execPath, ["-e", code], { cwd: site.root });
  onTestFinished(() => holder.kill("SIGKILL"));
  await once(holder.stdout, "data");

  // Without the lock, this would be done before the next turn of the event loop.
  const approving = approve(site, ["c0"]);
  await new Promise(setImmediate);
  expect(site.comments("a")).toEqual([]);
  holder.kill("SIGKILL");
  await approving;
  expect(site.comments("a")).toHaveLength(1);
  expect(site.storeFiles()).toEqual(["a.toml"]);
  expect(readdirSync(join(site.root, ".webby/comments"))).toEqual([".gitignore"]);
});

/** Adds a comment, while the author saves the file as many times. */
function addDuringSaves(site, saves) {
  let left = saves;
  return withLock(site.root, (update) =>
    update(PATH, (file) => {
      if (left-- > 0) site.write(PATH, `${site.read(PATH)}# By hand\n`);
      return withComments(file, [stored("new")]);
    }),
  );
}

test("an edit that is saved between a command's read and its write is kept", async () => {
  const site = siteWith([]);
  await addDuringSaves(site, 2);
  expect(site.read(PATH)).toBe(formatComments([stored("new")]).replace("\n", "\n# By hand\n# By hand\n"));
});

test("a file that never stops changing is an error", async () => {
  await expect(addDuringSaves(siteWith([]), Infinity)).rejects.toThrow("another program keeps changing it");
});

test("a lock that cannot be made is an error", async () => {
  const site = siteWith(waiting(1));
  site.write(".webby", "");
  await expect(approve(site, ["c0"])).rejects.toThrow("cannot lock the comment store");
});

describeWith(["dovecot"], "with a mailbox", () => {
  const imap = useMailbox();
  beforeEach(() => {
    vi.stubEnv("WEBBY_COMMENTS_PASSWORD", imap.password);
    return () => vi.unstubAllEnvs();
  });
  function send(count) {
    for (let n = 0; n < count; n++)
      imap.deliver(`Subject: Comment on a\nMessage-ID: <${n}@example.net>\n\nMail ${n}\n`);
  }
  const fetchInto = ({ root }, onProgress) =>
    fetchComments({ root, config: imap.config, isPage: () => true, onProgress });

  test("two fetches store each mail once, and a removal meanwhile lasts", async () => {
    const site = siteWith([stored("spam")], imap.config);
    send(150);
    const results = await Promise.all([site.run("fetch"), site.run("fetch"), site.run("remove", "spam")]);
    const told = results.map(({ stderr }) => stderr).join("");
    expect(new Set(site.comments("a").map(({ text }) => text)).size).toBe(150);
    expect(site.read(PATH)).toContain('id = "spam"\nstatus = "removed"');
    expect([...told.matchAll(/Fetched (\d+)/g)].reduce((sum, [, count]) => sum + Number(count), 0)).toBe(150);
    expect(told).toContain("Fetching mail 100 of 150\n");
    expect(imap.unread()).toBe(0);
  });

  test("batches double, are on disk before they are marked read, and keep edits", async () => {
    const site = siteWith([]);
    send(250);
    const sizes = new Set();
    await fetchInto(site, (done) => {
      if (done % 10 > 0) return;
      const onDisk = site.read(PATH).split("[[comment]]").length - 1;
      sizes.add(onDisk);
      expect(250 - imap.unread()).toBeLessThanOrEqual(onDisk);
      if (done === 120) site.write(PATH, site.read(PATH).replace("Mail 7\n", "By hand\n"));
    });
    expect([...sizes]).toEqual([0, 50, 100, 200]);
    expect(site.comments("a")).toHaveLength(250);
    expect(site.read(PATH)).toContain("By hand");
  });

  test("a mail that came twice is stored once, and warns once of what was left out", async () => {
    const site = siteWith([]);
    const mail = "Subject: Comment on a\nMessage-ID: <a@example.net>\n\nMine.\n-----Original Message-----\nPrivate\n";
    imap.deliver(mail);
    imap.deliver(mail);
    const { stored, diagnostics } = await fetchInto(site);
    expect([stored, imap.unread()]).toEqual([1, 0]);
    expect(diagnostics).toMatchObject([
      { severity: "warning", path: PATH, message: expect.stringContaining(site.comments("a")[0].id) },
    ]);
  });
});
