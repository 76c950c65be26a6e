// The markup has no blank lines and is well-formed XML, so that it can stand in Markdown and XHTML too.
import type { CommentsConfig } from "../../config/comments-schema.ts";
import { escapeHtml } from "../../markup/escape.ts";
import { formatDate } from "../../template/date-format.ts";
import { parseDate } from "../../template/dates.ts";
import { longest, SENT_ANCHOR, signature, subjectFor } from "./protocol.ts";
import { linkHtml, oneLine, shorten } from "./text.ts";
import type { Comment } from "./thread.ts";

interface FormOptions {
  /** The page's id. */
  page: string;
  title?: string;
  /** The relative URL from the page to the script. */
  scriptUrl: string;
  /** The page's path from the site's root, not percent-encoded, such as `blog/a/` or `blog/a.html`. */
  pageUrl: string;
  /** The page's comments, which the reader can then choose to answer. */
  comments?: readonly Comment[];
}

const lines = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join("\n");

function commentHtml({ id, name, website, date, html, replies }: Comment): string {
  const written = parseDate(date);
  const time = `<time datetime="${formatDate(written, "iso")}">${formatDate(written, "D MMMM YYYY")}</time>`;
  const author = `<bdi class="comment-author">${website ? linkHtml(website, name) : escapeHtml(name)}</bdi>`;
  return lines(
    `<li><article class="comment" id="comment-${id}">`,
    `<p class="comment-meta">${author} <a class="comment-date" href="#comment-${id}">${time}</a></p>`,
    `<div class="comment-text">${html}</div>`,
    "</article>",
    listHtml("comment-replies", replies),
    "</li>",
  );
}

const listHtml = (kind: string, comments: readonly Comment[]): string =>
  comments.length > 0 ? `<ol class="${kind}">\n${comments.map(commentHtml).join("\n")}\n</ol>` : "";

/** The threads as nested lists, or nothing if there are none. */
export function commentsHtml(comments: readonly Comment[]): string {
  const threads = comments.filter(({ depth }) => depth === 0);
  return listHtml("comments", threads);
}

const summary = ({ name, text }: Comment) => escapeHtml(`${shorten(name, 30)}: ${shorten(oneLine(text), 40)}`);

function mailtoHtml(address: string, { page, comments = [] }: FormOptions): string {
  const link = (label: string, parent?: string) =>
    `<a href="mailto:${escapeHtml(`${address}?subject=${encodeURIComponent(subjectFor(page, parent))}`)}">${label}</a>`;
  const replies = comments.map((comment) => `<li>${link(summary(comment), comment.id)}</li>`).join("");
  return lines(
    '<div class="comment-form" id="commenting">',
    `<p class="comment-mailto">${link("Comment by e-mail")}</p>`,
    '<p class="comment-note">Leave the subject as it is. Your name and text are published, but not your address.</p>',
    replies && `<details class="comment-reply"><summary>Reply to a comment</summary><ul>${replies}</ul></details>`,
    "</div>",
  );
}

// Ids here start with "commenting", so that no comment's anchor can equal one.
const field = (name: string, label: string, control: (naming: string) => string) =>
  `<p class="comment-field"><label for="commenting-${name}">${label}</label><br />` +
  `${control(`id="commenting-${name}" name="${name}"`)}</p>`;

const input = (name: keyof typeof longest, label: string, attributes: string) =>
  field(name, label, (naming) => `<input ${naming} maxlength="${longest[name]}" ${attributes} />`);

const hidden = (name: string, value: string) => `<input type="hidden" name="${name}" value="${escapeHtml(value)}" />`;

/** The form, the `mailto:` link in that mode, or nothing if there is no mailbox. */
export function formHtml(config: CommentsConfig | undefined, options: FormOptions): string {
  if (!config?.address) return "";
  if (config.mode === "mailto") return mailtoHtml(config.address, options);
  const { page, title, scriptUrl, pageUrl, comments = [] } = options;
  const label = escapeHtml(title ? `Comment on ${oneLine(title)}` : "Comment on this page");
  const choices = comments.map((comment) => `<option value="${comment.id}">${summary(comment)}</option>`).join("");
  const select = (naming: string) => `<select ${naming}><option value="">The page itself</option>${choices}</select>`;
  const textarea = (naming: string) =>
    `<textarea ${naming} rows="6" cols="30" maxlength="${longest.text}" dir="auto" required=""></textarea>`;
  return lines(
    `<form class="comment-form" id="commenting" method="post" action="${escapeHtml(scriptUrl)}" accept-charset="utf-8" aria-label="${label}">`,
    // A browser reveals this when the address points at it, with no script or style.
    `<div id="${SENT_ANCHOR}" hidden="until-found"><p class="comment-sent" role="status">Thank you. Your comment was sent, and will appear when the site is next updated.</p></div>`,
    hidden("page", page),
    hidden("back", pageUrl),
    hidden("key", signature(config, page, pageUrl)),
    input("name", "Name", 'autocomplete="name" required=""'),
    input("website", "Website (optional)", 'autocomplete="url" inputmode="url"'),
    config.acknowledgement && input("email", "E-mail (optional, never published)", 'type="email" autocomplete="email"'),
    '<div hidden=""><label>Leave this empty <input name="topic" tabindex="-1" autocomplete="off" /></label></div>',
    choices && field("parent", "In reply to", select),
    field("text", "Comment", textarea),
    '<p class="comment-submit"><button type="submit">Send comment</button></p>',
    "</form>",
  );
}
