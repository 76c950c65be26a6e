import { resolveAddress } from "../../base/addresses.ts";
import { perOwner } from "../../base/memo.ts";
import { endingOf, nameOf } from "../../base/paths.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import type { Project } from "../../config/project.ts";
import { isCompiled, SOURCE_ENDING } from "../../languages/formats.ts";
import type { Language } from "../../markup/escape-context.ts";
import { mayHavePolicy, withUpdatedHashes } from "../../markup/policy.ts";
import { forEachTag, PLAIN, scanTags, valueOfAttribute } from "../../markup/tags.ts";
import { markup, type Url } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { Placeholders, unusedPrefix } from "../../template/text/placeholders.ts";
import { isMoved } from "../pages/location.ts";
import type { Page } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";
import { type AuthoredUrl, type Base, hasRedirect, relink, serialize, urlTo } from "./links.ts";
import { notLocal, notRelative, withTagsApart } from "./prose.ts";
import { hasMovedPages, movedAddress } from "./routes.ts";
import { meantAddress, movedFromRoot, movedUrlQuery, syntaxOf } from "./urls.ts";
import { withCompiledWorkers } from "./workers.ts";

function baseOf(html: string): Base | undefined {
  for (const tag of scanTags(html)) {
    const href = tag.name === "base" ? valueOfAttribute(tag, "href") : undefined;
    if (href !== undefined) return { href: href.trim(), end: tag.end };
  }
  return undefined;
}

/** The text in which an author's URLs may stand. A URL from a macro is right already, and reads as a fragment. */
function authoredText(flat: readonly Flat[]): string {
  let text = "";
  for (const piece of flat)
    text += piece.kind === "prose" ? piece.tags : piece.kind === "url" || piece.kind === "bundle" ? "#" : piece.text;
  return text;
}

const mayBeDecomposed = (text: string): boolean => /%[c-e]/i.test(text) || text !== text.normalize();

const searchIn = perOwner((project: Project) => ({
  origin: siteUrlsOf(project).origin,
  withData: true,
  skips: notLocal(project),
}));

/** With one of these, what a URL means or how it is changed depends on the rest of the page. */
const isIntricate = (html: string): boolean =>
  /<(?:base|template)/i.test(html) || SOURCE_ENDING.test(html) || mayHavePolicy(html);

/**
 * Of a layout's segments and the numbers of its holes, the tags that each page must still look at: those with a hole,
 * a relative URL, or the URL of a page that has moved. The `body` is kept too.
 */
export async function unsettledIn(
  parts: (Flat | number)[],
  body: number,
  context: RenderContext,
): Promise<(Flat | number)[]> {
  const placeholders = new Placeholders<number>(unusedPrefix(parts.filter((each) => typeof each === "object")));
  const html = parts.map((each) => (typeof each === "number" ? placeholders.add(each) : authoredText([each]))).join("");
  if (isIntricate(html)) return parts;
  const tags: string[] = [];
  forEachTag(html, PLAIN, (tag) => tag.startsWith("<title") || tags.push(tag));
  const mayMove = ({ path }: AuthoredUrl) => (path.startsWith("/") ? movedFromRoot(path, context) : path || undefined);
  const search = searchIn(context.site.project);
  let kept = "";
  for (const tag of tags) {
    // Without its end tag, a script would take in all that follows.
    const isKept = tag.startsWith("</") || tag.includes(placeholders.prefix);
    if (isKept || (await hasRedirect(tag, "html", mayMove, search))) kept += tag;
  }
  return [body, ...placeholders.split(kept)];
}

/** The pieces of an output, in which the author's URLs still lead to the same files if webby moved this page or those. */
export async function resolveUrls(
  flat: Flat[],
  language: Language,
  page: Page,
  context: RenderContext,
  unsettled = flat,
): Promise<Flat[]> {
  const { work, site } = context;
  const { location } = context.options;
  const { project, plan } = site;
  const syntax = syntaxOf(location.output, language);
  if (!syntax) return flat;
  const authored = authoredText(unsettled);
  const base = syntax === "html" && /<base\s/i.test(authored) ? baseOf(serialize(flat, location, project)) : undefined;
  const startsElsewhere =
    isMoved(location) || location.output !== page.job.output || (location.isStatusPage && project.url !== undefined);
  const namesSource = SOURCE_ENDING.test(authored);
  const isPage = syntax === "html" || syntax === "manifest";
  const mayChange = base || namesSource || startsElsewhere || plan.hasDecomposedNames;
  const mayLeadAstray = isPage && (mayBeDecomposed(authored) || (await hasMovedPages(work)));
  if (!mayChange && !mayLeadAstray) return flat;

  async function fromElsewhere({ path, kind }: AuthoredUrl): Promise<Url | undefined> {
    const address = base
      ? siteUrlsOf(project).resolve(path, location.address, base.href)
      : await meantAddress({ path, kind }, page, context);
    if (address === undefined) return undefined;
    const moved = await movedAddress(address, context);
    if (moved !== undefined) return urlTo(moved);
    const stillWorks = !location.isStatusPage && resolveAddress(path, location.address, "/") === address;
    return base || !startsElsewhere || stillWorks ? undefined : urlTo(address);
  }
  const folder = location.natural.slice(0, location.natural.lastIndexOf("/") + 1);
  function redirect(link: AuthoredUrl): Maybe<Url | string | undefined> {
    const { path, kind } = link;
    if (path === "" || kind === "base") return undefined;
    if (!mayChange && !site.movesPages && endingOf(nameOf(path)) && !isCompiled(path)) return undefined;
    if (path.startsWith("/")) return movedFromRoot(path, context);
    if (base || startsElsewhere || kind === "data") return fromElsewhere(link);
    return andThen(work.ask(movedUrlQuery, [path, folder]), (moved) =>
      moved === undefined ? undefined : urlTo(moved),
    );
  }
  const search = searchIn(project);
  const glance = mayLeadAstray ? search : { ...search, skips: notRelative(project) };
  if (!base && !namesSource && !(await hasRedirect(authored, syntax, redirect, glance))) return flat;

  const apart = withTagsApart(flat, project);
  const relinked = await relink(
    namesSource ? await withCompiledWorkers(apart, syntax) : apart,
    syntax,
    redirect,
    search,
  );
  if (!base && !mayHavePolicy(authored)) return relinked;
  const written = serialize(relinked, location, project);
  const text = base ? serialize(relinked, location, project, baseOf(written)) : written;
  return [markup(withUpdatedHashes(serialize(flat, location, project), text))];
}
