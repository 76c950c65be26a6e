import { type Diagnostic, diagnose } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { byText } from "../../base/paths.ts";
import type { BuiltFile } from "../build/report.ts";
import type { Explain } from "./explain.ts";
import type { Fault } from "./judge.ts";
import type { Broken, Locator, WrittenUrl } from "./locate.ts";

/** A faulty link, at one place in the sources. */
export interface Finding extends Diagnostic {
  kind: Fault["kind"];
  /** The URL as its author wrote it, where that was found. */
  url: string;
  /** The built files in which it is faulty. */
  outputs: string[];
}

/** Gathers the broken links of all built files, so that each mistake is told once. */
export class Findings {
  readonly #byPlace = new Map<string, Finding>();
  /** The first finding that explains each key of a fault. */
  readonly #causes = new Map<string, Finding>();
  readonly #untraced: { key: string; file: BuiltFile; fault: Fault; url: string; from: string | undefined }[] = [];

  constructor(
    private readonly locator: Locator,
    private readonly explain: Explain,
  ) {}

  /** The file's relative URLs start `from` there. */
  add(file: BuiltFile, from: string | undefined, broken: ReadonlyMap<string, Broken>): void {
    const origins = this.locator.locate(file, from, broken);
    for (const [key, { url, fault }] of broken) {
      // Uncopied, these strings would keep whole pages in memory.
      if (!origins.has(key)) this.#untraced.push({ file, ...structuredClone({ key, fault, url, from }) });
      for (const origin of origins.get(key) ?? []) {
        const finding = this.#record(file, fault, origin);
        if (!this.#causes.has(key)) this.#causes.set(structuredClone(key), finding);
      }
    }
  }

  /** A link that a page's own sources lack came with another page's excerpt or field, so it is told with that page. */
  finish(): Finding[] {
    const copies = this.#untraced.filter((link) => {
      const { key, file, fault } = link;
      if (this.#causes.get(key)?.line !== undefined || !this.locator.mayHaveMade(file, fault)) return true;
      const finding = this.#record(file, fault, link);
      remember(this.#causes, key, () => finding);
      return false;
    });
    for (const link of copies) {
      const cause = this.#causes.get(link.key);
      if (cause) cause.outputs.push(link.file.path);
      else this.#record(link.file, link.fault, link);
    }
    return [...this.#byPlace.values()].map(withOutputs).sort(byPlace);
  }

  #record(file: BuiltFile, fault: Fault, origin: Omit<WrittenUrl, "at"> & Partial<WrittenUrl>): Finding {
    const { at, url } = origin;
    const place = at ? `${at.source.path}\0${at.offset}` : `${file.source}\0\0${url}`;
    const finding = remember(this.#byPlace, `${place}\0${fault.kind === "form"}`, () => {
      const { message, hint } = this.explain(fault, origin);
      const severity = fault.kind === "form" || fault.isOptional ? "warning" : "error";
      const diagnostic = diagnose(severity, message, { at: at ?? file.source, hint });
      return structuredClone({ ...diagnostic, kind: fault.kind, url, outputs: [] as string[] });
    });
    if (finding.outputs.at(-1) !== file.path) finding.outputs.push(file.path);
    return finding;
  }
}

/** Names the outputs, unless the line alone says enough. */
function withOutputs(finding: Finding): Finding {
  const { message, line, outputs } = finding;
  if (line !== undefined && outputs.length === 1) return finding;
  const more = outputs.length > 1 ? ` and ${outputs.length - 1} more` : "";
  return { ...finding, message: `${message} (in the built ${outputs[0]}${more})` };
}

const byPlace = (a: Diagnostic, b: Diagnostic): number =>
  byText(a.path ?? "", b.path ?? "") || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);
