import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Place } from "../../base/diagnostic.ts";
import { digest } from "../../base/hash.ts";
import { relativePath } from "../../base/paths.ts";
import { quietly } from "../../base/quietly.ts";
import type { OwnCode } from "../../engine/job.ts";
import { importsOf } from "./imports.ts";

/** Node's own `import.meta.resolve`, with a parent. */
export type Resolve = (specifier: string, parent: string) => string;

/** One plugin's main file, and what was learned by reading the files that it imports. */
export interface MainModule {
  /** Missing for a package that cannot be found. */
  file?: string;
  isIncomplete: boolean;
  syntaxError?: Place;
}

export const isPath = (specifier: string): boolean => /^\.\.?(?:[/\\]|$)/.test(specifier) || isAbsolute(specifier);

const isInstalled = (file: string) => file.includes(`${sep}node_modules${sep}`);

const packageOf = (specifier: string) => /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0] as string;

/** The `package.json` that Node would find for a package, from inside this folder. */
function manifestOf(name: string, folder: string): string | undefined {
  const manifest = join(folder, "node_modules", name, "package.json");
  return existsSync(manifest) ? manifest : dirname(folder) === folder ? undefined : manifestOf(name, dirname(folder));
}

/**
 * Finds the code of a project's plugins without running it. A library counts by its version and its main file.
 * A file that cannot be read is passed over: loading the plugin reports it, if the plugin does need it.
 */
export class Modules {
  readonly #hashes = new Map<string, string>();
  readonly #watched = new Set<string>();

  constructor(
    private readonly root: string,
    private readonly resolveImport: Resolve,
  ) {
    // Its `type` and `imports` say how the project's modules are read.
    this.#read(join(root, "package.json"));
  }

  get sources(): OwnCode {
    const hashes = [...this.#hashes].map(([file, hash]) => `${relativePath(this.root, file)} ${hash}`);
    return { hash: digest(hashes.join("\n")), inputs: [...this.#watched].map((file) => relativePath(this.root, file)) };
  }

  /** Follows a name from the config. */
  add(name: string): MainModule {
    const entry: MainModule = { isIncomplete: false };
    const specifier = isPath(name) ? pathToFileURL(resolve(this.root, name.replaceAll("\\", "/"))).href : name;
    entry.file = this.#follow(specifier, false, join(this.root, "package.json"), entry, new Set());
    return entry;
  }

  #follow(
    specifier: string,
    isRequired: boolean,
    from: string,
    entry: MainModule,
    seen: Set<string>,
  ): string | undefined {
    if (isBuiltin(specifier)) return undefined;
    const parent = pathToFileURL(from).href;
    const isBare = !isPath(specifier) && !/^(?:#|\w+:)/.test(specifier);
    // As written, it may be a link to the file, or a file that is yet to be made.
    const written = isBare ? undefined : quietly(() => fileURLToPath(new URL(specifier, parent)));
    if (written) this.#watched.add(written);
    if (isBare) {
      const manifest = manifestOf(packageOf(specifier), dirname(from));
      this.#watched.add(manifest ?? join(this.root, "node_modules", packageOf(specifier), "package.json"));
      if (manifest) this.#addPackage(manifest);
    }
    const file = quietly(() =>
      isRequired ? createRequire(from).resolve(specifier) : fileURLToPath(this.resolveImport(specifier, parent)),
    );
    if (!file && written && isRequired) this.#watched.add(`${written}.js`).add(`${written}.json`);
    if (!file || seen.has(file)) return file;
    seen.add(file);
    const code = this.#read(file);
    if (code === undefined || /\.(?:json|node|wasm)$/.test(file)) return file;
    // The plugin's own files are read even if it is installed, since someone may be trying a change to one.
    const isMain = seen.size === 1;
    if (isBare && isInstalled(file) && !isMain) return file;

    const { found, isIncomplete, syntaxError } = importsOf(code);
    entry.isIncomplete ||= isIncomplete && !isInstalled(file);
    entry.syntaxError ??= syntaxError && { path: relativePath(this.root, file), ...syntaxError };
    for (const each of found) this.#follow(each.specifier, each.isRequired, file, entry, seen);
    return file;
  }

  /** A package, and all that it depends on. */
  #addPackage(link: string): void {
    const manifest = realpathSync(link);
    if (this.#hashes.has(manifest)) return;
    const text = quietly(() => readFileSync(manifest, "utf8")) ?? "";
    this.#hashes.set(manifest, digest(text));
    const { dependencies, optionalDependencies, peerDependencies } = quietly(() => JSON.parse(text)) ?? {};
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
      const inner = manifestOf(name, dirname(manifest));
      if (inner) this.#addPackage(inner);
    }
  }

  #read(file: string): string | undefined {
    const bytes = quietly(() => readFileSync(file));
    this.#watched.add(file);
    this.#hashes.set(file, bytes ? digest(bytes) : "");
    return bytes?.toString();
  }
}
