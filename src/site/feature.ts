import { lateModules } from "../engine/query.ts";
import { type Rewriter, rewriters, type Step, steps } from "../engine/steps.ts";
import type { Language } from "../markup/escape-context.ts";
import type { Filter } from "../template/filters/filter.ts";
import { filters } from "../template/filters.ts";
import { type Builtin, functions } from "../template/functions.ts";
import type { Part } from "../template/pieces.ts";
import { type Macro, macros } from "../template/table.ts";
import type { Flat } from "../template/text/placeholders.ts";
import type { RenderContext } from "./render/context.ts";

/** Compiles TypeScript, and bundles what scripts import. */
export interface Bundler {
  /** A TypeScript file as JavaScript, for the script that the pieces `before` have opened. */
  includedScript(part: Part, before: Flat[], context: RenderContext): Promise<Part>;
  bundleFile(
    file: { path: string; flat: Flat[]; isImportable: boolean },
    context: RenderContext,
  ): Promise<{ flat: Flat[]; isModule?: boolean }>;
  bundleTogether(paths: string[], context: RenderContext): Promise<string>;
  bundleOutput(flat: Flat[], language: Language, context: RenderContext): Promise<Flat[]>;
}

/** All that a feature may add, each under its name. Its door loads at the start, and should load the rest when needed. */
export interface Feature {
  macros?: Record<string, Macro<RenderContext>>;
  filters?: Record<string, Filter<RenderContext>>;
  functions?: Record<string, Builtin<RenderContext>>;
  rewriters?: Record<string, Rewriter<unknown>>;
  steps?: Record<string, Step<unknown>>;
  bundler?(): Promise<Bundler>;
  /** Those of its modules that the door does not load, and that define a job or a query with a record. */
  lateModules?: typeof lateModules;
}

let bundler: Feature["bundler"];

export const loadBundler = (): Promise<Bundler> => (bundler as NonNullable<typeof bundler>)();

/** Adds a feature's rows to the tables. */
export function install(feature: Feature): void {
  Object.assign(macros, feature.macros);
  Object.assign(filters, feature.filters);
  Object.assign(functions, feature.functions);
  Object.assign(rewriters, feature.rewriters);
  Object.assign(steps, feature.steps);
  lateModules.push(...(feature.lateModules ?? []));
  bundler = feature.bundler ?? bundler;
}
