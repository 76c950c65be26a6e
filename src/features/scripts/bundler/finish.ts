import { type Metafile, transform } from "esbuild";
import { isLicence } from "../../../languages/minify/kept-comments.ts";
import { scanScript } from "../../../markup/js-tokens.ts";

/** The comments that the minifier would keep. esbuild knows fewer kinds, and drops them with the code that they precede. */
export function licencesIn(code: string): string[] {
  if (!/\/[/*]\**!/.test(code) && !isLicence(code)) return [];
  return [...scanScript(code)].flatMap(({ opener, start, end }) => {
    const comment = opener + code.slice(start, end) + (opener === "/*" ? "*/" : "");
    return (opener === "/*" || opener === "//") && isLicence(comment) ? comment : [];
  });
}

export type BundleOutput = Metafile["outputs"][string];

/** Whether a bundle has no `import`, `export`, `import.meta` or top-level `await`. */
async function isClassic(code: string, { imports, exports }: BundleOutput): Promise<boolean> {
  if (exports.length > 0 || imports.some(({ kind }) => kind === "import-statement")) return false;
  if (!/\bawait\b|\bimport\.meta\b/.test(code)) return true;
  const options = { format: "iife", define: { "import.meta": "$webbyMeta$" }, logLevel: "silent" } as const;
  // esbuild refuses a top-level `await` in a function.
  return transform(code, options).then(
    (result) => !result.code.includes("$webbyMeta$"),
    () => false,
  );
}

/** A module in a function of its own, if it can do with one. It then also runs as a classic script, and makes no globals. */
export const enclosed = async (code: string, output: BundleOutput): Promise<string> =>
  code.trim() !== "" && (await isClassic(code, output)) ? `(() => {\n"use strict";\n${code}})();\n` : code;
