import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { diagnose, Failure, fail, isSystemError, Mistake, reasonOf, uniqueDiagnostics } from "../../base/diagnostic.ts";
import { Disk } from "../../base/disk.ts";
import { oneOf, suggest } from "../../base/suggest.ts";
import { rowOf } from "../../base/tables.ts";
import { realPlace } from "../../config/project.ts";
import { Conversion, type Importer, type ImportOptions } from "./conversion.ts";
import { heedSignals, temporaryFolder } from "./temporary.ts";

const tools: Record<string, () => Promise<{ importer: Importer }>> = {
  alternator: () => import("./tools/alternator/index.ts"),
  csi: () => import("./tools/csi/index.ts"),
  haste: () => import("./tools/haste/index.ts"),
  hblend: () => import("./tools/hblend/index.ts"),
  htmlc: () => import("./tools/htmlc.ts"),
  hugo: () => import("./hugo/index.ts"),
  jekyll: () => import("./jekyll/index.ts"),
  mend: () => import("./tools/mend/index.ts"),
  simple: () => import("./tools/simple/index.ts"),
  splicer: () => import("./tools/splicer.ts"),
  txtweb: () => import("./tools/txtweb/index.ts"),
  wordpress: () => import("./wordpress/index.ts"),
};

async function importerFor(tool: string, options: ImportOptions): Promise<Importer> {
  const names = Object.keys(tools);
  const load = rowOf(tools, tool);
  if (!load) throw fail(`webby cannot import from ${tool}`, suggest(tool, names) ?? `try ${oneOf(names)}`, 2);
  const { importer } = await load();
  const { source: _, encoding: __, ...flags } = options;
  for (const [flag, value] of Object.entries(flags)) {
    const need = importer.flags?.[flag as keyof typeof flags];
    const isGiven = Array.isArray(value) ? value.length > 0 : value !== undefined;
    if (isGiven && !need) throw fail(`--${flag} means nothing to ${tool}`, undefined, 2);
    if (!isGiven && need === "needed")
      throw fail(`importing from ${tool} needs --${flag}`, "see webby import --help", 2);
  }
  return importer;
}

function nearestFolder(path: string): string {
  return existsSync(path) ? path : nearestFolder(dirname(path));
}

/** Writes a new project in `to`, whole or not at all. The paths in its messages start from `root`. */
export async function importProject(tool: string, to: string, options: ImportOptions) {
  const importer = await importerFor(tool, options);
  const { source } = options;
  if (!importer.readsItself && !statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
    throw fail(`${source} ${existsSync(source) ? "is not a folder" : "does not exist"}`);
  }
  const [root, place] = [realPlace(resolve(importer.readsItself ? "." : source)), realPlace(resolve(to))];
  if (existsSync(place) && (!statSync(place).isDirectory() || readdirSync(place).length > 0)) {
    throw fail(`${to} is not an empty folder`, "choose a new one with --to");
  }
  const { folder, remove } = temporaryFolder(nearestFolder(place));
  const conversion = new Conversion(options, new Disk(root), folder);
  try {
    await importer.convert(conversion);
    conversion.writeOnce(".gitignore", "/webby/\n");
    const byHand = conversion.byHand.finish(conversion);
    await heedSignals();
    mkdirSync(place, { recursive: true });
    for (const name of readdirSync(folder)) renameSync(join(folder, name), join(place, name));
    return { root, counts: conversion.counts, byHand, diagnostics: uniqueDiagnostics(conversion.diagnostics) };
  } catch (error) {
    if (isSystemError(error)) throw fail(`cannot write to ${to}: ${reasonOf(error)}`);
    if (!(error instanceof Mistake)) throw error;
    throw Object.assign(new Failure([diagnose("error", error.message, error.details)]), { root });
  } finally {
    remove();
  }
}
