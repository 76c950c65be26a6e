import { formatSize } from "../../base/limits.ts";
import type { Settings } from "../../config/settings.ts";
import type { WeightKey } from "../../features/weight/names.ts";
import type { WeighedFile, WeighedPage } from "../../features/weight/weigh/weigh.ts";

interface Hint {
  /** The config key to turn on. */
  key: string;
  /** The bytes of the files that the key would work on, on the page that has most of them. */
  bytes: number;
  message: string;
}

/** A key is not worth naming for less than this many bytes, or this share of a page. */
const [LEAST, SHARE] = [10_000, 0.02];

interface Remedy {
  key: WeightKey;
  concerns(file: WeighedFile): boolean;
  does(size: string): string;
}

const remedies: Remedy[] = [
  {
    key: "images",
    concerns: ({ kind, path }) => kind === "images" && /\.(?:jpe?g|png|gif)$/i.test(path),
    does: (size) => `would encode ${size} of JPEG, PNG and GIF as WebP`,
  },
  {
    key: "purge",
    concerns: ({ kind }) => kind === "css",
    does: (size) => `would drop unused rules from ${size} of CSS`,
  },
  {
    key: "fonts",
    concerns: ({ kind }) => kind === "fonts",
    does: (size) => `would drop unused characters from ${size} of fonts`,
  },
];

/** The keys that would lighten these pages, the most promising first. One that the config sets, even to false, is left out. */
export function hintsFor(pages: readonly WeighedPage[], settingsOf: (page: string) => Settings): Hint[] {
  const hints = remedies.flatMap(({ key, concerns, does }): Hint[] => {
    let best = { bytes: 0, path: "" };
    for (const { path, files, bytes: whole } of pages) {
      const bytes = files.reduce((sum, file) => sum + (concerns(file) ? file.bytes : 0), 0);
      const isWorthIt = bytes > Math.max(best.bytes, LEAST, whole * SHARE);
      if (isWorthIt && settingsOf(path)[key] === undefined) best = { bytes, path };
    }
    const message = `${key} = true ${does(formatSize(best.bytes))}${pages.length > 1 ? ` in ${best.path}` : ""}`;
    return best.bytes > 0 ? [{ key, bytes: best.bytes, message }] : [];
  });
  return hints.sort((a, b) => b.bytes - a.bytes);
}
