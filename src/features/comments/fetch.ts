import { type Diagnostic, diagnose, isError, Mistake, uniqueDiagnostics } from "../../base/diagnostic.ts";
import { formatSize } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { StoreOptions } from "./files.ts";
import { type StoredComment, withComments } from "./format.ts";
import { type MailReading, readMail } from "./mail.ts";
import { LARGEST_MAIL, type Mail, withMailbox } from "./mailbox.ts";
import { isPageId, storePath } from "./store.ts";
import { oneLine, shorten } from "./text.ts";
import { withLock } from "./write.ts";

interface FetchOptions extends StoreOptions {
  /** Whether the site has the page with this id, and the page takes comments. */
  isPage(id: string): boolean | Promise<boolean>;
  /** Called after each unread mail. */
  onProgress?(done: number, total: number): void;
  /** Milliseconds to wait for the server to connect, and to greet. Later it may be silent four times as long. */
  timeout?: number;
}

export interface Fetched {
  /** New comments, waiting or not. */
  stored: number;
  /** How many of the new comments wait for approval. */
  waiting: number;
  /** Warnings of mail that was skipped or cut short, and an error for each file that could not be added to. */
  diagnostics: Diagnostic[];
}

interface Incoming {
  uid: number;
  page: string;
  comment: StoredComment;
  /** A warning to give if the comment is new. */
  warning?: Diagnostic;
}

/** Each later batch is as large as all before it, so that rewriting a page's file takes linear time in all. */
const FIRST_BATCH = 50;

/** The mail as a comment, or the warning that it is skipped. */
async function examine({ uid, source, received }: Mail, options: FetchOptions): Promise<Incoming | Diagnostic> {
  const mail: MailReading = source
    ? await readMail(source, received)
    : { subject: "", fault: `it is over ${formatSize(LARGEST_MAIL)}` };
  const which = `${mail.subject && `"${mail.subject}" `}of ${received.toISOString().slice(0, 16).replace("T", " ")} UTC`;
  const skip = (reason: string): Diagnostic => ({
    severity: "warning",
    message: `skipped the mail ${which}: ${reason}`,
    hint: "delete it or mark it read to stop this warning",
  });
  if ("fault" in mail) return skip(mail.fault);
  const { page, comment, needsReview } = mail;
  if (!isPageId(page) || !(await options.isPage(page))) {
    return skip(`this site has no page ${shorten(oneLine(page), 80)} that takes comments`);
  }
  const warning: Diagnostic = {
    severity: "warning",
    path: storePath(options.config, page),
    message: `comment ${comment.id} was stored without what looks like a signature or a copy of an earlier mail`,
    hint: `compare it with the mail ${which}, in case the sender's own words are missing`,
  };
  const status = options.config?.moderate ? "waiting" : undefined;
  return { uid, page, comment: { ...comment, status }, warning: needsReview ? warning : undefined };
}

/** The comments that the file lacks, each once. */
function newAmong(incoming: readonly Incoming[], stored: readonly StoredComment[]): Incoming[] {
  const parents = new Map(stored.map(({ id, parent }) => [id, parent]));
  const answered = new Set(parents.values());
  return incoming.flatMap((each) => {
    const { id } = each.comment;
    if (parents.has(id)) return [];
    // A sender who picks both ids could make two comments answer each other, which no build accepts.
    const above = new Set([each.comment.parent]);
    if (answered.has(id)) for (const next of above) above.add(parents.get(next ?? ""));
    const parent = above.has(id) ? undefined : each.comment.parent;
    parents.set(id, parent);
    answered.add(parent);
    return { ...each, comment: { ...each.comment, parent } };
  });
}

/** Writes each page's file once. Gives the mails that are now on disk, and counts in `result`. */
function storeBatch(batch: readonly Incoming[], { root, config }: StoreOptions, result: Fetched): Promise<number[]> {
  const byPage = new Map<string, Incoming[]>();
  for (const each of batch) remember(byPage, each.page, () => []).push(each);
  return withLock(root, (update) =>
    [...byPage].flatMap(([page, incoming]) => {
      let added: Incoming[] = [];
      try {
        update(storePath(config, page), (file) => {
          added = newAmong(incoming, file.comments);
          const comments = added.map(({ comment }) => comment);
          return withComments(file, comments);
        });
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        result.diagnostics.push(diagnose("error", error.message, error.details));
        return [];
      }
      result.stored += added.length;
      if (config?.moderate) result.waiting += added.length;
      for (const { warning } of added) if (warning) result.diagnostics.push(warning);
      return incoming.map(({ uid }) => uid);
    }),
  );
}

/** Moves unread mail into the store. What is not stored stays unread, for the next fetch. */
export async function fetchComments(options: FetchOptions): Promise<Fetched> {
  const { config = {}, timeout = 15_000, onProgress } = options;
  const result: Fetched = { stored: 0, waiting: 0, diagnostics: [] };
  await withMailbox(config, timeout, async ({ unread, download, markRead }) => {
    for (let done = 0; done < unread.length; ) {
      const end = Math.min(Math.max(FIRST_BATCH, done * 2), unread.length);
      const batch: Incoming[] = [];
      for await (const mail of download(unread.slice(done, end))) {
        const examined = await examine(mail, options);
        if ("uid" in examined) batch.push(examined);
        else result.diagnostics.push(examined);
        done++;
        onProgress?.(done, unread.length);
      }
      if (batch.length > 0) await markRead(await storeBatch(batch, options, result));
      done = end;
    }
  });
  // A bad file is met again in each batch.
  const warnings = result.diagnostics.filter((each) => !isError(each));
  return { ...result, diagnostics: [...warnings, ...uniqueDiagnostics(result.diagnostics.filter(isError))] };
}
