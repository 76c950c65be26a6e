// The entry of the one bundle that the command, its worker threads and the API all load.
export * as diagnostic from "./base/diagnostic.ts";
export { tuneV8, untuned } from "./base/v8-flags.ts";
export const loadApi = () => import("./index.ts");
export const loadCommand = () => import("./commands/cli/main.ts");
export const loadPluginThread = () => import("./features/plugins/thread.ts");
export const loadWorker = () => import("./commands/build/worker.ts");
