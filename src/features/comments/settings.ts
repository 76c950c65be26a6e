export const SCRIPT_NAME = "webby-comment.php";

/** `blog/a.html` and `blog/a/index.html` are one page, so comments stay with it when `clean_urls` changes. */
export const pageId = (output: string): string =>
  output
    .normalize()
    .replace(/\.html$/, "")
    .replace(/\/index$/, "");

/** Whether a page's `comments` key refuses new ones. */
export const isClosed = (value: unknown): boolean => value === "closed" || value === false;
