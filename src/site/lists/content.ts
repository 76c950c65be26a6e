import { isError, Mistake } from "../../base/diagnostic.ts";
import { fingerprint } from "../../base/hash.ts";
import type { Maybe } from "../../base/promises.ts";
import { type Context, query } from "../../engine/query.ts";
import type { Language } from "../../markup/escape-context.ts";
import { markup, type Part, partOf } from "../../template/pieces.ts";
import { type Flat, transform } from "../../template/text/placeholders.ts";
import { Markup, textOf, type Value } from "../../template/values.ts";
import { type AuthoredUrl, relink, urlTo } from "../links/links.ts";
import { movedAddress } from "../links/routes.ts";
import { meantAddress, syntaxOf } from "../links/urls.ts";
import { readDocument } from "../pages/document.ts";
import { pagesOf } from "../pages/metadata.ts";
import { hasEach, idOfPage, type Page } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";
import { contextOf } from "../render/context.ts";
import { withoutSources } from "../render/packed.ts";
import { type Body, bodyAlone, bodyOf, renderPageBody } from "../render/page-body.ts";
import { excerptOf, fragmentsOf, plainExcerptOf, withOwnFootnotes, withoutHtmlComments } from "./excerpt.ts";

/** The HTML of a page's body or of a part of it, with its relative URLs made to work from anywhere. */
async function portable(given: Flat[], language: Language, page: Page, context: RenderContext): Promise<Flat[]> {
  const flat = language === "html" ? await transform(given, withoutHtmlComments) : given;
  const syntax = syntaxOf("", language);
  if (!syntax || syntax === "js") return flat;
  let isOwn: ((fragment: string) => boolean) | undefined;
  async function redirect({ path, suffix, kind, text }: AuthoredUrl) {
    if (path === "") isOwn ??= fragmentsOf(text);
    // A bare fragment that is no link, as in `<use href="#icon">`, names something in the page that shows it.
    const isLocal = path === "" && (kind !== "link" || isOwn?.(suffix));
    if (path.startsWith("/") || isLocal) return undefined;
    const address = path === "" ? page.location.address : await meantAddress({ path, kind }, page, context);
    return address === undefined ? undefined : urlTo((await movedAddress(address, context)) ?? address);
  }
  return relink(flat, syntax, redirect, { withData: true });
}

const NOTHING = partOf("html", []);

/** Says that the page in hand shows another, and whether that is to read as empty. */
function isAlone(context: RenderContext): boolean {
  const { alone } = context.dependOnPage();
  if (alone) alone.showsOthers = true;
  return alone !== undefined;
}

/** The copies of items' pages whose bodies are being rendered for their `content`. */
const shownItems = new WeakSet<Page>();

/** An item's body is not stored, so it is rendered again for a layout that asks for its excerpt or its content. */
function bodyOfItem(page: Page, work: Context, isAlone = false): Promise<Body | undefined> {
  if (shownItems.has(page) && !isAlone) throw new Mistake("this page shows its own content");
  const copy = { ...page };
  shownItems.add(copy);
  const context = contextOf(copy, work, { alone: isAlone ? { showsOthers: false } : undefined });
  return renderPageBody(copy, readDocument(page.job, work), context);
}

/** A page's HTML without its layouts. */
export async function contentOf(page: Page, caller: RenderContext): Promise<Part> {
  caller.requireSite();
  if (isAlone(caller)) return NOTHING;
  const body = await (page.given ? bodyOfItem(page, caller.work) : bodyOf(page.job, page.index, caller.work));
  if (!body) return NOTHING;
  const { language, pieces } = body.part;
  const context = contextOf(page, caller.work);
  const flat = await portable(await context.flatten(pieces, language), language, page, context);
  return partOf(language, flat, { path: page.job.source, isWhole: true });
}

interface Opening {
  excerpt: Part;
  /** The one that its body sets, or else its first heading. */
  title?: string;
}

async function readOpening(page: Page, work: Context): Promise<Opening> {
  const own = work.branch();
  const body = await (page.given ? bodyOfItem(page, own, true) : bodyAlone(page.job, page.index, own));
  const context = contextOf(page, own);
  let [excerpt, title, isPlain] = [NOTHING, body?.title, false];
  await own.attempt(page.job.source, async () => {
    if (!body) return;
    const { language, pieces } = body.part;
    const paragraph = plainExcerptOf(pieces);
    const flat = paragraph ? [markup(paragraph)] : await transform(await context.flatten(pieces, language), excerptOf);
    isPlain = paragraph !== undefined;
    excerpt = partOf(language, await portable(flat, language, page, context), { path: page.job.source, isWhole: true });
    for (const [name, value] of body.sets) context.scope.set(name, value);
    if (page.fields.title === undefined) title = (await textOf(context.scope.get("title"), context)) || title;
  });
  // An excerpt of plain text needs none of the pictures and styles further down.
  work.replay(isPlain ? { diagnostics: own.diagnostics.filter(isError) } : (own.effects ?? {}));
  return { excerpt: withoutSources(excerpt), title };
}

/** The excerpt is a query of its own, so that an edit further down a post rebuilds no page that lists it. */
const openingQuery = query<[job: string, index: number], Opening>({
  name: "excerpt",
  keep: "cache",
  async run([id, index], work) {
    const job = work.site.job(id);
    const page = job && (await pagesOf(job, work)).pages[index];
    return page ? readOpening(page, work) : { excerpt: NOTHING };
  },
});

function openingOf(page: Page, context: RenderContext): Maybe<Opening> {
  context.requireSite();
  if (isAlone(context)) return { excerpt: NOTHING };
  return page.job.id && !page.given
    ? context.ask(openingQuery, [page.job.id, page.index])
    : readOpening(page, context.work);
}

/** A page's `content`, or an `excerpt` or a `title` that its front matter does not give. */
export async function renderedField(page: Page, key: string, context: RenderContext): Promise<Value> {
  // Only the job of an item can render its body.
  if (hasEach(page) && !page.given) return undefined;
  if (key !== "content") {
    const { excerpt, title } = await openingOf(page, context);
    return key === "title" ? title : new Markup(excerpt);
  }
  const part = await contentOf(page, context);
  if (!part.pieces.some((piece) => "text" in piece && piece.text.includes("footnote-"))) return new Markup(part);
  const word = fingerprint(idOfPage(page)).slice(0, 6);
  const pieces = await transform(await context.flatten(part.pieces, "html"), (html) => withOwnFootnotes(html, word));
  return new Markup(partOf("html", pieces, { path: part.path, isWhole: true }));
}
