import { buffer } from "node:stream/consumers";
import { fail, isError } from "../../base/diagnostic.ts";
import { compileFile } from "../build/compile-file.ts";
import type { RunCommand } from "./arguments.ts";
import { variableOptions } from "./options.ts";
import { print, printDiagnostics } from "./print.ts";

export const run: RunCommand = async (args) => {
  const [file = ""] = args.words;
  const filetype = args.flags.filetype as string | undefined;
  if (file === "-" && !filetype) throw fail("standard input has no ending to tell its type", "add --filetype TYPE", 2);
  const contents = file === "-" ? await buffer(process.stdin) : undefined;
  const { root, text, diagnostics } = await compileFile(contents ? "stdin" : file, {
    ...variableOptions(args),
    filetype,
    contents,
  });
  printDiagnostics(diagnostics, root, args.flags.verbose === true);
  if (diagnostics.some(isError)) return 1;
  print(text);
  return 0;
};
