import { ImapFlow } from "imapflow";
import { fail, reasonOf } from "../../base/diagnostic.ts";
import { passwordVariable } from "../../config/comments.ts";
import type { CommentsConfig } from "../../config/comments-schema.ts";
import { oneLine } from "./text.ts";

export const LARGEST_MAIL = 5_000_000;

/** How many mails one command names. Downloads are held in memory, and servers limit a command's length. */
const PER_COMMAND = { download: 20, mark: 500 };

export interface Mail {
  uid: number;
  /** Missing if the mail is over the size limit. */
  source?: Buffer;
  received: Date;
}

interface Mailbox {
  /** The unread mails, oldest first. */
  unread: number[];
  /** Downloads mails without marking them read. */
  download(uids: readonly number[]): AsyncGenerator<Mail>;
  markRead(uids: readonly number[]): Promise<void>;
}

type ImapError = Error & { authenticationFailed?: boolean; mailboxMissing?: boolean; responseText?: string };

function accountOf(config: CommentsConfig) {
  const { host, tls = true, port = tls === true ? 993 : 143, login = config.address, folder = "INBOX" } = config;
  if (!host || !login) {
    throw fail("no mailbox is set up for comments", "give address and host in the config's [comments] table");
  }
  const variable = passwordVariable(config);
  const password = process.env[variable];
  if (!password) throw fail(`${variable} is not set`, `put the IMAP password of ${login} in that environment variable`);
  return { host, tls, port, login, folder, variable, password };
}

function explain(error: ImapError, { host, port, login, folder, variable, password }: ReturnType<typeof accountOf>) {
  const server = `${host}:${port}`;
  if (error.authenticationFailed) return fail(`${server} refused the login of ${login}`, `check login and ${variable}`);
  if (error.mailboxMissing) return fail(`${server} has no folder ${folder}`);
  // OpenSSL puts its words in `reason`. A server's own words may repeat what it was sent.
  const words =
    error.responseText ?? ("library" in error && "reason" in error ? `TLS: ${error.reason}` : reasonOf(error));
  const reason = oneLine(words.replaceAll(password, "…")) || "the connection failed";
  return fail(`cannot fetch comments from ${server}: ${reason}`, "check host, port and tls in [comments]");
}

function* sequenceSets(uids: readonly number[], size: number): Generator<string> {
  for (let at = 0; at < uids.length; at += size) yield uids.slice(at, at + size).join(",");
}

/** Stays connected for as long as `work` takes. */
export async function withMailbox(
  config: CommentsConfig,
  timeout: number,
  work: (mailbox: Mailbox) => Promise<void>,
): Promise<void> {
  const account = accountOf(config);
  const { host, port, tls, login, password, folder } = account;
  const client = new ImapFlow({
    host,
    port,
    secure: tls === true,
    doSTARTTLS: tls === "starttls",
    auth: { user: login, pass: password },
    logger: false,
    disableAutoIdle: true,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout * 4,
  });
  // The event says why a connection broke; the command in flight only learns that it did.
  let broken: Error | undefined;
  client.on("error", (error: Error) => {
    broken ??= error;
  });
  /** The library answers some failures with `false`. */
  async function ask<T>(what: string, request: Promise<T | false | undefined>): Promise<T> {
    try {
      const answer = await request;
      if (answer === false || answer === undefined) throw new Error(`the server did not ${what}`);
      return answer;
    } catch (error) {
      throw explain(broken ?? (error as Error), account);
    }
  }

  async function* download(uids: readonly number[]): AsyncGenerator<Mail> {
    const query = { internalDate: true, source: { maxLength: LARGEST_MAIL + 1 } };
    for (const set of sequenceSets(uids, PER_COMMAND.download)) {
      const messages = await ask("send a mail", client.fetchAll(set, query, { uid: true }));
      for (const { uid, source, internalDate } of messages.sort((a, b) => a.uid - b.uid)) {
        // The server also reports flags that another client has changed.
        if (!source) continue;
        const received = new Date(internalDate ?? Date.now());
        yield { uid, source: source.length > LARGEST_MAIL ? undefined : source, received };
      }
    }
  }
  async function markRead(uids: readonly number[]): Promise<void> {
    for (const set of sequenceSets(uids, PER_COMMAND.mark)) {
      await ask("mark a mail read", client.messageFlagsAdd(set, ["\\Seen"], { uid: true }));
    }
  }

  try {
    const connecting = client.connect().then(() => true);
    await ask("answer", connecting);
    await ask("open the folder", client.mailboxOpen(folder));
    const uids = await ask("list the mail", client.search({ seen: false, deleted: false }, { uid: true }));
    await work({ unread: uids.sort((a, b) => a - b), download, markRead });
    await client.logout().catch(() => {});
  } finally {
    client.close();
  }
}
