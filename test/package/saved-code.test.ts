import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { installed } from "../../src/base/installation.ts";
import { folderWith, WHOLE_FOLDER } from "../support/sites.ts";

test("V8 takes the saved code before and during a build, and has its own flags back afterwards", () => {
  const script = `
    const { cachedDataVersionTag } = require("node:v8");
    const { loadApi, loaded } = require(${JSON.stringify(installed("dist/load.cjs"))});
    const before = cachedDataVersionTag();
    loadApi().then(({ build }) => build({})).then(() => {
      const rejected = ["webby", "marked"].map((name) => loaded.get(name).script.cachedDataRejected);
      console.log(JSON.stringify({ rejected, isRestored: cachedDataVersionTag() === before }));
    });`;
  const cwd = folderWith({ "site.toml": WHOLE_FOLDER, "a.md": "*a*", "_run.cjs": script });
  const said = execFileSync(process.execPath, ["_run.cjs"], { cwd, encoding: "utf8" });
  expect(JSON.parse(said)).toEqual({ rejected: [false, false], isRestored: true });
});
