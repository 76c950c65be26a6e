// What the form, the script and the fetch agree on.
import { createHmac, hash } from "node:crypto";
import type { CommentsConfig } from "../../config/comments-schema.ts";

/** The most characters in each field. */
export const longest = { name: 100, website: 200, email: 254, text: 10_000 };

/** Marks the script's mail, whose body opens with `Field: value` lines and a blank one. */
export const FORM_HEADER = "X-Webby-Comment";

/** The anchor that the script returns the reader to. */
export const SENT_ANCHOR = "commenting-sent";

export const ID_PATTERN = "[A-Za-z0-9][A-Za-z0-9_-]{0,63}";

export const sharedKey = ({ key, address }: CommentsConfig): string => key ?? hash("sha256", `comments ${address}`);

/** Ties a form to its page and to the place it returns to. */
export const signature = (config: CommentsConfig, page: string, pageUrl: string): string =>
  createHmac("sha256", sharedKey(config)).update(`${page}\n${pageUrl}`).digest("hex").slice(0, 32);

/** The subject of a comment that is written as an ordinary mail. */
export const subjectFor = (page: string, parent?: string): string =>
  `Comment on ${page}${parent ? ` (reply to ${parent})` : ""}`;

/** What mail programs put before a reply or a forward. Any word would not do: bounces are marked in the same way. */
const MARKS = /^(?:(?:re|fwd?|aw|wg|sv|vs|vb|tr|rv|r|i|res|enc|antw|odp|回复|回覆|答复|转发)(?:\[\d+\])?\s*[:：]\s*)+/i;

export const isFollowUp = (text: string): boolean => MARKS.test(text.trim());

const subject = new RegExp(`^comment on (.+?)(?: \\(reply to (${ID_PATTERN})\\))?$`, "i");

export function readSubject(text: string): { page?: string; parent?: string } {
  const [, page, parent] = subject.exec(text.trim().replace(MARKS, "")) ?? [];
  return { page, parent };
}
