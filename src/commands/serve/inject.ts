import { encodingOf } from "../../base/decode.ts";
import { escapeHtml } from "../../markup/escape.ts";
import { directivesOf, findDirective, isPolicyTag } from "../../markup/policy.ts";
import { type Edit, insertion, splice } from "../../markup/splice.ts";
import { attributeValue, findAttribute, scanTags, type Tag } from "../../markup/tags.ts";

const isPreamble = (tag: Tag) => !tag.closing && /^(?:!|html|head|meta)$/.test(tag.name) && !isPolicyTag(tag);

/** The same policy, but for letting scripts connect to one more source. */
function allowing(policy: string, source: string): string {
  const directives = directivesOf(policy);
  const rule = findDirective(directives, "connect-src", "default-src");
  if (!rule) return policy;
  const sources = rule.slice(1).filter((each) => each.toLowerCase() !== "'none'");
  const others = directives.filter((each) => each !== findDirective(directives, "connect-src"));
  return [["connect-src", ...sources, source], ...others].map((each) => each.join(" ")).join("; ");
}

/**
 * The script goes early: there, no policy or `<base>` governs it yet, and no element left open can swallow it.
 * `source` is what a policy must let it connect to.
 */
function withScript(html: string, url: string, source: string): string {
  const edits: Edit[] = [];
  const insert = (at: number) => edits.push(insertion(at, `<script src="${escapeHtml(url)}" defer=""></script>`));
  let end = html.startsWith("\xef\xbb\xbf") ? 3 : html.startsWith("\ufeff") ? 1 : 0;
  for (const tag of scanTags(html)) {
    if (edits.length === 0 && (!isPreamble(tag) || html[tag.end - 1] !== ">")) insert(end);
    end = tag.end;
    const content = isPolicyTag(tag) && findAttribute(tag, "content");
    if (content) edits.push({ ...content, text: `"${escapeHtml(allowing(attributeValue(content), source))}"` });
  }
  if (edits.length === 0) insert(end);
  return splice(html, edits);
}

/** Adds a script to a page, and keeps the page's other bytes whatever their encoding. */
export function inject(page: Buffer, url: string, source: string): Buffer {
  const encoding = page.length % 2 === 0 ? encodingOf(page, {}) : undefined;
  // Every other encoding writes markup as ASCII does.
  const units = encoding?.startsWith("utf-16") ? "utf16le" : "latin1";
  const ordered = (bytes: Buffer) => (encoding === "utf-16be" ? Buffer.from(bytes).swap16() : bytes);
  return ordered(Buffer.from(withScript(ordered(page).toString(units), url, source), units));
}
