import { join } from "node:path";
import { isError } from "../../base/diagnostic.ts";
import { formatSize } from "../../base/limits.ts";
import type { RunOptions } from "../build/builder.ts";
import type { BuiltFile, Report } from "../build/report.ts";
import type { Arguments } from "./arguments.ts";
import { counted, fromHere, isTerminal, paint, printDiagnostics, printJson, tell } from "./print.ts";

type GzippedFile = BuiltFile & { gzipBytes: number };

async function withGzipSizes({ files, out }: Report): Promise<GzippedFile[]> {
  const { gzippedSizeOfFile } = await import("../../engine/compress.ts");
  const list = [];
  for (const file of files)
    list.push({ ...file, gzipBytes: await gzippedSizeOfFile(join(out, file.path), file.bytes) });
  return list;
}

const isCompressedCopy = ({ path, sourceBytes }: BuiltFile): boolean => sourceBytes === 0 && /\.(?:gz|br)$/.test(path);

function summaryOf({ ok, files, removed, drafts, diagnostics, out }: Report, milliseconds: number): string {
  const total = (key: "sourceBytes" | "bytes") =>
    formatSize(files.reduce((sum, file) => sum + (isCompressedCopy(file) ? 0 : file[key]), 0));
  const unchanged = files.filter(({ written }) => !written).length;
  const counts = [unchanged > 0 && `${unchanged} unchanged`, removed.length > 0 && `${removed.length} removed`].filter(
    Boolean,
  );
  const time = milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
  const built = `${counted(files.length, "file")}${counts.length > 0 ? ` (${counts.join(", ")})` : ""} in ${fromHere(out)}`;
  const held = drafts > 0 ? `; ${counted(drafts, "draft")} held back` : "";
  if (ok) return `Built ${built}: ${total("sourceBytes")} → ${total("bytes")}, ${time}${held}\n`;
  return `${paint("error", "Failed")} with ${counted(diagnostics.filter(isError).length, "error")}; built ${built}, ${time}\n`;
}

/** What `images`, `purge` and `fonts` each saved. */
function savingsOf({ saved = {}, diagnostics }: Report, isVerbose: boolean): string {
  const notes = isVerbose ? 0 : diagnostics.filter(({ severity }) => severity === "note").length;
  // A key that had no files to work on, as in a new project, is not worth a line.
  const used = Object.entries(saved).filter(([, { before }]) => before > 0 || notes > 0);
  const parts = used.map(([key, { before, after }]) =>
    before > after ? `${key} ${formatSize(before - after)} of ${formatSize(before)}` : `${key} nothing`,
  );
  const more = notes > 0 ? ` (${counted(notes, "note")}: see --verbose)` : "";
  return parts.length > 0 ? `Saved: ${parts.join(", ")}${more}\n` : "";
}

/** Each output's sizes, as `--verbose` lists them. */
function tableOf(files: readonly GzippedFile[], removed: readonly string[]): string {
  const row = (cells: string[], name: string) => `${cells.map((cell) => cell.padStart(10)).join("")}  ${name}\n`;
  const sized = files
    .filter((file) => !isCompressedCopy(file))
    .map((file) => row([file.sourceBytes, file.bytes, file.gzipBytes].map(formatSize), file.path));
  const gone = removed.map((path) => row(["", "", "removed"], path));
  return [row(["source", "minified", "gzipped"], "file"), ...sized, ...gone].join("");
}

export async function printReport(report: Report, milliseconds: number, flags: Arguments["flags"]): Promise<void> {
  const isVerbose = flags.verbose === true;
  const files = flags.json || isVerbose ? await withGzipSizes(report) : [];
  if (isVerbose && !flags.json) tell(tableOf(files, report.removed));
  printDiagnostics(report.diagnostics, report.root, isVerbose);
  if (flags.json) printJson({ ...report, files, milliseconds: Math.round(milliseconds) });
  else if (!flags.quiet) tell(summaryOf(report, milliseconds) + (report.ok ? savingsOf(report, isVerbose) : ""));
}

/** Shows how far a long build has come, on a terminal, and wipes that away at the end. */
export function progress(flags: Arguments["flags"]): RunOptions["onProgress"] {
  if (flags.quiet || flags.json || !isTerminal()) return undefined;
  let next = Date.now() + 300;
  let isShown = false;
  return (done, total, what) => {
    if (done === total && isShown) tell("\r\x1b[K");
    if (done === total || Date.now() < next) return;
    [next, isShown] = [Date.now() + 100, true];
    tell(`\r${what ? "Encoding images" : "Building"}: ${done} of ${total}\x1b[K`);
  };
}
