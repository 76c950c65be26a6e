import { nameOf, withoutEnding } from "../../base/paths.ts";
import type { Project } from "../../config/project.ts";

/** The names under which outputs hold the rewriter's survey of them, and the images that they replaced. */
export const [WEIGHT, SAVED] = ["weight", "saved"];

/** The config's keys for page weight. */
export const KEYS = ["images", "purge", "fonts"] as const;

export type WeightKey = (typeof KEYS)[number];

export const usesKey = ({ targets }: Project, key: WeightKey): boolean => targets.some(({ settings }) => settings[key]);

/** The size of a file, and of the lighter one that replaces it. */
export interface Saving {
  before: number;
  after: number;
}

/** A source's file name without its ending, in the Unicode form that outputs have. */
export const fileStem = (source: string): string => withoutEnding(nameOf(source)).normalize();
