import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const WEBBY = [process.execPath, fileURLToPath(new URL("../dist/cli.cjs", import.meta.url))];
// Extra certificates slow the start of every Node process, which would flatter the ratio to `node -e 0`.
export const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
export const work = mkdtempSync(join(tmpdir(), "webby-bench-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));

/** `check` ends with 1 if it finds a broken link, as it does in real posts. */
export function measure(command, cwd) {
  const started = performance.now();
  const { status, stderr, error } = spawnSync("/usr/bin/time", ["-f", "%M %U %S", ...command], {
    cwd,
    env,
    encoding: "utf8",
  });
  const time = performance.now() - started;
  if (status !== 0 && !(status === 1 && command.includes("check")))
    throw new Error(`${command.join(" ")} failed; are hugo and time installed?\n${error ?? stderr}`);
  const [memory, user, system] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { time, cpu: (user + system) * 1000, memory: memory / 1000 };
}

export const medianOf = (samples) =>
  Object.fromEntries(
    ["time", "memory"].map((key) => [key, samples.map((each) => each[key]).sort((a, b) => a - b)[samples.length >> 1]]),
  );
