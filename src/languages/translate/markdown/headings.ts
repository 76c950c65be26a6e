import { lazy } from "../../../base/memo.ts";
import type { Translation } from "./translation.ts";

const NAME = String.raw`(?:#[\p{L}\p{N}_]|\.[\p{L}_])[\p{L}\p{N}\p{M}_:.–—-]*`;
const BRACES = String.raw`\{ *(${NAME}(?: +${NAME})*) *\}`;
const inHtml = lazy(() => new RegExp(`^${BRACES}$`, "u"));
const inSource = lazy(() => new RegExp(String.raw`${BRACES}(?=[ \t#]*$)`, "gmu"));

/** The full pattern is slow to compile. */
const MAY_HAVE_ID = /(?:\{[#.]|\{ +[#.])[^\s.{}][^\n{}]*\}[ \t#]*$/m;

/** The ids that the author gave, which no other heading may take first. */
export function ownHeadingIds(text: string): string[] {
  return MAY_HAVE_ID.test(text) ? [...text.matchAll(inSource())].flatMap(([, names = ""]) => namesOf(names, "#")) : [];
}

const namesOf = (names: string, sign: "#" | "."): string[] =>
  names.split(" ").flatMap((name) => (name[0] === sign ? name.slice(1) : []));

/** The HTML does not show whether braces were escaped, but the source does. */
function isUnescapedIn(text: string, braces: string): boolean {
  let at = text.indexOf(braces);
  while (text[at - 1] === "\\") at = text.indexOf(braces, at + 1);
  return at >= 0;
}

/** Takes `{#id .class}` off the end of a heading. */
function splitAttributes(html: string, { text, options }: Translation): [inner: string, names: string] {
  if (!html.endsWith("}") || options.heading_attributes === false) return [html, ""];
  const start = html.lastIndexOf("{");
  const inner = html.slice(0, start).trimEnd();
  // Smart punctuation has already joined any hyphens.
  const braces = html.slice(start).replaceAll("–", "--").replaceAll("—", "---");
  const names = inHtml().exec(braces)?.[1];
  return names && inner && isUnescapedIn(text, braces) ? [inner, names] : [html, ""];
}

function freeId(inner: string, { hooks, ids }: Translation): string | undefined {
  let id = hooks.headingId(inner);
  for (let tries = ids.size; id && tries > 0 && ids.has(id); tries--) id = hooks.headingId(inner);
  return id;
}

export function renderHeading(level: number, html: string, translation: Translation): string {
  const [inner, names] = splitAttributes(html, translation);
  const id = (names && namesOf(names, "#").at(-1)) || freeId(inner, translation);
  if (id && translation.footnotes) translation.ids.add(id);
  const classes = names && namesOf(names, ".").join(" ");
  const attributes = (id ? ` id="${id}"` : "") + (classes ? ` class="${classes}"` : "");
  const link =
    id && level > 1 && translation.options.heading_links
      ? ` <a class="heading-link" href="#${id}" aria-label="Link to this section">#</a>`
      : "";
  return `<h${level}${attributes}>${inner}${link}</h${level}>\n`;
}
