import { readdirSync } from "node:fs";
import { join } from "node:path";
import { stampOf } from "../../base/disk.ts";
import { quietly } from "../../base/quietly.ts";
import { statsOf } from "../../engine/output-folder.ts";

const DEFAULT_INTERVAL = 250;

/** In milliseconds, if polling is asked for. Containers already set these variables for other tools. */
export function pollingInterval(): number | undefined {
  const { CHOKIDAR_USEPOLLING = "", CHOKIDAR_INTERVAL } = process.env;
  if (/^(?:false|0|)$/i.test(CHOKIDAR_USEPOLLING)) return undefined;
  return Number(CHOKIDAR_INTERVAL) > 0 ? Number(CHOKIDAR_INTERVAL) : DEFAULT_INTERVAL;
}

function snapshotOf(folder: string): Map<string, string> {
  const stamps = new Map<string, string>();
  // A folder that is gone or unreadable counts as empty. The build reports it, if it matters.
  for (const name of quietly(() => readdirSync(folder)) ?? []) {
    const path = join(folder, name);
    const stats = statsOf(path);
    // A subfolder's times change with its entries, and the output folder's would then start a build after each build.
    if (stats) stamps.set(path, stats.isDirectory() ? `${stats.ino} ${stats.mode}` : stampOf(stats));
  }
  return stamps;
}

/** Reports changes to a folder's entries where the system sends no events. Gives the function that stops it. */
export function poll(folder: string, interval: number, onEvent: (path: string, isEntry: boolean) => void): () => void {
  let before = snapshotOf(folder);
  const timer = setInterval(() => {
    const now = snapshotOf(folder);
    for (const [path, stamp] of now) if (stamp !== before.get(path)) onEvent(path, !before.has(path));
    for (const path of before.keys()) if (!now.has(path)) onEvent(path, true);
    before = now;
  }, interval);
  return () => clearInterval(timer);
}
