import { diagnose } from "../../base/diagnostic.ts";
import type { Context } from "../../engine/query.ts";

/** An image or a font is damaged or too large. The message goes after the file's name. */
export class UnusableFile extends Error {}

/** An `UnusableFile` as data, which can be stored. */
export type Unusable = { fault: string };

/** Any other error is thrown again. */
export function faultOf(error: unknown): Unusable {
  if (error instanceof UnusableFile) return { fault: error.message };
  throw error;
}

export function warnOfFault(kind: "image" | "font", source: string, { fault }: Unusable, work: Context): undefined {
  work.report(diagnose("warning", `this ${kind} is used as it is, because it ${fault}`, { at: source }));
}
