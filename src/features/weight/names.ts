import { nameOf, withoutEnding } from "../../base/paths.ts";

/** The names under which outputs hold the rewriter's survey of them, and the images that they replaced. */
export const [WEIGHT, SAVED] = ["weight", "saved"];

/** A source's file name without its ending, in the Unicode form that outputs have. */
export const fileStem = (source: string): string => withoutEnding(nameOf(source)).normalize();
