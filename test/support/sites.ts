import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { formatPlace } from "../../src/base/diagnostic.ts";
import { Builder } from "../../src/commands/build/builder.ts";
import { loadProject } from "../../src/config/project.ts";

/** scripts/try-package.sh names the command of an installed package. */
export const CLI = process.env.WEBBY_TEST_CLI ?? fileURLToPath(new URL("../../dist/cli.cjs", import.meta.url));

export function write(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** A folder with these files, which lasts as long as the test. The folder above it is the test's too. */
export function folderWith(files = {}) {
  const outer = realpathSync(mkdtempSync(join(tmpdir(), "webby-test-")));
  onTestFinished(() => rmSync(outer, { recursive: true, force: true }));
  const folder = join(outer, "site");
  mkdirSync(folder);
  write(folder, files);
  return folder;
}

/** Every file under a folder, as text unless another encoding is given. */
export function readTree(folder, encoding = "utf8") {
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.sort().map((path) => [relative(folder, path), readFileSync(path, encoding)]));
}

/** Runs the real command. */
export function webby(cwd, args = [], options = {}) {
  const env = { ...process.env, ...options.env };
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    ...options,
    cwd,
    env,
    encoding: "utf8",
  });
  expect(stderr, "no stack trace").not.toMatch(/^\s+at .*:\d+:\d+\)?$/m);
  return { status, stdout, stderr };
}

/** Builds in this process. `out` holds the outputs, and `messages` a line for each error and warning. */
export async function buildIn(folder, options = {}) {
  const report = await new Builder(await loadProject({ project: folder, ...options })).build(options);
  const told = report.diagnostics.filter(({ severity }) => severity !== "note");
  const messages = told.map((each) => `${formatPlace(each)}: ${each.severity}: ${each.message}`);
  return { report, messages, out: readTree(report.out) };
}

export const WHOLE_FOLDER = '[[target]]\npath = "."\n';

/** Builds a new site that publishes its whole folder. `config` goes at the top of its config. */
export const buildSite = (files, config = "", options = {}) =>
  buildIn(folderWith({ "site.toml": `${config}\n${WHOLE_FOLDER}`, ...files }), options);

/** The outputs of a site that must build without a word. */
export async function outputsOf(files, config = "", options = {}) {
  const { out, messages } = await buildSite(files, config, options);
  expect(messages).toEqual([]);
  return out;
}
