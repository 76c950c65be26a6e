import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { createConnection } from "mysql2/promise";
import { freePort, startServer } from "./dovecot.ts";
import { findProgram } from "./programs.ts";

/** A database server on loopback, with its data and socket in a temporary folder. `query` has every right. */
export async function startMariadb(more: string[] = []) {
  const folder = mkdtempSync(join(tmpdir(), "webby-db-"));
  const socket = join(folder, "socket");
  const settings = [
    "--no-defaults",
    `--datadir=${folder}/data`,
    `--tmpdir=${folder}`,
    "--innodb-log-file-size=8M",
    "--skip-name-resolve",
    // It will not run as root unless told to, and nobody else may name a user.
    ...(userInfo().uid === 0 ? ["--user=root"] : []),
  ];
  const install = [...settings, "--auth-root-authentication-method=normal", "--skip-test-db"];
  execFileSync(findProgram("mariadb-install-db"), install, { stdio: "pipe" });
  const port = await freePort();
  const listening = [`--port=${port}`, "--bind-address=127.0.0.1", `--socket=${socket}`, `--pid-file=${folder}/pid`];
  const stop = await startServer("mariadbd", [...settings, ...listening, ...more], port);
  const root = { host: "127.0.0.1", port, user: "root", charset: "utf8mb4", multipleStatements: true };
  const connection = await createConnection(root).catch(async (error) => {
    await stop();
    throw error;
  });
  return {
    port,
    socket,
    query: async (sql, values) => (await connection.query(sql, values))[0],
    async stop() {
      connection.destroy();
      await stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
