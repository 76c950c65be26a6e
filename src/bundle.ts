// The entry of the one bundle that the command, its worker threads and the API all load.
export * as diagnostic from "./source/diagnostic.ts";
export { tuneV8 } from "./source/v8-flags.ts";
export const loadApi = () => import("./index.ts");
export const loadCommand = () => import("./cli/main.ts");
export const loadPluginThread = () => import("./plugins/thread.ts");
export const loadWorker = () => import("./build/worker.ts");
