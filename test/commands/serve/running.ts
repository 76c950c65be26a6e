import { spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, vi } from "vitest";
import { CLI, folderWith, WHOLE_FOLDER } from "../../support/sites.ts";

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

/** Runs the real command for as long as the test lasts. */
export function start(cwd, args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, ...options });
  const exited = once(child, "close");
  const running = {
    stdout: "",
    stderr: "",
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await exited)[0];
    },
  };
  for (const name of ["stdout", "stderr"]) {
    child[name]?.setEncoding("utf8").on("data", (text) => {
      running[name] += text;
    });
  }
  onTestFinished(async () => {
    await running.stop();
    expect(running.stderr, "no stack trace").not.toMatch(/^\s+at .*:\d+:\d+\)?$/m);
  });
  return running;
}

export async function serveIn(folder, args = ["--port", "0"], options = {}) {
  const running = start(folder, ["serve", ...args], options);
  await eventually(() => expect(running.stdout, running.stderr).toMatch(/^Serving at .*\n/));
  const url = /http\S+/.exec(running.stdout)[0];
  const { origin, hostname, port } = new URL(url);
  /** Sends the path as it is written, which fetch would tidy. */
  async function get(path, { body, ...more } = {}) {
    const [response] = await once(request({ hostname, port, path, agent: false, ...more }).end(body), "response");
    const bytes = await buffer(response);
    return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
  }
  return Object.assign(running, { folder, url, origin, port, get });
}

export const serve = (files, { config = "", args = [] } = {}) =>
  serveIn(folderWith({ "site.toml": `${config}\n${WHOLE_FOLDER}`, ...files }), ["--port", "0", ...args]);
