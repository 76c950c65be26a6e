import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { parseDate } from "../../template/dates.ts";
import type { PageFile, StoredComment } from "./format.ts";
import { oneLine, textToHtml, tidyText, webAddress } from "./text.ts";

export type Comment = {
  id: string;
  name: string;
  website?: string;
  date: string;
  text: string;
  html: string;
  /** The id of the nearest published comment that it answers. */
  parent?: string;
  /** How deep the comment stands in its thread, from 0. */
  depth: number;
  replies: Comment[];
};

/** Deeper replies line up at this depth, so that no exchange can nest a page without end. */
const DEEPEST = 8;

/** The published comments in reading order: each is followed by its replies, oldest first. */
export function thread({ comments, source, offsetOf }: PageFile): Comment[] {
  const byId = new Map(comments.map((comment) => [comment.id, comment]));
  const parentOf = ({ parent }: StoredComment) => byId.get(parent ?? "");
  const published = comments
    .filter(({ status }) => !status)
    .map((comment) => ({ comment, time: parseDate(comment.date).time }))
    .sort((a, b) => a.time - b.time);

  const answers = new Map<string | undefined, StoredComment[]>();
  for (const { comment } of published) {
    const above = new Set<StoredComment>();
    for (let next = parentOf(comment); next; next = parentOf(next)) {
      if (above.has(next)) {
        const offset = offsetOf(["comment", comments.indexOf(next), "parent"]);
        throw new Mistake(`comment ${next.id} is among its own parents`, { at: { source, offset } });
      }
      above.add(next);
    }
    remember(answers, [...above].find(({ status }) => !status)?.id, () => []).push(comment);
  }

  const list: Comment[] = [];
  const pending: { stored: StoredComment; parent?: string; holder?: Comment }[] = [];
  function queue(parent?: string, holder?: Comment): void {
    for (const stored of answers.get(parent)?.toReversed() ?? []) pending.push({ stored, parent, holder });
  }
  queue();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { stored, parent, holder } = next;
    const comment: Comment = {
      id: stored.id,
      name: oneLine(stored.name),
      ...(stored.website && { website: webAddress(stored.website) }),
      date: stored.date,
      text: tidyText(stored.text),
      html: textToHtml(stored.text),
      ...(parent && { parent }),
      depth: holder ? holder.depth + 1 : 0,
      replies: [],
    };
    list.push(comment);
    holder?.replies.push(comment);
    queue(comment.id, comment.depth < DEEPEST ? comment : holder);
  }
  return list;
}
