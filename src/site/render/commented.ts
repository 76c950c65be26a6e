import { languageOf } from "../../languages/formats.ts";
import { commentsIn } from "../../markup/markdown-source.ts";
import { scanTags } from "../../markup/tags.ts";
import type { Call } from "../../template/tree.ts";
import type { RenderContext } from "./context.ts";

/** Whether a call stands in an HTML comment. Browsers may read what is in a conditional one, so that does not count. */
export function isCommentedOut({ source: { text }, offset }: Call, { file: { type } }: RenderContext): boolean {
  if (text.lastIndexOf("<!--", offset) < 0 || !/^(?:html|xml)$/.test(languageOf(type))) return false;
  const comments = type === "markdown" ? commentsIn(text) : [...scanTags(text)].filter(({ name }) => name === "!");
  return comments.some(({ start, end }) => start < offset && offset < end && !text.startsWith("<!--[if", start));
}
