import { Script } from "node:vm";
import { scanScript } from "../../markup/js-tokens.ts";
import { isLicence } from "../../minify/kept-comments.ts";

/** The comments that the minifier would keep. esbuild knows fewer kinds, and drops them with the code that they precede. */
export function licencesIn(code: string): string[] {
  if (!/\/[/*]\**!/.test(code) && !isLicence(code)) return [];
  return [...scanScript(code)].flatMap(({ opener, start, end }) => {
    const comment = opener + code.slice(start, end) + (opener === "/*" ? "*/" : "");
    return (opener === "/*" || opener === "//") && isLicence(comment) ? comment : [];
  });
}

/** Whether it has no `import`, `export`, `import.meta` or top-level `await`. The code is only parsed, and never run. */
function isClassic(code: string): boolean {
  try {
    // In a static block, `await (x)` cannot pass for a call.
    new Script(`(class{static{${code}\n}})`);
    return true;
  } catch {
    return false;
  }
}

/** A module in a function of its own, if it can do with one. It then also runs as a classic script, and makes no globals. */
export const enclosed = (code: string): string =>
  code.trim() !== "" && isClassic(code) ? `(() => {\n"use strict";\n${code}})();\n` : code;
