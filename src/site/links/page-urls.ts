import { resolveAddress } from "../../base/addresses.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import { SOURCE_ENDING } from "../../languages/formats.ts";
import type { Language } from "../../markup/escape-context.ts";
import { mayHavePolicy, withUpdatedHashes } from "../../markup/policy.ts";
import { scanTags, valueOfAttribute } from "../../markup/tags.ts";
import { markup, type Url } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { isMoved } from "../pages/location.ts";
import type { Page } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";
import { type AuthoredUrl, type Base, hasRedirect, relink, serialize, urlTo } from "./links.ts";
import { notLocal, withTagsApart } from "./prose.ts";
import { movedAddress } from "./routes.ts";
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

/** The pieces of an output, in which the author's URLs still lead to the same files if webby moved this page or those. */
export async function resolveUrls(
  flat: Flat[],
  language: Language,
  page: Page,
  context: RenderContext,
): Promise<Flat[]> {
  const { work, site } = context;
  const { location } = context.options;
  const { project, plan } = site;
  const syntax = syntaxOf(location.output, language);
  if (!syntax) return flat;
  const authored = authoredText(flat);
  const base = syntax === "html" && /<base\s/i.test(authored) ? baseOf(serialize(flat, location, project)) : undefined;
  const startsElsewhere =
    isMoved(location) || location.output !== page.job.output || (location.isStatusPage && project.url !== undefined);
  const namesSource = SOURCE_ENDING.test(authored);
  const mayChange =
    syntax === "html" || syntax === "manifest" || namesSource || startsElsewhere || plan.hasDecomposedNames;
  if (!mayChange) return flat;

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
    if (path.startsWith("/")) return movedFromRoot(path, context);
    if (base || startsElsewhere || kind === "data") return fromElsewhere(link);
    return andThen(work.ask(movedUrlQuery, [path, folder]), (moved) =>
      moved === undefined ? undefined : urlTo(moved),
    );
  }
  const search = { origin: siteUrlsOf(project).origin, withData: true, skips: notLocal(project) };
  if (!base && !namesSource && !(await hasRedirect(authored, syntax, redirect, search))) return flat;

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
