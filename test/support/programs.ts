import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, test } from "vitest";

/** The full path of an installed program. Servers often live in sbin, which is not on every PATH. */
export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** A slow suite that needs real programs: skipped with a note where one is missing, and failed for that in CI. */
export function describeWith(programs, title, body) {
  const options = { tags: ["slow"] };
  const missing = programs.filter((name) => !findProgram(name)).join(", ");
  if (!missing) return describe(title, options, body);
  if (process.env.CI === "true") {
    return test(title, options, () => {
      throw new Error(`CI must install ${missing}`);
    });
  }
  process.stderr.write(`Skipping "${title}": install ${missing} to run it.\n`);
  return describe.skip(title, options, body);
}

export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  return chromium.launch({
    executablePath: findProgram("chromium"),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
  });
}
