import { nameOf } from "../../base/paths.ts";
import type { Made } from "../../engine/outputs.ts";
import { query } from "../../engine/query.ts";
import { distinct } from "./fonts/characters.ts";
import { type Subset, subsetOf } from "./fonts/subsets.ts";
import { WEIGHT } from "./names.ts";
import { type Purged, purgeStylesheets } from "./purge/stylesheets.ts";
import { insertedOf, reachOf, type Survey, type Surveyed } from "./survey.ts";

/** What `purge`, `fonts` and `images` know of the whole site. */
export interface Overview {
  byPath: Map<string, Made>;
  files: Surveyed[];
  /** The outputs that wait to be rewritten. */
  originals: Map<string, Surveyed>;
  /** The fingerprinted stylesheets that may change, by their file names. */
  assets: Map<string, Surveyed>;
  reach(file: Surveyed): Set<Surveyed>;
  isInserted(file: Surveyed): boolean;
  pinned: Set<Surveyed>;
  stylesheets: Map<Surveyed, Purged>;
  /** The paths of the fonts that a file uses and that may be replaced. */
  fontsOf(file: Surveyed): string[];
  subsets: Map<string, Subset>;
  /** A header forbids `style` attributes. */
  strictPolicy: boolean;
  isComplete: boolean;
}

/**
 * The stylesheets that must keep their bytes: those that an `integrity` attribute names, and those whose fingerprinted
 * name stands in a file that will not be rewritten.
 */
function pinnedOf(files: readonly Surveyed[]): Set<Surveyed> {
  const paths = new Set(files.flatMap(({ pinned = [] }) => pinned));
  const assets = files.filter(({ original, isShared }) => original && isShared);
  const fixed = new Set(files.filter(({ original, path }) => !original || paths.has(path)));
  for (const { names } of fixed) for (const asset of assets) if (names.includes(nameOf(asset.path))) fixed.add(asset);
  return fixed;
}

export const overviewQuery = query<null, Overview>({
  name: "page weight",
  keep: "build",
  async run(_, work) {
    const { outputs, project } = work.site;
    const all = outputs.before(WEIGHT, work.reader);
    const byPath = new Map(all.map((output) => [output.path, output]));
    const files = all.flatMap((output) =>
      output.summaries?.[WEIGHT] ? { ...output, ...(output.summaries[WEIGHT] as Survey) } : [],
    );
    const [reach, pinned] = [reachOf(files), pinnedOf(files)];
    // A page that fails keeps its last good output, whose classes and characters are not known.
    const { isComplete } = outputs;
    const mayShrink = (file: Surveyed) => isComplete && !pinned.has(file);
    const stylesheets = await purgeStylesheets(files, reach, mayShrink, work);

    const factsOf = (file: Surveyed) => stylesheets.get(file) ?? file;
    const fontsOf = (file: Surveyed) => (mayShrink(file) && file.job.settings.fonts && factsOf(file).fonts) || [];
    const kept = project.targets.map(({ settings: { fonts } }) => (fonts ? fonts.keep : ""));
    const characters = distinct([...kept, ...files.map((file) => factsOf(file).characters)].join(""));
    const subsets = new Map<string, Subset>();
    for (const path of new Set(files.flatMap(fontsOf))) {
      // A preload's `integrity` holds for the original alone.
      const font = files.some(({ pinned }) => pinned?.includes(path)) ? undefined : byPath.get(path);
      const subset = font && (await subsetOf(font, characters, work));
      if (subset) subsets.set(path, subset);
    }
    return {
      byPath,
      files,
      originals: new Map(files.filter(({ original }) => original).map((file) => [file.path, file])),
      assets: new Map(
        files.filter((file) => file.isShared && !pinned.has(file)).map((file) => [nameOf(file.path), file]),
      ),
      reach,
      isInserted: insertedOf(files),
      pinned,
      stylesheets,
      fontsOf,
      subsets,
      strictPolicy: files.some(({ forbidsStyles }) => forbidsStyles),
      isComplete,
    };
  },
});
