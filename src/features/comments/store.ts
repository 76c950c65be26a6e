import { Mistake } from "../../base/diagnostic.ts";
import type { Reader } from "../../base/reader.ts";
import { storeOf } from "../../config/comments.ts";
import type { CommentsConfig } from "../../config/comments-schema.ts";
import { parseComments } from "./format.ts";
import { type Comment, thread } from "./thread.ts";

/** An id may come from a stranger's mail, and becomes a path. */
export const isPageId = (page: string): boolean => !/(^|\/)\.{0,2}(\/|$)|[\\\p{Cc}]/u.test(page);

/** The page's file, from the project root. */
export function storePath(config: CommentsConfig | undefined, page: string): string {
  if (!isPageId(page)) throw new Mistake(`a page named ${JSON.stringify(page)} cannot have comments`);
  return `${storeOf(config)}/${page}.toml`;
}

/** The page's published comments, replies included, in reading order. It depends on that page's file alone. */
export function readComments(reader: Reader, config: CommentsConfig | undefined, page: string): Comment[] {
  const path = storePath(config, page);
  return reader.exists(path, "file") ? thread(parseComments(reader.text(path))) : [];
}
