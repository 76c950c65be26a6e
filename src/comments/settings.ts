import type { CommentsConfig } from "../config/comments-schema.ts";
import { tidyPath } from "../source/paths.ts";

/** The store's folder, from the project root. */
export const storeOf = (config?: CommentsConfig): string => tidyPath(config?.store ?? "comments");

export const passwordVariable = (config?: CommentsConfig): string => config?.password_env ?? "WEBBY_COMMENTS_PASSWORD";

export const needsScript = (config?: CommentsConfig): boolean => Boolean(config?.address) && config?.mode !== "mailto";

/** `blog/a.html` and `blog/a/index.html` are one page, so comments stay with it when `clean_urls` changes. */
export const pageId = (output: string): string =>
  output
    .normalize()
    .replace(/\.html$/, "")
    .replace(/\/index$/, "");

/** Whether a page's `comments` key refuses new ones. */
export const isClosed = (value: unknown): boolean => value === "closed" || value === false;
