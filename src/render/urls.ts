import { posix } from "node:path";
import { outputOf, type Project } from "../config/project.ts";
import { type Language, SOURCE_ENDING } from "../formats/index.ts";
import { isUrl, type Piece } from "../macros/pieces.ts";
import { Markup, textOf, type Value } from "../macros/values.ts";
import { withUpdatedHashes } from "../markup/policy.ts";
import { findReferences, type UrlSyntax, urlSyntaxOf } from "../markup/references.ts";
import { isMoved, type Location } from "../pages/location.ts";
import { relativeUrl, resolveAddress, splitUrl } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { isWithin, resolvePath } from "../source/paths.ts";
import type { RenderContext } from "./context.ts";
import { type Link, relink, serialize, urlTo } from "./links.ts";
import type { Flat } from "./placeholders.ts";
import { withCompiledWorkers } from "./scripts/workers.ts";

/** The address of the source that a link names. With a slash in front, it starts from the project's root or the site's. */
export async function addressOfLink(path: string, context: RenderContext): Promise<string | undefined> {
  const { services, site } = context.options;
  const source = resolvePath(path, context.path);
  const targets = path.startsWith("/") ? site.project.targets.filter((each) => isWithin(source, outputOf(each))) : [];
  const inSite = targets.map((target) => posix.join(target.path, posix.relative(outputOf(target), source)));
  for (const each of [source, ...inSite]) {
    const address = await services?.route(each, context);
    if (address !== undefined) return address;
  }
  return undefined;
}

const hasUrl = (piece: Piece): boolean => (piece.kind === "part" ? piece.pieces.some(hasUrl) : isUrl(piece));

/** A URL that this output holds, in full. */
export async function absoluteUrl(value: Value, context: RenderContext): Promise<string> {
  const { site, location, services } = context.dependOnPage();
  const { url: siteUrl, base } = site.project;
  if (!siteUrl) {
    const hint = 'add url = "https://example.org/" to the config';
    throw new Mistake("absolute needs the site's address", { hint });
  }
  const url = await textOf(value, context);
  const here = new URL(base + location.address, siteUrl).href;
  if (!URL.canParse(url, here)) throw new Mistake(`${url} is not a URL`);
  // A URL from a macro already allows for `clean_urls`, and one that was typed does not.
  const [path, suffix] = (!(value instanceof Markup && hasUrl(value.part)) && splitUrl(url)) || [];
  const address = path ? resolveAddress(path, location.natural, base) : undefined;
  if (address === undefined) return new URL(url, here).href;
  return new URL(base + ((await services?.moved(address, context)) ?? address) + suffix, here).href;
}

/** How URLs stand in an output of this name and language. */
export const syntaxOf = (path: string, language: Language): UrlSyntax | undefined =>
  language === "html" || language === "xml"
    ? "html"
    : language === "css" || language === "js"
      ? language
      : urlSyntaxOf(path);

/** Where a path from the host's root must lead instead, if webby moved its file. */
async function movedFromRoot(path: string, context: RenderContext): Promise<string | undefined> {
  const { base } = context.options.site.project;
  const address = resolveAddress(path, "", base);
  const moved = address === undefined ? undefined : await context.requireServices().moved(address, context);
  return moved && base + moved;
}

/** For HTML that no page holds, such as a feed's: its URLs from the root, or in full, follow the files that moved. */
export function followMovedPages(flat: Flat[], context: RenderContext): Promise<Flat[]> {
  const { url } = context.options.site.project;
  const redirect = async ({ path }: Link) => (path.startsWith("/") ? movedFromRoot(path, context) : undefined);
  return relink(flat, "html", redirect, url && new URL(url).origin);
}

/** The address that a page's `<base href>` names, unless that is outside the site. */
function addressOfBase(href: string, { address }: Location, { base, url }: Project): string | undefined {
  const [path] = splitUrl(url && href.startsWith(url) ? href.slice(new URL(url).origin.length) : href) ?? [];
  return path === undefined ? undefined : resolveAddress(path, address, base);
}

/** The output's text, in which the author's URLs still lead to the same files if webby moved this page or those. */
export async function resolveUrls(flat: Flat[], language: Language, context: RenderContext): Promise<string> {
  const { site, location } = context.options;
  const { project, plan } = site;
  const { base, url } = project;
  const text = serialize(flat, location, project);
  const syntax = syntaxOf(location.output, language);
  const isPage = syntax === "html" || syntax === "manifest";
  const startsElsewhere = isMoved(location) || (location.isStatusPage && url !== undefined);
  const namesSource = SOURCE_ENDING.test(text);
  if (!syntax || !(startsElsewhere || namesSource || plan.hasDecomposedNames || (site.movesPages && isPage)))
    return text;

  const references = syntax === "html" && /<base\s/i.test(text) ? findReferences(text, syntax) : [];
  const baseTag = references.find(({ kind }) => kind === "base");
  const from = baseTag ? addressOfBase(baseTag.url, location, project) : location.natural;
  const relinked = await relink(
    namesSource ? await withCompiledWorkers(flat, syntax) : flat,
    syntax,
    async ({ path, kind }) => {
      if (path === "" || kind === "base") return undefined;
      if (path.startsWith("/")) return movedFromRoot(path, context);
      if (from === undefined) return undefined;
      const address = resolveAddress(path, from, base) as string;
      const moved = await context.requireServices().moved(address, context);
      if (baseTag) return moved && relativeUrl(moved, from);
      return moved || startsElsewhere ? urlTo(moved ?? address) : undefined;
    },
    url && new URL(url).origin,
  );
  return relinked === flat ? text : withUpdatedHashes(text, serialize(relinked, location, project));
}
