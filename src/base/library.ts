import { createRequire } from "node:module";

/**
 * Loads a library where `await import()` cannot be used. In the bundle, only its own `require` finds the other bundles.
 * The bundler does not see these calls, so the library must be in `apart` in scripts/bundle.js.
 */
export const loadLibrary = typeof require === "function" ? require : createRequire(import.meta.url);
