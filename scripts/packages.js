// What the bundles hold of other packages, and what they leave in node_modules.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Licence texts that a package's authors keep in their repository, but leave out of the package. */
const LICENSES = fileURLToPath(new URL("licenses", import.meta.url));

const read = (path) => readFileSync(path, "utf8");
const filesAt = (path) => (statSync(path).isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path]);
const folderOf = (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0];
const nameOf = (folder) => folder.replace(/^.*node_modules\//, "");

/** A file may have a licence of its own, in a comment that is marked to be kept. */
const legalComments = (file) =>
  read(file).match(/(?<=^[ \t]*)\/\*(?:!|(?:(?!\*\/)[\s\S])*@(?:license|preserve))[\s\S]*?\*\//gm) ?? [];

function noticeOf(folder, files) {
  const { name, version, license } = JSON.parse(read(join(folder, "package.json")));
  if (/GPL/.test(license)) throw new Error(`${name} is under ${license}, and must not be bundled`);
  const named = (pattern) =>
    readdirSync(folder).flatMap((each) => (pattern.test(each) ? filesAt(join(folder, each)) : []));
  const kept = join(LICENSES, `${name}.txt`);
  const licenses = [...named(/^(?:licen[sc]e|copying)/i), kept].filter((path) => existsSync(path));
  if (licenses.length === 0) throw new Error(`${name} is bundled, but has no licence text: put it in ${kept}`);
  const texts = new Set([...[...licenses, ...named(/^notice/i)].map(read), ...files.flatMap(legalComments)]);
  return [`${name} ${version}`, ...texts].map((text) => text.trim()).join("\n\n");
}

export function notices(files) {
  const all = [...files].filter((file) => folderOf(file) && existsSync(file));
  const folders = [...new Set(all.map(folderOf))].sort();
  const each = folders.map((folder) =>
    noticeOf(
      folder,
      all.filter((file) => folderOf(file) === folder),
    ),
  );
  return `The bundles hold code from these packages.\n\n${each.join("\n\n----\n\n")}\n`;
}

/** These packages, and those that they depend on and that can be upgraded apart from them. */
export function withDependencies(direct) {
  const { packages } = JSON.parse(read("package-lock.json"));
  const names = new Set(direct);
  // A dependency on one exact version changes only with its parent. Optional ones, for native code, are all like that.
  const free = new Set(names);
  for (const name of names) {
    for (const [folder, { dependencies = {} }] of Object.entries(packages)) {
      for (const [each, range] of nameOf(folder) === name ? Object.entries(dependencies) : []) {
        names.add(each);
        if (!/^\d+\.\d+\.\d+$/.test(range)) free.add(each);
      }
    }
  }
  return [...free].filter((name) => !name.startsWith("@types/")).sort();
}
