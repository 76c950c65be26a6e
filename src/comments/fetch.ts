import { type Diagnostic, diagnose, distinct, Mistake } from "../source/diagnostic.ts";
import { formatSize } from "../source/limits.ts";
import { openPage, type StoreOptions } from "./files.ts";
import { type StoredComment, withComment } from "./format.ts";
import { type Reading, readMail } from "./mail.ts";
import { LARGEST_MAIL, unreadMail } from "./mailbox.ts";
import { isPageId } from "./store.ts";
import { oneLine, shorten } from "./text.ts";

export interface FetchOptions extends StoreOptions {
  /** Whether the site has the page with this id, and the page takes comments. */
  isPage(id: string): boolean | Promise<boolean>;
  /** Milliseconds to wait for the server to connect, and to greet. Later it may be silent four times as long. */
  timeout?: number;
}

export interface Fetched {
  /** New comments, waiting or not. */
  stored: number;
  /** Those of them that wait for approval. */
  waiting: number;
  /** A warning for each skipped mail, and an error for each file of the store that could not be added to. */
  diagnostics: Diagnostic[];
}

/** Whether the comment was new. */
function add(options: StoreOptions, page: string, comment: StoredComment): boolean {
  const file = openPage(options, page);
  if (file.comments.some(({ id }) => id === comment.id)) return false;
  // A sender who picks both ids could make two comments answer each other, which no build accepts.
  const parents = new Map(file.comments.map(({ id, parent }) => [id, parent]));
  const above = new Set([comment.parent]);
  for (const id of above) above.add(parents.get(id ?? ""));
  const parent = above.has(comment.id) ? undefined : comment.parent;
  file.save(withComment(file, { ...comment, parent, status: options.config?.moderate ? "waiting" : undefined }));
  return true;
}

/** Moves unread mail into the store. What is not stored stays unread, for the next fetch. */
export async function fetchComments(options: FetchOptions): Promise<Fetched> {
  const { config = {}, isPage, timeout = 15_000 } = options;
  const warnings: Diagnostic[] = [];
  const errors: Diagnostic[] = [];
  let stored = 0;
  for await (const { source, received, markRead } of unreadMail(config, timeout)) {
    const mail: Reading = source
      ? await readMail(source, received)
      : { subject: "", fault: `it is over ${formatSize(LARGEST_MAIL)}` };
    const skip = (reason: string) => {
      const which = `${mail.subject && `"${mail.subject}" `}of ${received.toISOString().slice(0, 16).replace("T", " ")}`;
      const hint = "delete it or mark it read to stop this warning";
      warnings.push({ severity: "warning", message: `skipped the mail ${which} UTC: ${reason}`, hint });
    };
    if ("fault" in mail) skip(mail.fault);
    else if (!isPageId(mail.page) || !(await isPage(mail.page))) {
      skip(`this site has no page ${shorten(oneLine(mail.page), 80)} that takes comments`);
    } else {
      try {
        if (add(options, mail.page, mail.comment)) stored++;
        await markRead();
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        errors.push(diagnose("error", error.message, error.details));
      }
    }
  }
  return { stored, waiting: config.moderate ? stored : 0, diagnostics: [...warnings, ...distinct(errors)] };
}
