import { encodingNamed } from "../../base/decode.ts";
import { fail } from "../../base/diagnostic.ts";
import { importProject } from "../import/index.ts";
import type { RunCommand } from "./arguments.ts";
import { parseData } from "./options.ts";
import { counted, forShell, printDiagnostics, tell } from "./print.ts";

export const run: RunCommand = async ({ words: [tool = "", source = ""], flags }) => {
  const { to, data, style, encoding, prefix, permalink, uploads } = flags as Record<string, string | undefined>;
  const { entry = [], ext = [] } = flags as Record<string, string[] | undefined>;
  if (!to) throw fail("webby import needs a folder for the new project", "add --to DIR", 2);
  if (encoding && !encodingNamed(encoding)) throw fail(`no encoding is named ${encoding}`, "try windows-1252", 2);
  // Only to refuse bad JSON early: the importer needs the numbers as they were typed.
  if (data) parseData(data);
  const options = { source, entry, ext, data, style, encoding, prefix, permalink, uploads };
  const { root, counts, byHand, diagnostics } = await importProject(tool, to, options);
  printDiagnostics(diagnostics, root, true);
  const converted = [...counts].filter(([, count]) => count > 0).map(([noun, count]) => counted(count, noun));
  const warnings = diagnostics.length > 0 ? `, with ${counted(diagnostics.length, "warning")}` : "";
  tell(`Converted ${converted.join(", ") || "nothing"} into ${to}${warnings}.\n`);
  if (byHand.length > 0) tell(`\nLeft to do by hand, with the places in ${source}:\n`);
  for (const [task, places] of byHand) tell(`- ${task}\n  ${places}\n`);
  tell(`${byHand.length > 0 ? "\n" : ""}Next, run:\n`);
  tell(`  cd ${forShell(to)}\n  webby serve   # to look at it\n  webby         # to build it into webby/\n`);
  return 0;
};
