import type { Output } from "../graph/job.ts";
import type { Store } from "../graph/store.ts";
import { pathOfAddress, resolveAddress, splitUrl } from "../source/addresses.ts";
import { remember } from "../source/memo.ts";
import type { RenderContext } from "./context.ts";
import type { Flat } from "./placeholders.ts";

/** What a stylesheet imports, and its selectors that keep white space, which the HTML minifier must then leave. */
export type Spacing = { imports: string[]; selectors: string[] };

export const spacingOf = (css: string, store: Store): Promise<Spacing> =>
  store.derive("spacing", [css], async () => (await import("../minify/spacing.ts")).scanSheet(css));

const ofAssets = new WeakMap<Output, Promise<Spacing>>();

/** The selectors that keep white space, in the site's own stylesheets at these URLs and in those that they import. */
export async function spacedSelectors(urls: Flat[][], context: RenderContext): Promise<string[]> {
  const { site, location } = context.options;
  const { base, url: own } = site.project;
  function follow(url: string, from: string): string | undefined {
    const local = own && url.startsWith(own) ? url.slice(new URL(own).origin.length) : url;
    const [path] = splitUrl(local) ?? [];
    return path ? resolveAddress(path, from, base) : undefined;
  }
  const addresses = new Set<string | undefined>();
  const found: Spacing[] = [];
  for (const pieces of urls) {
    const url = pieces.map((piece) => ("text" in piece ? piece.text : "")).join("");
    const embedded = /^data:text\/css[^,]*;base64,/i.exec(url)?.[0];
    if (embedded) found.push(await spacingOf(Buffer.from(url.slice(embedded.length), "base64").toString(), site.store));
    else addresses.add(pieces.find((piece) => piece.kind === "url")?.address ?? follow(url, location.natural));
  }
  for (const address of addresses) {
    if (address === undefined || pathOfAddress(address).includes("\0")) continue;
    const path = pathOfAddress(address);
    const asset = context.trace.assets.get(path);
    const spacing = await (asset
      ? remember(ofAssets, asset, () => spacingOf(String(asset.content ?? ""), site.store))
      : context.requireServices().stylesheet(path, context));
    found.push(spacing);
    for (const url of spacing.imports) addresses.add(follow(url, address));
  }
  return found.flatMap(({ selectors }) => selectors);
}
