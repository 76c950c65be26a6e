import { spawn } from "node:child_process";
import { diagnose, reasonOf } from "../../base/diagnostic.ts";
import { buildingApart } from "../../engine/state.ts";
import { listen } from "../serve/listen.ts";
import { Preview } from "../serve/preview.ts";
import { serverFor } from "../serve/server.ts";
import { Watch } from "../serve/watch.ts";
import type { RunCommand } from "./arguments.ts";
import { wholeNumber } from "./options.ts";
import { print, printDiagnostics } from "./print.ts";
import { runUntilStopped, watchOptions } from "./watch.ts";

const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };

function openInBrowser(url: string): void {
  const program = openers[process.platform] ?? "xdg-open";
  spawn(program, [url], { stdio: "ignore", detached: true })
    .on("error", (error) => printDiagnostics([diagnose("warning", `cannot run ${program}: ${reasonOf(error)}`)]))
    .unref();
}

export const run: RunCommand = async (args) => {
  const { flags } = args;
  const [port, host] = [wholeNumber(flags, "port", 0, 65535), flags.host as string | undefined];
  const editable = flags.edit === true;
  const options = watchOptions(args);
  const preview = new Preview();
  let shown: string | undefined;
  const watch = await Watch.of({
    ...options,
    defer: true,
    project: { ...options.project, drafts: true },
    // A preview may show images that are not encoded yet, so its pages are not weighed.
    adapt: (project) => ({ ...buildingApart(project, "serve"), editable, checksPageBudgets: undefined }),
    async onBuild(outcome) {
      preview.update(outcome);
      await options.onBuild(outcome);
      const url = origin + preview.base;
      if (url === shown) return;
      print(`Serving at ${url}\n`);
      if (flags.open && !shown) openInBrowser(url);
      shown = url;
    },
  });
  const server = serverFor(preview, { host, editable, settled: () => watch.settled(), rebuild: () => watch.rebuild() });
  const origin = await listen(server, host, port);
  try {
    return await runUntilStopped(watch);
  } finally {
    server.close().closeAllConnections();
  }
};
