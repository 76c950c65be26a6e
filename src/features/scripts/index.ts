import type { Feature } from "../../site/feature.ts";

export const scripts: Feature = { bundler: () => import("./bundle.ts") };
