import { parse } from "smol-toml";
import type { Config } from "../../config/schema.ts";
import { copyStarter } from "../new/starters.ts";

/** The blog starter, which stands in for a theme: its settings, and its other files by path. */
export function blogStarter(): { config: Config; files: Map<string, Buffer> } {
  const files = new Map<string, Buffer>();
  copyStarter("blog", (path, content) => files.set(path, content));
  const config = parse(String(files.get("site.toml"))) as unknown as Config;
  files.delete("site.toml");
  return { config, files };
}
