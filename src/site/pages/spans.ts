import { diagnose, type Span } from "../../base/diagnostic.ts";
import { TextError } from "../../base/text-error.ts";
import type { Context } from "../../engine/query.ts";
import { parseDate, type WrittenDate } from "../../template/dates.ts";
import type { Value } from "../../template/values.ts";
import { readDocument } from "./document.ts";

/** Where a source's front matter has this value for a key. A step gets values alone, so a message must look again. */
export function spanOfValue(source: string, key: string, value: Value, work: Context): Span | string {
  const job = work.site.find("jobs from", source, work.reader).find(({ mode }) => mode === "compile");
  if (!job) return source;
  const { blocks, start } = readDocument(job, work);
  const block = blocks.find(({ data }) => [data[key]].flat().includes(value as string)) ?? blocks[0];
  const span = block.spanOf(key);
  const rest = span.source.text.slice(span.offset, start);
  // In a list, the entry that is this value, and not one that only holds it.
  const entry = [...rest.matchAll(/[^\s"'[\],]+/g)].find(([text]) => text === value);
  return { ...span, offset: span.offset + (entry?.index ?? 0) };
}

/** A page's `updated`. One that is no date gets a warning, not an error, as the page may show it as text. */
export function updatedOf(source: string, value: Value, work: Context): WrittenDate | undefined {
  if (value === undefined || value === null || value === "" || value === false) return undefined;
  try {
    return parseDate(typeof value === "object" ? "" : String(value), work.site.project.timezone);
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    const at = spanOfValue(source, "updated", value, work);
    const message = "updated is not a date, so feeds and the sitemap ignore it";
    work.report(diagnose("warning", message, { at, hint: "write it as 2025-03-04" }));
    return undefined;
  }
}
