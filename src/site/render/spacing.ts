import { pathOfAddress, splitUrl } from "../../base/addresses.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import type { Job, Output } from "../../engine/job.ts";
import { type Context, query } from "../../engine/query.ts";
import { formatOf, languageOf, languageOfPath } from "../../languages/formats.ts";
import { FOREIGN_SELECTORS, LINES, scanCode } from "../../languages/minify/script-spacing.ts";
import type { Spacing } from "../../languages/minify/types.ts";
import { withoutUrls } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { withBundleUrls } from "../assets/bundles.ts";
import { loadBundler } from "../feature.ts";
import { movedAddress } from "../links/routes.ts";
import { meantAddress } from "../links/urls.ts";
import { readDocument } from "../pages/document.ts";
import { layoutsOf } from "../pages/layouts.ts";
import { pagesOf } from "../pages/metadata.ts";
import type { Page } from "../pages/page.ts";
import { isPage } from "../pages/page.ts";
import { applyLayouts, renderBody } from "./body.ts";
import type { RenderContext } from "./context.ts";
import { contextOf } from "./context.ts";

/** What the HTML minifier must know of a script, or else of a stylesheet. */
const scanQuery = query<[code: string, isScript: boolean], Spacing>({
  name: "scanned code",
  keep: "store",
  id: ([code, isScript]) => isScript + code,
  run: async ([code, isScript]) =>
    isScript ? scanCode(code) : (await import("../../languages/minify/spacing.ts")).scanSheet(code),
});

const isScriptPath = (path: string): boolean => languageOfPath(path) === "js";

/** An asset's path changes with its text, and is shorter to look up. */
const assetSpacingQuery = query<Output, Spacing>({
  name: "asset's spacing",
  keep: "build",
  id: ({ path }) => path,
  run: ({ path, content = "" }, work) => work.ask(scanQuery, [String(content), isScriptPath(path)]),
});

/** The source of the output at a path. */
async function sourceOf(output: string, work: Context): Promise<{ job: Job; page?: Page } | undefined> {
  const { site, reader } = work;
  const maker = site.find("jobs to", output, reader).at(-1);
  if (maker?.mode !== "compile" && maker) return { job: maker };
  if (maker) return isPage(maker) ? undefined : { job: maker, page: (await pagesOf(maker, work)).pages[0] };
  for (const job of site.jobs(reader)) {
    if (job.mode !== "compile" || languageOf(job.type) !== languageOfPath(output)) continue;
    const page = (await pagesOf(job, work)).pages.find(({ location }) => location.output === output);
    if (page) return { job, page };
  }
  return undefined;
}

/** A stylesheet or a script before it is minified. */
async function codeOf(page: Page, isScript: boolean, work: Context): Promise<string> {
  const [context, document] = [contextOf(page, work), readDocument(page.job, work)];
  const body = await renderBody(document, page.block, context);
  const { pieces } = await applyLayouts(body, layoutsOf(page, work).chain, context);
  const flat = await context.flatten(pieces, isScript ? "js" : "css");
  const isBundled = isScript && (page.job.settings.bundle || formatOf(page.job.type).isTranspiled);
  return context.text(isBundled ? await (await loadBundler()).bundleOutput(flat, "js", context) : flat, "shown");
}

/** What matters to white space in the stylesheet or script at an output path. Any other edit of it rebuilds no page. */
const spacingQuery = query<string, Spacing>({
  name: "spacing",
  keep: "cache",
  async run(output, work) {
    const [{ job, page } = {}, isScript] = [await sourceOf(output, work), isScriptPath(output)];
    // Its own job reports its mistakes.
    const own = work.branch();
    const code = await own.attempt(output, () =>
      page ? codeOf(page, isScript, own) : job && job.mode !== "compile" ? String(own.reader.bytes(job.source)) : "",
    );
    const spacing = await work.ask(scanQuery, [code ?? "", isScript]);
    const selectors = [...spacing.selectors];
    for (const asset of own.outputs)
      if (/\.(?:css|m?js)$/.test(asset.path)) selectors.push(...(await work.ask(assetSpacingQuery, asset)).selectors);
    return { ...spacing, selectors };
  },
});

async function spacingAt(address: string, context: RenderContext): Promise<Spacing> {
  const path = pathOfAddress(address);
  if (path.includes("\0")) return { imports: [], selectors: [] };
  const asset = context.work.outputs.find((each) => each.path === path);
  if (asset) return context.ask(assetSpacingQuery, asset);
  return context.ask(spacingQuery, pathOfAddress((await movedAddress(address, context)) ?? address));
}

/** The selectors that keep white space, for the stylesheets and scripts at these URLs and for those that they import. */
export async function spacedSelectors(urls: Flat[][], context: RenderContext): Promise<string[]> {
  const { site } = context;
  const { location, page } = context.options;
  const siteUrls = siteUrlsOf(site.project);
  // Nothing stands for any address on another site.
  const addresses = new Set<string | undefined>();
  const found: Spacing[] = [];
  for (const written of urls) {
    const pieces = await withBundleUrls(written, context);
    const url = withoutUrls(pieces);
    const [embedded, subtype] = /^data:\w+\/(css|javascript)[^,]*;base64,/i.exec(url) ?? [];
    const [path] = splitUrl(url) ?? [];
    const given = pieces.find((piece) => piece.kind === "url")?.address;
    if (embedded) {
      found.push(
        await context.ask(scanQuery, [Buffer.from(url.slice(embedded.length), "base64").toString(), subtype !== "css"]),
      );
    } else if (given !== undefined) addresses.add(given);
    else if (path && !path.startsWith("/"))
      addresses.add(await meantAddress({ path, kind: "other" }, page as Page, context));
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
