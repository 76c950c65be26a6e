import { createRequire } from "node:module";

/**
 * Loads a library for synchronous code. In the bundle, only its own `require` finds the other bundles.
 * The bundler does not see these calls, so the library must be in `dependencies`, or in `apart` in scripts/bundle.js.
 */
export const loadLibrary = typeof require === "function" ? require : createRequire(import.meta.url);
