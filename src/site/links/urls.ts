import { posix } from "node:path";
import { addressOf, pathOfAddress, resolveAddress, splitUrl } from "../../base/addresses.ts";
import { diagnose, Mistake } from "../../base/diagnostic.ts";
import { isWithin, resolvePath } from "../../base/paths.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import { fileAt, siteUrlsOf } from "../../base/site-urls.ts";
import { outputOf } from "../../config/project.ts";
import { query } from "../../engine/query.ts";
import type { Language } from "../../languages/formats.ts";
import { type UrlSyntax, urlSyntaxOf } from "../../markup/references.ts";
import { isUrl, type Piece, type Printed, type Url } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { Markup, textOf, type Value } from "../../template/values.ts";
import type { Page } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";
import { type AuthoredUrl, relink } from "./links.ts";
import { addressOfSource, isPlaced, movedAddress, newAddressOf } from "./routes.ts";

/** The address of the source that a link names. With a slash in front, it starts from the project's root or the site's. */
export async function addressOfLink(path: string, from: string, context: RenderContext): Promise<string | undefined> {
  const source = resolvePath(path, from);
  const targets = path.startsWith("/")
    ? context.site.project.targets.filter((each) => isWithin(source, outputOf(each)))
    : [];
  const inSite = targets.map((target) => posix.join(target.path, posix.relative(outputOf(target), source)));
  for (const each of [source, ...inSite]) {
    const address = await addressOfSource(each, context);
    if (address !== undefined) return address;
  }
  return undefined;
}

/** A link to a source leads to its page. One that has no page stays as it is written. */
export async function followLink({ pending }: Url, context: RenderContext): Promise<Url | Printed> {
  const { path: link, at, linkFrom = "" } = pending as NonNullable<Url["pending"]>;
  const path = pathOfAddress(link);
  const address = await addressOfLink(path, linkFrom, context);
  if (address !== undefined) return { kind: "url", address };
  if (!context.options.isDescribing) {
    const source = resolvePath(path, linkFrom);
    const exists = !source.startsWith("../") && context.reader.exists(source, "file");
    const offsets = [link, path].flatMap((each) =>
      ["(", "<", '"', "=", " "].map((lead) => at.source.text.indexOf(lead + each, at.offset) + 1),
    );
    const hint = exists ? "no target publishes it, or it is a draft" : "correct the link, or remove it";
    const message = `this link leads to ${path}, which ${exists ? "has no page" : "does not exist"}`;
    context.work.report(
      diagnose("warning", message, { at: { ...at, offset: offsets.find(Boolean) ?? at.offset }, hint }),
    );
  }
  return { kind: "value", text: link };
}

const hasUrl = (piece: Piece): boolean => (piece.kind === "part" ? piece.pieces.some(hasUrl) : isUrl(piece));

/** A URL that this output holds, in full. */
export async function absoluteUrl(value: Value, context: RenderContext): Promise<string> {
  const { site } = context;
  const { location } = context.dependOnPage();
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
  return new URL(base + ((await movedAddress(address, context)) ?? address) + suffix, here).href;
}

/** How URLs stand in an output of this name and language. */
export const syntaxOf = (path: string, language: Language): UrlSyntax | undefined =>
  language === "html" || language === "xml"
    ? "html"
    : language === "css" || language === "js"
      ? language
      : urlSyntaxOf(path);

/** Pages share most of their URLs, so each is looked up once. `folder` is the address that a relative one starts from. */
export const movedUrlQuery = query<[path: string, folder: string], string | undefined>({
  name: "moved URL",
  keep: "build",
  id: (key) => key.join("\n"),
  run([path, folder], work) {
    const address = resolveAddress(path, folder, work.site.project.base);
    return address === undefined ? undefined : newAddressOf(address, work);
  },
});

/** Where a path from the host's root must lead instead, if webby moved its file. */
export const movedFromRoot = (path: string, { work, site }: RenderContext): Maybe<string | undefined> =>
  andThen(work.ask(movedUrlQuery, [path, ""]), (moved) => moved && site.project.base + moved);

/** For HTML that no page holds, such as a feed's: its URLs from the root, or in full, follow the files that moved. */
export function followMovedPages(flat: Flat[], context: RenderContext): Promise<Flat[]> {
  const redirect = ({ path }: AuthoredUrl) => (path.startsWith("/") ? movedFromRoot(path, context) : undefined);
  return relink(flat, "html", redirect, { origin: siteUrlsOf(context.site.project).origin });
}

/** Whether a source or an asset gives a file at this address, before any move. */
async function isPlanned(address: string, context: RenderContext): Promise<boolean> {
  const { site, reader, work } = context;
  const path = pathOfAddress(address);
  const has = (file: string) =>
    work.outputs.some((asset) => asset.path === file) || site.find("jobs to", file, reader).length > 0;
  if (path.includes("\0")) return false;
  return (fileAt(path, has) ?? (await movedAddress(address, context))) !== undefined;
}

/**
 * The address that the author of a page meant by a relative URL, before any move of the file there. The URL starts
 * where the page's front matter puts it. If it finds nothing from there, it starts beside the source, or else where the
 * page ends up. Nothing for a `data-*` value that names no file.
 */
export async function meantAddress(
  { path, kind }: Pick<AuthoredUrl, "path" | "kind">,
  { location, job, given }: Page,
  context: RenderContext,
): Promise<string | undefined> {
  const starts = [location.natural, addressOf(job.output), location.address];
  const [first = "", ...others] = new Set(starts.map((from) => resolveAddress(path, from, "/") as string));
  // The items of an `each` climb to each other, and the plan does not hold them.
  const isBetweenItems = given && /^[./]*(?:index\.html)?$/.test(path);
  if (isBetweenItems || (others.length === 0 && kind !== "data") || (await isPlanned(first, context))) return first;
  for (const other of others) {
    if ((await isPlanned(other, context)) || (await isPlaced(other, context)))
      return (await isPlaced(first, context)) ? first : other;
  }
  return kind === "data" ? undefined : first;
}
