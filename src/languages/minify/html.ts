import pLimit from "p-limit";
import { startsDocument } from "../../markup/html-tokens.ts";
import { minifyBody } from "./html/body.ts";
import { findChange, type Likeness, sameContent, sameRendering } from "./html/check.ts";
import { minifyInline } from "./html/inline.ts";
import { minifyAggressively, minifyTags } from "./html/library.ts";
import { type Page, spell } from "./html/page.ts";
import { parsePage } from "./html/parse.ts";
import { findEdges, markExempt, plainPass } from "./html/plain.ts";
import { slotOf } from "./html/slot.ts";
import { spacedNodes } from "./html/spaced.ts";
import type { TreeNode } from "./html/tree.ts";
import type { Minified, MinifyOptions, Note } from "./types.ts";

/** Pages take turns, so that a tree is garbage before the collector would have to copy it. */
const inTurn = pLimit(1);

/** Minifies a page, or a part of one, and checks that a browser would build the same tree from the result. */
export async function minifyHtml(source: string, options: MinifyOptions): Promise<Minified> {
  if (options.within) return minifyBody(source, options.within, options);
  try {
    return await inTurn(minifyPage, source, options);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { text: source, notes: [{ severity: "note", message: `left as it is: ${error.message}`, offset: 0 }] };
  }
}

async function minifyPage(source: string, options: MinifyOptions): Promise<Minified> {
  const { fragment = false, levels } = options;
  const asFragment = fragment && !startsDocument(source);
  const page = parsePage(source, asFragment);
  const { tokens } = page;
  const spacing = { spaced: spacedNodes(page.root, options), ...findEdges(page, fragment) };
  const notes: Note[] = [];

  markExempt(tokens, source, fragment);
  const slot = options.slot ? slotOf(page, spacing.spaced, options) : undefined;
  await minifyInline(page, options, notes);
  if (levels.html) {
    plainPass(page, spacing);
    await minifyTags(tokens, notes);
  }

  function passes(text: string | undefined, likeness: Likeness, fallback: string): text is string {
    const change =
      text === undefined ? page.root : findChange(page.root, parsePage(text, asFragment, false).root, likeness);
    if (change) notes.push({ severity: "note", message: fallback, offset: offsetOf(change, page) });
    return !change;
  }

  // The library closes and drops tags as if it had seen the whole page, so a fragment gets no more than the default.
  if (levels.html === "max" && !fragment) {
    const smallest = await minifyAggressively(tokens, true);
    if (passes(smallest, sameContent, "optional tags were kept: removing them changed the page here")) {
      return { text: smallest, notes };
    }
    const text = await minifyAggressively(tokens, false);
    if (passes(text, sameContent, 'minified at the default level: "max" failed here')) return { text, notes };
  }
  const likeness = sameRendering(spacing);
  const text = spell(tokens);
  if (text === source || passes(text, likeness, "comments were only emptied: removing one here changed the page")) {
    return { text, notes, slot };
  }
  // A comment can keep apart what would otherwise join, as in `&am<!-- -->p;` or `<pre><!-- -->` before a line break.
  for (const token of tokens) if (token.kind === "comment") token.text ||= "<!---->";
  const emptied = spell(tokens);
  if (passes(emptied, likeness, "left as it is: minifying changed the page here")) return { text: emptied, notes };
  notes.splice(-2, 1);
  return { text: source, notes };
}

const offsetOf = (node: TreeNode, { tokens }: Page): number =>
  tokens.find(({ tag }) => tag && tag.attrs === node.attrs)?.offset ?? 0;
