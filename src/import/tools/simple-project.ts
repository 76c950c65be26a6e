import type { Config } from "../../config/schema.ts";
import { remember } from "../../source/memo.ts";
import { isName } from "../syntax.ts";

export type Targets = NonNullable<Config["target"]>;

/** The front-matter keys that steer a build. */
export const STEERING = "layout output draft filter each outline filename directory extension created_at".split(" ");

/** Gives each foreign name one that an expression can spell, that means nothing to webby, and that no other has. */
export function renamer(names: Iterable<string>, reserved: readonly string[]): (name: string) => string {
  const taken = new Set(names);
  const given = new Map<string, string>();
  const isFree = (name: string) => isName(name) && name !== "__proto__" && !reserved.includes(name);
  return (name) =>
    remember(given, name, () => {
      if (isFree(name)) return name;
      const plain = name.replace(/^-+/, "").replace(/[^\p{L}\p{N}_-]+/gu, "_");
      let fresh = isFree(plain) ? plain : `my_${plain}`;
      while (taken.has(fresh)) fresh += "_";
      taken.add(fresh);
      return fresh;
    });
}

const NEVER_COPIED = /^(?:\.env.*|\.DS_Store|\.webby|node_modules)$|\.webby-tmp$/;
const NEVER_COMPILED = /^[_.]|~$|^#.*#$|\.(?:bak|orig|sw[po]|webby-tmp)$|^(?:node_modules|Thumbs\.db|desktop\.ini)$/i;

/** Publishes a folder at the site's root, naming whatever webby would otherwise leave out of it. */
export function targetsFor(folder: string, files: readonly string[], mode?: "copy" | "compile"): Targets {
  const named = new Set<string>();
  for (const names of files.map((file) => file.split("/"))) {
    for (const [index, name] of names.entries()) {
      if ((mode === "copy" ? NEVER_COPIED : NEVER_COMPILED).test(name)) named.add(names.slice(0, index + 1).join("/"));
    }
  }
  const inner = Array.from(named, (path) => ({ path: `${folder}/${path}` }));
  return files.length > 0 ? [{ path: folder, output: ".", ...(mode && { mode }) }, ...inner] : [];
}
