import { posix } from "node:path";
import { type Filter, textInput } from "./filter.ts";

export function stemOf(path: string): string {
  const { dir, name } = posix.parse(path);
  const folder = posix.basename(dir).replace(/^\.+$/, "");
  return (name === "index" && folder ? folder : name).replace(/^\d{4}-\d\d-\d\d[-_. ](?=.)/, "");
}

export const pathFilters: Record<string, Filter> = {
  folder: { args: [], apply: async (input, _, context) => posix.dirname(await textInput(input, "folder", context)) },
  stem: { args: [], apply: async (input, _, context) => stemOf(await textInput(input, "stem", context)) },
};
