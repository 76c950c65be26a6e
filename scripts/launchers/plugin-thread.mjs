import { parentPort, workerData } from "node:worker_threads";
import bundle from "./load.cjs";

const { PluginThread } = await bundle.loadPluginThread();

new PluginThread(workerData, parentPort, {
  import: (url) => import(url),
  resolve: (specifier, parent) => import.meta.resolve(specifier, parent),
});
