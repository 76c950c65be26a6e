import type { Mistake, Source, Span } from "../../base/diagnostic.ts";
import { nameOf } from "../../base/paths.ts";
import { readDocument } from "../pages/document.ts";
import type { RenderContext } from "./context.ts";

/** Where a setting has one of these paths as its whole value, or as an item of its list. */
function valueIn(source: Source, end: number, paths: string[]): Span | undefined {
  const values = /^\s*#.*|(["'])(.*?)\1|(?<=[:-] +)[^\s"'[].*?(?=\s*$)/gm;
  for (const { 0: whole, 2: quoted, index } of source.text.slice(0, end).matchAll(values)) {
    const value = quoted ?? whole;
    if (value && paths.some((path) => path === value || path === value.replace(/^\.?\//, "")))
      return { source, offset: index };
  }
  return undefined;
}

/** Where the path of a missing file was typed, if a layout only had it from the page's front matter or the config. */
export function originOf(
  mistake: Mistake,
  call: Span,
  { options: { page }, site, reader, work }: RenderContext,
): Span | undefined {
  const path = mistake.details.missing;
  if (path === undefined) return undefined;
  const [line = ""] = call.source.text.slice(call.offset).split("\n", 1);
  if (line.includes(nameOf(path))) return undefined;
  const endings = path.split("/").map((_, index, names) => names.slice(index).join("/"));
  const { configName } = site.project;
  const inConfig = () => (configName ? valueIn(reader.text(configName), Infinity, endings) : undefined);
  const document = page && readDocument(page.job, work);
  return (document && valueIn(document.source, document.start, endings)) ?? inConfig();
}
