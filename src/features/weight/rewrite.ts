import { addressOf } from "../../base/addresses.ts";
import { fingerprint } from "../../base/hash.ts";
import { nameOf } from "../../base/paths.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import { withoutEffects } from "../../engine/answers.ts";
import type { Job, Output } from "../../engine/job.ts";
import type { Made } from "../../engine/outputs.ts";
import { type Context, query } from "../../engine/query.ts";
import { originalText } from "../../engine/rewrite.ts";
import { withUpdatedHashes } from "../../markup/policy.ts";
import { splice } from "../../markup/splice.ts";
import { type FontSubset, rewriteFontFaces, rewritePageFonts } from "./fonts/font-faces.ts";
import type { Subset } from "./fonts/subsets.ts";
import { DEFAULT_WIDTHS, Images } from "./images/copies.ts";
import { rewriteCssImages, rewriteImages } from "./images/rewrite-images.ts";
import { SAVED, WEIGHT } from "./names.ts";
import { type Overview, overviewQuery } from "./overview.ts";
import type { Survey, Surveyed } from "./survey.ts";
import { stylesheetNamesIn } from "./survey.ts";

/** All that turns one page or stylesheet into its final text. */
interface Changes {
  isPage: boolean;
  base?: string;
  /** For a stylesheet: what `purge` left of it. */
  purged?: string;
  /** The images to replace, by their outputs' paths. */
  images: [path: string, source: string][];
  fonts: [path: string, Subset][];
  /** The paths of the fingerprinted stylesheets that it names, which may be renamed. */
  assets: string[];
  /** What acts on a page's images: the files that it loads, and what they may do. */
  loaded: string[];
  effects: NonNullable<Survey["effects"]>[];
  strictPolicy: boolean;
  /** Whether the page may be put into another, whose styles then act on its images. */
  isInserted: boolean;
  isExcused: boolean;
}

/** An output with its source, if lighter copies may replace it. */
function replaceable(image: Made | undefined): Changes["images"] {
  const mayChange = image && /\.(?:jpe?g|jfif|png|gif)$/i.test(image.path) && image.job.settings.images !== false;
  return mayChange && image.copyOf !== undefined ? [[image.path, image.copyOf]] : [];
}

function changesTo(file: Surveyed, overview: Overview): Changes {
  const { byPath, stylesheets, pinned, subsets } = overview;
  const { settings } = file.job;
  const purged = stylesheets.get(file);
  const isPage = file.kind === "page";
  const loaded = isPage ? [...overview.reach(file)] : [file];
  const shown = (!pinned.has(file) && settings.images && (purged ?? file).images) || [];
  const images = shown.flatMap((path) => replaceable(byPath.get(path)));
  const named = pinned.has(file) ? [] : file.names.flatMap((name) => overview.assets.get(name)?.path ?? []);
  return {
    isPage,
    base: file.base,
    purged: purged?.css,
    images,
    // A page's preload follows the face that uses the font.
    fonts: [...new Set(loaded.flatMap(overview.fontsOf))].flatMap((path): Changes["fonts"] => {
      const subset = subsets.get(path);
      return subset ? [[path, subset]] : [];
    }),
    assets: named.filter((path) => path !== file.path),
    loaded: images.length > 0 ? loaded.map(({ path }) => path) : [],
    effects: images.length > 0 ? loaded.flatMap(({ effects }) => effects ?? []) : [],
    strictPolicy: overview.strictPolicy,
    isInserted: overview.isInserted(file),
    // A stylesheet that is left whole only for another file's mistake is not at fault for its size.
    isExcused: !overview.isComplete && !isPage && Boolean(settings.purge),
  };
}

/** The changes have a hash, so that an edit to one page rewrites no other whose changes are as they were. */
const changesQuery = query<string, Changes | undefined>({
  name: "page weight changes",
  keep: "build",
  hash: (changes) =>
    JSON.stringify(
      changes && {
        ...changes,
        fonts: changes.fonts.map(([path, { output }]) => [path, output.path]),
        effects: changes.effects.map(({ hash }) => hash),
      },
    ) ?? "",
  async run(path, work) {
    // The overview's messages are for its step to report.
    const overview = work.take(withoutEffects(await work.answer(overviewQuery, null)));
    const file = overview.originals.get(path);
    return file && changesTo(file, overview);
  },
});

/** The path that a fingerprinted stylesheet has once it is rewritten. */
export const finalPathQuery = query<string, string>({
  name: "final path",
  keep: "cache",
  async run(path, work) {
    const own = work.branch();
    const file = work.site.outputs.before(WEIGHT, own.reader).find((each) => each.original && each.path === path);
    const output =
      file && (await rewrite({ path, isShared: true, content: await originalText(file, own) }, file.job, own));
    return output?.path ?? path;
  },
});

/** A fingerprinted name cannot stand in a text by chance, so it is replaced everywhere, even in a script. */
async function withFinalNames(text: string, assets: readonly string[], work: Context): Promise<string> {
  if (assets.length === 0) return text;
  const names = new Map<string, string>();
  for (const path of assets) names.set(nameOf(path), nameOf(await work.ask(finalPathQuery, path)));
  const edits = stylesheetNamesIn(text).flatMap(({ name, start, end }) => {
    const final = names.get(name);
    return final ? { start, end, text: addressOf(final) } : [];
  });
  return splice(text, edits);
}

/** Applies `purge`, `fonts` and `images` to a page or a stylesheet, and emits the files that it then names. */
export async function rewrite(output: Output & { content: string }, job: Job, work: Context): Promise<Output> {
  const changes = await work.ask(changesQuery, output.path);
  if (!changes) return output;
  const { isPage, purged, fonts, effects, isExcused } = changes;
  const settings = job.settings.images || {};
  const urls = siteUrlsOf(work.site.project).inOutput(output.path, changes.base);
  const before = output.content;
  let text = await withFinalNames(purged ?? before, changes.assets, work);

  const subsets = new Map(fonts);
  const subsetAt = (url: string): FontSubset | undefined => {
    const subset = subsets.get(urls.pathOf(url) ?? "");
    return subset && { url: urls.urlTo(subset.output.path, url), rest: subset.rest };
  };
  for (const [, subset] of fonts) work.emit(subset.output);
  if (fonts.length > 0) text = (isPage ? rewritePageFonts : rewriteFontFaces)(text, subsetAt);

  const images = new Images(urls, settings, work);
  if (await images.inspect(changes.images)) {
    text = await (isPage
      ? rewriteImages(text, {
          find: images.find,
          widths: settings.widths ?? DEFAULT_WIDTHS,
          styles: effects.flatMap(({ styles }) => styles ?? []),
          scripts: effects.flatMap(({ script }) => script ?? []),
          isRead: (url) => changes.loaded.includes(urls.pathOf(url) ?? ""),
          unknownStyles: changes.isInserted,
          strictPolicy: changes.strictPolicy || settings.inline_styles === false,
        })
      : rewriteCssImages(text, images.find));
  }
  const content = isPage && text !== before ? withUpdatedHashes(before, text) : text;
  const isRenamed = output.isShared && content !== before;
  const path = isRenamed ? output.path.replace(/[\da-f]+(?=\.css$)/i, fingerprint(content)) : output.path;
  const replaced = images.publish(content);
  const summaries = replaced.length > 0 ? { ...output.summaries, [SAVED]: replaced } : output.summaries;
  return { ...output, path, content, isExcused, summaries };
}
