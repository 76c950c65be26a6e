import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { CLI, folderWith } from "../../support/sites.ts";

test.each(["SIGINT", "SIGTERM"] as const)("%s ends an import and leaves nothing behind", async (signal) => {
  const pages = Array.from({ length: 2000 }, (_, index) => [`old/${index}.html`, "[set a 1][var raw a]".repeat(20)]);
  const cwd = folderWith(Object.fromEntries(pages));
  const child = spawn(process.execPath, [CLI, "import", "csi", "old", "--to", "new", "--ext", ".html"], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const exit = once(child, "exit");
  const isWriting = (name) => name.startsWith(".webby-import-") && readdirSync(join(cwd, name)).length > 0;
  await vi.waitUntil(() => readdirSync(cwd).some(isWriting), { interval: 2, timeout: 50_000 });
  child.kill(signal);
  expect(await exit).toEqual([null, signal]);
  expect(readdirSync(cwd)).toEqual(["old"]);
});
