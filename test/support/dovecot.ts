import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, beforeEach } from "vitest";
import { findProgram } from "./programs.ts";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a program and waits until it listens on the port. Gives the function that stops it. */
export async function startServer(program, args, port, options = {}) {
  const child = spawn(findProgram(program), args, { stdio: ["ignore", "ignore", "pipe"], ...options });
  const exited = once(child, "exit");
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  async function stop() {
    child.kill();
    await exited;
  }
  for (const deadline = Date.now() + 30_000; child.exitCode === null && Date.now() < deadline; await sleep(50)) {
    const socket = connect(port, "127.0.0.1");
    const isUp = await once(socket, "connect").catch(() => false);
    socket.destroy();
    if (isUp) return stop;
  }
  await stop();
  throw new Error(`${program} did not start:\n${log}`);
}

/** Dovecot will not handle mail as root, and as anyone else it cannot change user. */
function accounts() {
  const { uid, gid, username } = userInfo();
  if (uid === 0) return { uid: 65534, gid: 65534, settings: "" };
  const group = execFileSync("id", ["-gn"], { encoding: "utf8" }).trim();
  const settings = `default_internal_user = ${username}\ndefault_login_user = ${username}\ndefault_internal_group = ${group}`;
  return { uid, gid, settings };
}

function makeCertificate(folder) {
  const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out certificate.pem -subj /CN=localhost";
  const args = [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"];
  execFileSync(findProgram("openssl"), args, { cwd: folder, stdio: "ignore" });
  return `ssl = yes\nssl_cert = <${folder}/certificate.pem\nssl_key = <${folder}/key.pem`;
}

/** An IMAP server on loopback with one mailbox. With `tls` it has a certificate that it signed itself. */
export async function startDovecot({ tls = false } = {}) {
  const folder = fs.mkdtempSync(join(tmpdir(), "webby-imap-"));
  const maildir = join(folder, "Maildir");
  const [address, password] = ["comments@example.org", "s3cret-of-the-mailbox"];
  const port = await freePort();
  const tlsPort = tls ? await freePort() : 0;
  const { uid, gid, settings } = accounts();
  fs.chmodSync(folder, 0o755);
  for (const part of ["", "cur", "new", "tmp"]) {
    fs.mkdirSync(join(maildir, part));
    fs.chownSync(join(maildir, part), uid, gid);
  }
  fs.writeFileSync(join(folder, "users"), `${address}:{PLAIN}${password}\n`);
  fs.chmodSync(join(folder, "users"), 0o644);
  fs.writeFileSync(
    join(folder, "dovecot.conf"),
    `${settings}
${tls ? makeCertificate(folder) : "ssl = no"}
base_dir = ${folder}/run
state_dir = ${folder}/state
log_path = /dev/stderr
protocols = imap
listen = 127.0.0.1
disable_plaintext_auth = no
auth_failure_delay = 0
first_valid_uid = 1
mail_location = maildir:${maildir}
passdb {
  driver = passwd-file
  args = ${folder}/users
}
userdb {
  driver = static
  args = uid=${uid} gid=${gid} home=${maildir}
}
service anvil {
  chroot =
  unix_listener anvil-auth-penalty {
    mode = 0
  }
}
service imap-login {
  chroot =
  inet_listener imap {
    port = ${port}
  }
  inet_listener imaps {
    port = ${tlsPort}
  }
}
`,
  );
  const stop = await startServer("dovecot", ["-F", "-c", join(folder, "dovecot.conf")], port);

  const files = () =>
    ["new", "cur"].flatMap((part) => fs.readdirSync(join(maildir, part)).map((name) => join(maildir, part, name)));
  let delivered = 0;
  return {
    config: { address, host: "127.0.0.1", port, tls: false },
    password,
    maildir,
    tlsPort,
    certificate: join(folder, "certificate.pem"),
    /** `flags` are Maildir's: S for read, T for deleted. */
    deliver(mail, { date = new Date(), flags = "" } = {}) {
      const name = `${1_000_000_000 + ++delivered}.test`;
      const temporary = join(maildir, "tmp", name);
      fs.writeFileSync(temporary, mail);
      fs.chmodSync(temporary, 0o644);
      fs.utimesSync(temporary, date, date);
      fs.renameSync(temporary, join(maildir, flags ? `cur/${name}:2,${flags}` : `new/${name}`));
    },
    mails: () => files().map((path) => fs.readFileSync(path, "utf8")),
    unread: () => files().filter((path) => !/:2,.*S/.test(path)).length,
    markAllUnread() {
      for (const path of files()) fs.renameSync(path, path.replace(/(:2,.*)S/, "$1"));
    },
    empty() {
      for (const path of files()) fs.rmSync(path);
    },
    async stop() {
      await stop();
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** One server for a suite, whose mailbox is emptied before each test. The result is filled in once the suite starts. */
export function useMailbox() {
  const imap = {} as Awaited<ReturnType<typeof startDovecot>>;
  beforeAll(async () => {
    Object.assign(imap, await startDovecot());
  });
  beforeEach(() => imap.empty());
  afterAll(() => imap.stop?.());
  return imap;
}
