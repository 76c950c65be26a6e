import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { commands } from "../../../src/commands/cli/commands.ts";
import { CLI, folderWith, readTree, WHOLE_FOLDER, webby } from "../../support/sites.ts";

const site = (files = {}) => folderWith({ "site.toml": WHOLE_FOLDER, "d/a.css": "a { top: 0 }", ...files });

test("a build ends with a summary, and finds its config from below", () => {
  const folder = site();
  expect(webby(`${folder}/d`)).toEqual({
    status: 0,
    stdout: "",
    stderr: expect.stringMatching(/^Built 1 file in \.\.\/webby: 12 B → 8 B, \S+ m?s\n$/),
  });
  expect(webby(folder, ["--quiet"]).stderr).toBe("");
  expect(webby(folder, ["build", "--verbose"]).stderr).toMatch(/12 B +8 B +28 B +d\/a\.css\n/);
  expect(JSON.parse(webby(folder, ["--json"]).stdout)).toMatchObject({
    ok: true,
    files: [{ path: "d/a.css", sourceBytes: 12, bytes: 8, gzipBytes: 28 }],
  });
});

test("an error shows its line, a caret and the chain of includes", () => {
  const { status, stderr } = webby(
    site({ "a.html": "\n#!INCLUDE(_b.html)", "_b.html": "#!INCLUDE(_c.html)", "_c.html": "\t<p>#!INCLUDE(_d.html)" }),
  );
  expect(status).toBe(1);
  expect(stderr.split("\n").slice(0, 5)).toEqual([
    "_c.html:1:5: error: _d.html does not exist",
    "  1 | \t<p>#!INCLUDE(_d.html)",
    "    | \t   ^",
    "  included from _b.html:1:1",
    "  included from a.html:2:1",
  ]);
});

test("flags set variables, the output folder, drafts and minifying", () => {
  const folder = site({ "a.html": "---\ndraft: true\n---\n#!VAR(a)  #!VAR(b.c) #!VAR(b.d)" });
  webby(folder, [
    "--out",
    "../o",
    "--drafts",
    "--no-minify",
    "--var",
    "a=x=y",
    "--var",
    "b.c=1",
    "--data",
    '{"b": {"d": 2}}',
  ]);
  expect(readTree(`${folder}/../o`)["a.html"]).toBe("x=y  1 2");
});

test("compile prints one file, or standard input, and writes nothing", () => {
  const folder = folderWith({ "a.html": "<style>#!INCLUDE(b.css)</style>", "b.css": "a { top: 0 }" });
  expect(webby(folder, ["compile", "a.html"])).toEqual({ status: 0, stdout: "<style>a{top:0}</style>", stderr: "" });
  expect(webby(folder, ["compile", "-", "--filetype", "json"], { input: "[ 1.0 ]" }).stdout).toBe("[1.0]");
  expect(webby(folder, ["compile", "c.html"])).toMatchObject({ status: 1, stdout: "" });
  expect(Object.keys(readTree(folder))).toEqual(["a.html", "b.css"]);
});

test.each([
  [["biuld"], "did you mean build?"],
  [["--forse"], "did you mean --force?"],
  [["--jobs", "0"], "--jobs must be"],
  [["--out"], "--out needs a value"],
  [["--var", "a"], "NAME=VALUE"],
  [["--data", "[1]"], "JSON object"],
  [["build", "a", "b", "c"], "too many"],
  [["compile", "-"], "--filetype"],
])("%j is a wrong command line", (args, words) => {
  expect(webby(site(), args)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});

test.each([
  [
    '[[target]]\npath = "a"\nmode = "symlink"\nouptut = "b"',
    /site.toml:3:1: .*"link".*site.toml:4:1: .*did you mean output/s,
  ],
  ['[target]\npath = "a"', /site.toml:1:.*\[\[target\]\]/s],
  ['[[target]]\npath = "src\\new"', /site.toml:2:.*backslash/s],
  ['[[target]]\npath = "a"\nurl = "https://x.org"', /site.toml:3:1.*above the first table/s],
  ['[[target]]\npath = "a"\noutput = "../b"', /site.toml:3:1.*inside the output folder/s],
  ["sitemap = true\ntarget = []", /site.toml:1:1.*address/s],
  ["output = webby", /site.toml:1:10.*quotes/s],
  ['target = []\ncomments = { password = "hunter2" }', /^(?!.*hunter2).*WEBBY_COMMENTS_PASSWORD/s],
  ["target = []\n[comments]\npassword = hunter2", /^(?!.*hunter2)site.toml:3/s],
])("the config %j is refused", (config, message) => {
  expect(webby(folderWith({ "site.toml": config }))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("webby.toml serves unless site.toml is beside it", () => {
  expect(webby(folderWith({ "webby.toml": WHOLE_FOLDER })).status).toBe(0);
  expect(webby(site({ "webby.toml": "nonsense" }))).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("webby.toml: warning"),
  });
});

test("help names every command and flag, and the version is the package's", () => {
  const folder = folderWith();
  for (const [name, { flags }] of Object.entries(commands)) {
    expect(webby(folder, ["--help"]).stdout).toContain(`  ${name} `);
    const { stdout } = webby(folder, [name, "--help"]);
    for (const flag of Object.keys(flags)) expect(stdout).toContain(`--${flag}`);
  }
  const [, manual, first] = /manual is in (.+)\. Start with (.+)\./.exec(webby(folder, ["--help"]).stdout);
  expect(readFileSync(`${manual}/${first}`, "utf8")).toContain("# Getting started");
  expect(webby(folder, ["--version"]).stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});

test("the package exports build and compile", () => {
  const script = `import * as webby from "webby";
    const [folder] = process.argv.slice(1);
    const { files } = await webby.build({ project: folder });
    const error = await webby.compile("a.html", { contents: "#!NOPE()" }).catch((error) => error);
    console.log(Object.keys(webby).join(), files[0].path, error.diagnostics[0].line);`;
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script, site()], { encoding: "utf8" })).toBe(
    "build,compile d/a.css 1\n",
  );
});

describe("trouble with the machine gives one clear line", () => {
  const errors = ({ stderr }) => stderr.split("\n").filter((line) => line.includes("error:"));
  const pages = { "a.html": "a".repeat(9000), "b.html": "b".repeat(9000) };

  /** Root may read and write anything, unless it gives up the capabilities to. */
  const unprivileged = (cwd) =>
    process.getuid() === 0
      ? spawnSync("setpriv", ["--bounding-set", "-dac_override,-dac_read_search", process.execPath, CLI], {
          cwd,
          encoding: "utf8",
        })
      : webby(cwd);

  test("a read-only output folder", () => {
    const folder = site(pages);
    mkdirSync(`${folder}/webby`, 0o555);
    expect(errors(unprivileged(folder))).toEqual(["error: cannot write to webby: permission denied"]);
  });

  test("an unreadable source", () => {
    const folder = site({ ...pages, "c.bin": "" });
    for (const name of ["a.html", "c.bin"]) chmodSync(`${folder}/${name}`, 0);
    expect(errors(unprivileged(folder))).toEqual(
      ["a.html", "c.bin"].map((name) => `${name}: error: cannot read ${name}: permission denied`),
    );
    expect(existsSync(`${folder}/webby/b.html`)).toBe(true);
  });

  test("no room for the outputs", () => {
    const folder = site(pages);
    const script = 'trap "" XFSZ; ulimit -f 4; exec "$0" "$1"';
    expect(errors(spawnSync("sh", ["-c", script, process.execPath, CLI], { cwd: folder, encoding: "utf8" }))).toEqual([
      "error: cannot write to webby: file too large",
    ]);
    expect(Object.keys(readTree(`${folder}/webby`))).toEqual(["d/a.css"]);
  });

  test("a closed pipe, or a full device", () => {
    const folder = site({ "a.html": "a".repeat(900_000) });
    const piped = spawnSync("sh", ["-c", '"$0" "$1" compile a.html | head -c 1', process.execPath, CLI], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(piped.stderr).toBe("error: cannot write to standard output: broken pipe\n");
    const stdio = [
      "ignore",
      openSync(existsSync("/dev/full") ? "/dev/full" : CLI, existsSync("/dev/full") ? "w" : "r"),
      "pipe",
    ];
    expect(errors(webby(folder, ["compile", "a.html"], { stdio }))).toEqual([
      expect.stringContaining("cannot write to standard output"),
    ]);
    expect(errors(webby(folder, ["--json"], { stdio }))).toEqual([
      expect.stringContaining("cannot write to standard output"),
    ]);
  });
});

test("import names the new folder so that a shell takes it as it is", () => {
  const folder = folderWith({ "old/a.html": "<p>A" });
  const { stderr } = webby(folder, ["import", "csi", "old", "--to", "my $site", "--ext", ".html"]);
  expect(stderr).toContain("  cd 'my $site'\n");
});
