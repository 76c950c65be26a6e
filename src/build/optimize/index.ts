import type { Diagnostic } from "../../source/diagnostic.ts";
import { remember } from "../../source/memo.ts";
import { nameOf } from "../../source/paths.ts";
import { distinct } from "../../weight/characters.ts";
import { limit } from "../limit.ts";
import type { Saved } from "../report.ts";
import { hasFailed } from "../result.ts";
import { type Build, filesOf } from "./files.ts";
import { publishSubset, type Subset } from "./fonts.ts";
import { Images } from "./images.ts";
import { checkPluginOutputs } from "./plugin-outputs.ts";
import { type Changes, rewrite } from "./rewrite.ts";
import { purgeStylesheets } from "./stylesheets.ts";
import { insertedOf, reachOf, type Surveyed, survey } from "./survey.ts";

/** Enough to keep every core busy with their images. */
const TEXTS_AT_ONCE = 16;

/**
 * The held stylesheets that must keep their bytes: those that an `integrity` attribute names, and those whose
 * fingerprinted name stands in a file that will not be rewritten.
 */
function pinnedOf(files: readonly Surveyed[]): Set<Surveyed> {
  const paths = new Set(files.flatMap(({ pinned = [] }) => pinned));
  const assets = files.filter(({ held, isShared }) => held && isShared);
  const fixed = new Set(files.filter(({ held, path }) => !held || paths.has(path)));
  for (const { names } of fixed) for (const asset of assets) if (names.includes(nameOf(asset.path))) fixed.add(asset);
  return fixed;
}

const total = (sizes: Iterable<[before: number, after: number]>) =>
  [...sizes].reduce((sum, [before, after]) => ({ before: sum.before + before, after: sum.after + after }), {
    before: 0,
    after: 0,
  });

interface Outcome {
  saved: Saved;
  notes: Diagnostic[];
  /** To call when the steps have run. */
  checkSteps(): Promise<Diagnostic[]>;
}

/** Applies `purge`, `fonts` and `images` to the held pages and stylesheets, and writes them. */
export async function optimize(build: Build): Promise<Outcome> {
  const { byPath, all } = filesOf(build);
  const files: Surveyed[] = [];
  for (const file of all) {
    const surveyed = await survey(build, file);
    if (surveyed) files.push(surveyed);
  }
  const reach = reachOf(files);
  const pinned = pinnedOf(files);
  // A page that fails keeps its last good output, whose classes and characters are not known.
  const isComplete = build.isPlanComplete && !build.done.some(([, result]) => hasFailed(result));
  const mayShrink = (file: Surveyed) => isComplete && !pinned.has(file);

  const { stylesheets, notes } = await purgeStylesheets(build, files, reach, mayShrink);
  const factsOf = (file: Surveyed) => stylesheets.get(file) ?? file;

  const fontsOf = (file: Surveyed) => (mayShrink(file) && file.job.settings.fonts && factsOf(file).fonts) || [];
  const settings = build.site.project.targets.map((target) => target.settings);
  const kept = settings.map(({ fonts }) => (fonts ? fonts.keep : ""));
  const characters = distinct([...kept, ...files.map((file) => factsOf(file).characters)].join(""));
  const subsets = new Map<string, { subset: Subset; sizes: [number, number] }>();
  for (const path of new Set(files.flatMap(fontsOf))) {
    // A preload's `integrity` holds for the original alone.
    const font = files.some(({ pinned }) => pinned?.includes(path)) ? undefined : byPath.get(path);
    const subset = font && (await publishSubset(build, font, characters));
    if (subset) subsets.set(path, { subset, sizes: [font.size, subset.size] });
  }

  const imagesOf = (file: Surveyed) => (!pinned.has(file) && file.job.settings.images && factsOf(file).images) || [];
  const images = new Images(build, byPath);
  await images.inspect(files.flatMap(imagesOf));

  const strictPolicy = files.some(({ forbidsStyles }) => forbidsStyles);
  const isInserted = insertedOf(files);
  const assets = new Map(
    files.filter((file) => file.isShared && !pinned.has(file)).map((file) => [nameOf(file.path), file]),
  );
  const written = new Map<Surveyed, Promise<string>>();
  const inTurn = limit(TEXTS_AT_ONCE);
  const write = (file: Surveyed): Promise<string> =>
    remember(written, file, async () => {
      const renamed: Changes["renamed"] = [];
      for (const name of pinned.has(file) ? [] : file.names) {
        const asset = assets.get(name);
        if (asset && asset !== file) renamed.push([name, nameOf(await write(asset))]);
      }
      const loaded = file.kind === "page" ? [...reach(file)] : [file];
      // A page's preload follows the face that uses the font.
      const fonts = [...new Set(loaded.flatMap(fontsOf))].flatMap((path): Changes["fonts"] => {
        const subset = subsets.get(path)?.subset;
        return subset ? [[path, subset]] : [];
      });
      const changes = {
        purged: stylesheets.get(file),
        images: imagesOf(file),
        fonts,
        renamed,
        loaded,
        strictPolicy,
        isInserted: isInserted(file),
      };
      // A stylesheet that is left whole only for another file's mistake is not at fault for its size.
      const isExcused = !isComplete && file.kind === "stylesheet" && file.job.settings.purge;
      const job = isExcused ? { ...file.job, settings: { ...file.job.settings, budget: undefined } } : file.job;
      return inTurn(() => rewrite(build, images, { ...file, job }, changes));
    });
  const paths = new Map(
    await Promise.all(files.filter(({ held }) => held).map(async (file) => [file, await write(file)] as const)),
  );
  images.end();

  const sizes = {
    images: images.replaced.values(),
    purge: [...stylesheets]
      .filter(([file, { size }]) => size < file.size)
      .map(([file, { size }]): [number, number] => [file.size, size]),
    fonts: [...subsets.values()].map((subset) => subset.sizes),
  };
  const keys = (["images", "purge", "fonts"] as const).filter((key) => settings.some((each) => each[key]));
  return {
    saved: Object.fromEntries(keys.map((key) => [key, total(sizes[key])])),
    notes,
    checkSteps: () => checkPluginOutputs(build, { files, paths, stylesheets }),
  };
}
