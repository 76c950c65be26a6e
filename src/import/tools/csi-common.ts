// What the importers of csi, haste and splicer share: those tools paste text, and never trim, escape or translate it.
import type { TargetConfig } from "../../config/schema.ts";
import type { Landing } from "../../markup/landing.ts";
import type { Table } from "../../source/data.ts";
import { remember } from "../../source/memo.ts";
import { nameOf } from "../../source/paths.ts";
import type { Conversion } from "../conversion.ts";
import { call, code, isName, NOTHING, render, type Written } from "../syntax.ts";

const RESERVED = new Set(
  "page site env content layout output draft filter each outline filename directory extension __proto__".split(" "),
);
/** webby gives these a value where the page does not. */
const DERIVED = ["title", "date"];

/** Gives each foreign variable a name that is its own. `unsure` are those that may be read while they have no value. */
export function namer(all: Iterable<string>, unsure: ReadonlySet<string>): (foreign: string) => string {
  const isFree = (name: string) => isName(name) && !RESERVED.has(name) && !(DERIVED.includes(name) && unsure.has(name));
  const names = new Map([...all].filter(isFree).map((name) => [name, name]));
  const taken = new Set(names.keys());
  return (foreign) =>
    remember(names, foreign, () => {
      const plain = foreign.replace(/[^\p{L}\p{N}_-]+/gu, "_");
      const stem = isFree(plain) && !DERIVED.includes(plain) ? plain : `my_${plain}`;
      let name = stem;
      for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
      taken.add(name);
      return name;
    });
}

/** Captured markup as plain text, so that it is not minified as HTML where it lands in a script or a stylesheet. */
export const asText = (expression: string): Written => call("RAW", `[${expression}] | join`);

export const slotAt = (landing: Landing): Written => (landing.code ? asText('content ?? ""') : call("SLOT"));

const ASSIGNMENT = /^#!SET\([^)]* = /;
const TAKES_LINE = /^#!(?:SET|IF|WRAP|END)\b/;

/** Text and syntax in turn, starting and ending with text. */
function flatten(written: Written, parts = [""]): string[] {
  if (typeof written === "string") parts[parts.length - 1] += written;
  else if ("code" in written) parts.push(written.code, "");
  else for (const each of written) flatten(each, parts);
  return parts;
}

/** Gives back the white space that a mark alone on its line would take. `isLoose`: any run of it is as good as another. */
function keepLines(parts: string[], isLoose: boolean): Written {
  return parts.map((part, index) => {
    // A `<toc>` would turn the outline on.
    if (index % 2 === 0) return part.split(/<(?=toc[\s/>])/i).map((text, at) => [at ? call("RAW", '"<"') : "", text]);
    const [before = "", after = ""] = [parts[index - 1], parts[index + 1]];
    const indent = before.slice(before.lastIndexOf("\n") + 1);
    const startsLine = /^[ \t]*$/.test(indent) && (index === 1 || before.includes("\n"));
    const endsLine = /^[ \t]*\n/.test(after) || (index === parts.length - 2 && /^[ \t]*$/.test(after));
    if (!TAKES_LINE.test(part) || !startsLine || !endsLine || indent + after === "") return code(part);
    if (indent === "" || (isLoose && before.includes("\n"))) {
      return isLoose && /^[ \t]*\n[ \t]+\S/.test(after) ? code(part) : [code(part), "\n"];
    }
    return ASSIGNMENT.test(part) ? [code(part), `\n${indent}`] : [code(part), NOTHING];
  });
}

export const sourceOf = (written: Written, frontMatter: Table = {}, isLoose = false): string =>
  render(keepLines(flatten(written), isLoose), { frontMatter });

const NEVER = /^(?:\.env.*|\.DS_Store|\.webby|node_modules)$|\.webby-tmp$/;
const PRIVATE = /^[_.]|~$|^#.*#$|\.(?:bak|orig|swp|swo)$|^(?:Thumbs\.db|desktop\.ini)$/i;

/** The targets that publish these files of a folder at the site's root, whatever their names. */
export function targetsFor(folder: string, files: readonly string[], mode?: TargetConfig["mode"]): TargetConfig[] {
  const named = new Set<string>();
  for (const file of files) {
    let path = folder;
    for (const name of file.split("/")) {
      path += `/${name}`;
      if (NEVER.test(name) || (mode !== "copy" && PRIVATE.test(name))) named.add(path);
    }
  }
  const whole = files.length > 0 ? [{ path: folder, output: ".", ...(mode && { mode }) }] : [];
  return [...whole, ...Array.from(named, (path) => ({ path }))];
}

/** One warning for all the files that played no part in the old site. */
export function reportUnused(conversion: Conversion, files: readonly string[]): void {
  const [first, ...others] = files.filter((file) => !nameOf(file).startsWith("."));
  if (first === undefined) return;
  const more = others.length > 10 ? ` and ${others.length - 10} more` : "";
  const hint = others.length > 0 ? `so are ${others.slice(0, 10).join(", ")}${more}` : undefined;
  conversion.warn("this is left out: the old site neither published nor used it", first, hint);
}
