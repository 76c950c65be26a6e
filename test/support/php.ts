import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, startServer } from "./dovecot.ts";

/**
 * PHP's own server on loopback. No mail leaves the machine: what is for `mailbox.address` goes into its Maildir,
 * and the rest is kept for `sent()`.
 */
export async function startPhp(documentRoot, mailbox?: { address: string; maildir: string }) {
  const folder = fs.mkdtempSync(join(tmpdir(), "webby-php-"));
  const [outbox, scratch, broken, sendmail] = ["outbox", "tmp", "broken", "sendmail"].map((name) => join(folder, name));
  const delivery = mailbox
    ? `if tr -d '\\r' < "$mail" | grep -qxF 'To: ${mailbox.address}'; then
  chmod 644 "$mail"
  mv "$mail" '${mailbox.maildir}/new/'
fi`
    : "";
  fs.writeFileSync(
    sendmail,
    `[ -e '${broken}' ] && exit 1\nmail="${outbox}/$(date +%s).$$.php"\ncat > "$mail"\n${delivery}\n`,
  );
  function reset() {
    for (const path of [outbox, scratch, broken]) fs.rmSync(path, { recursive: true, force: true });
    for (const path of [outbox, scratch]) fs.mkdirSync(path);
  }
  reset();

  const port = await freePort();
  // -n leaves out php.ini and its extensions, as the barest host would.
  const settings = ["-n", "-d", `sendmail_path=/bin/sh ${sendmail}`, "-d", `sys_temp_dir=${scratch}`];
  const stop = await startServer("php", [...settings, "-S", `127.0.0.1:${port}`, "-t", documentRoot], port);
  return {
    url: `http://127.0.0.1:${port}/`,
    sent: () => fs.readdirSync(outbox).map((name) => fs.readFileSync(join(outbox, name), "utf8")),
    breakMail: () => fs.writeFileSync(broken, ""),
    reset,
    async stop() {
      await stop();
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
