import { languageOfPath } from "../formats/index.ts";
import type { Output } from "../graph/job.ts";
import type { Store } from "../graph/store.ts";
import { FOREIGN_SELECTORS, LINES, scanCode } from "../minify/script-spacing.ts";
import type { Spacing } from "../minify/types.ts";
import type { Page } from "../pages/page.ts";
import { pathOfAddress, splitUrl } from "../source/addresses.ts";
import { remember } from "../source/memo.ts";
import { SiteUrls } from "../source/site-urls.ts";
import type { RenderContext } from "./context.ts";
import type { Flat } from "./placeholders.ts";
import { meantAddress } from "./urls.ts";

/** What the HTML minifier must know of a script, or else of a stylesheet. */
export const spacingOf = (code: string, isScript: boolean, store: Store): Promise<Spacing> =>
  store.derive("spacing", [code, isScript], async () =>
    isScript ? scanCode(code) : (await import("../minify/spacing.ts")).scanSheet(code),
  );

export const isScriptPath = (path: string): boolean => languageOfPath(path) === "js";

const ofAssets = new WeakMap<Output, Promise<Spacing>>();

async function spacingAt(address: string, context: RenderContext): Promise<Spacing> {
  const services = context.requireServices();
  const path = pathOfAddress(address);
  if (path.includes("\0")) return { imports: [], selectors: [] };
  const asset = context.trace.assets.get(path);
  const { store } = context.options.site;
  if (asset) return remember(ofAssets, asset, () => spacingOf(String(asset.content ?? ""), isScriptPath(path), store));
  return services.spacing(pathOfAddress((await services.moved(address, context)) ?? address), context);
}

/** The selectors that keep white space, for the stylesheets and scripts at these URLs and for those that they import. */
export async function spacedSelectors(urls: Flat[][], page: Page, context: RenderContext): Promise<string[]> {
  const { site, location } = context.options;
  const siteUrls = new SiteUrls(site.project);
  // Nothing stands for any address on another site.
  const addresses = new Set<string | undefined>();
  const found: Spacing[] = [];
  for (const pieces of urls) {
    const url = pieces.map((piece) => ("text" in piece ? piece.text : "")).join("");
    const [embedded, subtype] = /^data:\w+\/(css|javascript)[^,]*;base64,/i.exec(url) ?? [];
    const [path] = splitUrl(url) ?? [];
    const given = pieces.find((piece) => piece.kind === "url")?.address;
    if (embedded) {
      found.push(
        await spacingOf(Buffer.from(url.slice(embedded.length), "base64").toString(), subtype !== "css", site.store),
      );
    } else if (given !== undefined) addresses.add(given);
    else if (path && !path.startsWith("/")) addresses.add(await meantAddress({ path, kind: "other" }, page, context));
    else addresses.add(siteUrls.resolve(url, location.natural));
  }
  for (const address of addresses) {
    if (address === undefined) continue;
    const spacing = await spacingAt(address, context);
    found.push(spacing);
    for (const url of spacing.imports) addresses.add(siteUrls.resolve(url, address));
  }
  const selectors = found.flatMap((spacing) => spacing.selectors);
  // A script may give any element a class that keeps white space.
  const isStyled = (name: string) =>
    selectors.some(
      (each) =>
        !each.endsWith(LINES) &&
        each
          .toLowerCase()
          .split(/(?=[^\w-])/)
          .includes(`.${name}`),
    );
  if (found.some(({ classes }) => classes?.some(isStyled))) selectors.push(`*${LINES}`);
  return addresses.has(undefined) ? [...selectors, ...FOREIGN_SELECTORS] : selectors;
}
