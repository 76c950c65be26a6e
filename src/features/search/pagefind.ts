import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createRequire } from "node:module";
import { resolve, sep } from "node:path";
import { reasonOf } from "../../base/diagnostic.ts";
import { installed } from "../../base/installation.ts";

/** Where Pagefind's own client looks. */
function programPath(): string {
  const { env, platform, arch } = process;
  const chosen = env.PAGEFIND_EXTENDED_BINARY_PATH || env.PAGEFIND_BINARY_PATH;
  if (chosen) return chosen.includes(sep) ? resolve(chosen) : chosen;
  const [system, ending] = platform === "win32" ? ["windows", ".exe"] : [platform, ""];
  const name = `@pagefind/${system}-${env.npm_config_arch || arch}`;
  try {
    return createRequire(installed("package.json")).resolve(`${name}/bin/pagefind_extended${ending}`);
  } catch {
    throw new Error(`the package ${name} is not installed`);
  }
}

/**
 * A running Pagefind. Each message is JSON in Base64, and ends with a comma. Pagefind's own client is not used: it waits
 * for ever if the program dies, and prints a stack trace if it cannot start.
 */
export class Pagefind {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #output: AsyncIterator<string>;
  /** Why the program ended, once it has. */
  readonly #ended: Promise<string>;

  constructor() {
    const path = programPath();
    // Pagefind obeys a pagefind.yml in its working folder, and its environment variables. Either can name a file to write.
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^PAGEFIND_/i.test(name)));
    const child = spawn(path, ["--service"], { cwd: installed("dist"), env, windowsHide: true });
    this.#child = child;
    this.#ended = new Promise((resolve) => {
      let said = "";
      child.on("error", (error) => resolve(`${path} cannot start: ${reasonOf(error)}`));
      child.stderr.setEncoding("utf8").on("data", (text) => {
        said += text;
      });
      child.on("close", (status, signal) => {
        // A panic gives its place and its cause, and then a backtrace.
        const cause = said
          .trim()
          .split(/\s*\n\s*/, 2)
          .join(" ");
        resolve(`it ended with ${signal ?? `status ${status}`}${cause && `: ${cause}`}`);
      });
    });
    // A write fails only if the program has ended, which `ask` reports.
    child.stdin.on("error", () => {});
    this.#output = child.stdout.setEncoding("latin1")[Symbol.asyncIterator]();
  }

  /** Wait for each answer before asking again. */
  async ask<Answer>(payload: { type: string; [key: string]: unknown }): Promise<Answer> {
    this.#child.stdin.write(`${Buffer.from(JSON.stringify({ message_id: 1, payload })).toString("base64")},`);
    const chunks: string[] = [];
    while (!chunks.at(-1)?.includes(",")) {
      const { done, value } = await this.#output.next();
      if (done) throw new Error(await this.#ended);
      chunks.push(value);
    }
    const answer = JSON.parse(Buffer.from(chunks.join("").trimEnd().slice(0, -1), "base64").toString()).payload;
    if (answer.type === "Error") throw new Error(answer.message);
    return answer;
  }

  stop(): void {
    this.#child.stdin.destroy();
    this.#child.stdout.destroy();
    this.#child.kill();
  }
}
