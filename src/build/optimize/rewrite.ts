import { withUpdatedHashes } from "../../markup/policy.ts";
import { addressOf, pathOfAddress } from "../../source/addresses.ts";
import { fingerprint } from "../../source/hash.ts";
import { nameOf } from "../../source/paths.ts";
import { type FontSubset, rewriteFontFaces, rewritePageFonts } from "../../weight/font-faces.ts";
import { rewriteCssImages, rewriteImages } from "../../weight/rewrite-images.ts";
import { type Build, derive } from "./files.ts";
import type { Subset } from "./fonts.ts";
import { DEFAULT_WIDTHS, type Images, type Wanted } from "./images.ts";
import { STYLESHEET_NAME, type Surveyed, textOf } from "./survey.ts";
import { Urls } from "./urls.ts";

/** All that turns a held text into its final one. */
export interface Changes {
  /** For a stylesheet: what `purge` left of it. */
  purged?: { hash: string; text(): Promise<string> };
  /** The paths of the images to replace. */
  images: readonly string[];
  /** The paths of fonts, each with its subset. */
  fonts: [from: string, to: Subset][];
  /** The old and new file names of fingerprinted stylesheets. */
  renamed: [from: string, to: string][];
  /** What acts on a page's images: the files that it loads, and whether a header forbids `style` attributes. */
  loaded: readonly Surveyed[];
  strictPolicy?: boolean;
  /** Whether the page may be put into another, whose styles then act on its images. */
  isInserted: boolean;
}

/** Writes a held page or stylesheet, and the images that it then names. Gives the path that it ends up with. */
export async function rewrite(build: Build, images: Images, file: Surveyed, changes: Changes): Promise<string> {
  const { purged, fonts, renamed, loaded, strictPolicy, isInserted } = changes;
  const { held, job } = file;
  const settings = job.settings.images || {};
  const effects = changes.images.length > 0 ? loaded.flatMap((each) => each.effects ?? []) : [];
  const read = changes.images.length > 0 ? loaded.map(({ path }) => path) : [];
  const versions = images.versionsOf(changes.images);
  const inputs = [
    purged?.hash,
    versions,
    effects.map(({ hash }) => hash),
    read,
    strictPolicy,
    isInserted,
    fonts,
    renamed,
    job.settings.budget,
  ];

  // None of these is in the text, so the file's hash does not tell when they change.
  const { sourceSize, isShared, isExecutable, summaries, heaviest } = held ?? {};
  inputs.push(JSON.stringify([sourceSize, isExecutable, summaries, heaviest]));

  const made = await derive(build, "write", file, inputs, async ({ trace, emit }) => {
    const urls = new Urls(build.site.project, file.path, file.base);
    const wanted = new Map<string, Wanted>();
    const find = images.finder(changes.images, urls, settings, trace, wanted);
    const subsets = new Map(fonts);
    const subsetAt = (url: string): FontSubset | undefined => {
      const subset = subsets.get(urls.pathOf(url) ?? "");
      return subset && { url: urls.to(subset.path, url), rest: subset.rest };
    };
    const before = await textOf(build, file);
    let text = rename((await purged?.text()) ?? before, renamed);
    if (fonts.length > 0) text = (file.kind === "page" ? rewritePageFonts : rewriteFontFaces)(text, subsetAt);
    if (versions.some(Boolean) && file.kind === "page") {
      text = await rewriteImages(text, {
        find,
        widths: settings.widths ?? DEFAULT_WIDTHS,
        styles: effects.flatMap(({ styles }) => styles ?? []),
        scripts: effects.flatMap(({ script }) => script ?? []),
        isRead: (url) => read.includes(urls.pathOf(url) ?? ""),
        unknownStyles: isInserted,
        strictPolicy: strictPolicy || settings.inline_styles === false,
      });
    } else if (versions.some(Boolean)) text = await rewriteCssImages(text, find);

    const content = file.kind === "page" && text !== before ? withUpdatedHashes(before, text) : text;
    const isRenamed = isShared && content !== before;
    const path = isRenamed ? file.path.replace(/[\da-f]+(?=\.css$)/i, fingerprint(content)) : file.path;
    await emit({ path, content, sourceSize, isShared, isExecutable, summaries, heaviest: () => heaviest ?? [] });
    const isUsed = (derived: string) => content.includes(addressOf(nameOf(derived)));
    return { path, images: [...wanted].map(([derived, each]): [Wanted, boolean] => [each, isUsed(derived)]) };
  });
  await Promise.all(made?.images.map(([wanted, isUsed]) => images.keep(wanted, isUsed)) ?? []);
  return made?.path ?? file.path;
}

/** A fingerprinted name cannot stand in a text by chance, so it is replaced everywhere, even in a script. */
function rename(text: string, renamed: Changes["renamed"]): string {
  if (renamed.length === 0) return text;
  const names = new Map(renamed);
  return text.replace(STYLESHEET_NAME, (written) => {
    const name = names.get(pathOfAddress(written));
    return name ? addressOf(name) : written;
  });
}
