import { isBuiltin } from "node:module";
import { posix } from "node:path";
import enhanced, { type FileSystem, type ResolveRequest } from "enhanced-resolve";
import picomatch from "picomatch";
import { Mistake } from "../../../base/diagnostic.ts";
import { remember } from "../../../base/memo.ts";
import { folderOf, isInPackage, nameOf } from "../../../base/paths.ts";

/** All that bundling sees of the disk. Paths start from the project's root. One outside it throws a `Mistake`. */
export interface ProjectFiles {
  kindOf(path: string): "file" | "folder" | undefined;
  /** The path with symbolic links followed. */
  realPath(path: string): string;
  read(path: string): string;
}

export interface Resolved {
  /** Missing if a package's `browser` field turns the module off. */
  path?: string;
  hasSideEffects: boolean;
  /** The module's package.json has `"type": "module"`. */
  isNodeModule: boolean;
  /** The module's package.json has `exports`. */
  hasExports?: boolean;
}

/** The library wants absolute paths. This root is deep, so that paths to the folders in `allow` can climb from it. */
const ROOT = "/<up>".repeat(16);
const toPath = (absolute: unknown) => posix.relative(ROOT, String(absolute)) || ".";

export const isRelative = (specifier: string): boolean => /^\.\.?(?:\/|$)/.test(specifier);

/** Finds modules as bundlers for browsers do, by `exports`, `imports`, `browser`, `module` and `main`. */
export class Resolver {
  readonly #resolvers = new Map<string, enhanced.Resolver>();
  readonly #manifests = new Map<string, object>();
  /** What the last search was refused, which explains its failure better than "not found". */
  #refusal?: Mistake;
  /** The file name that the last search was for, whose refusal says more than those of the names that it tried first. */
  #wanted = "";

  constructor(private readonly files: ProjectFiles) {}

  /** `conditions` choose among a package's `exports`. Throws a `Mistake` if there is no such module. */
  resolve(specifier: string, from: string, condition: "import" | "require" | "tsconfig"): Resolved {
    const isOwn = (isRelative(specifier) || specifier.startsWith("#")) && !isInPackage(from);
    const resolver = remember(this.#resolvers, `${condition} ${isOwn}`, () => this.#create(condition, isOwn));
    [this.#refusal, this.#wanted] = [undefined, nameOf(specifier)];
    let outcome: [Error | null, ResolveRequest?] = [null];
    resolver.resolve({}, posix.join(ROOT, folderOf(from)), specifier, {}, (error, _, request) => {
      outcome = [error, request];
    });
    const [error, request] = outcome;
    if (!request) throw this.#refusal ?? explain(specifier, error?.message ?? "");
    if (request.path === false) return { hasSideEffects: false, isNodeModule: false };
    const { sideEffects, type, exports } = request.descriptionFileData ?? {};
    // A pattern with no slash matches at any depth.
    const globs = Array.isArray(sideEffects) && sideEffects.map((each) => String(each).replace(/^[^/]*$/, "**/$&"));
    const inPackage = posix.relative(request.descriptionFileRoot ?? ROOT, request.path);
    return {
      // pnpm puts a package's dependencies beside its real folder.
      path: this.files.realPath(toPath(request.path)),
      hasSideEffects: globs ? picomatch.isMatch(inPackage, globs, { dot: true }) : sideEffects !== false,
      isNodeModule: type === "module",
      hasExports: exports !== undefined,
    };
  }

  /** Among the site's own files, JavaScript beside TypeScript is tsc's old output. In a package, it is what was published. */
  #create(condition: string, isOwn: boolean): enhanced.Resolver {
    const inOrder = (typed: string[], plain: string[]) => (isOwn ? [...typed, ...plain] : [...plain, ...typed]);
    const isConfig = condition === "tsconfig";
    const mainFields = condition === "import" ? ["browser", "module", "main"] : ["browser", "main", "module"];
    return enhanced.ResolverFactory.createResolver({
      fileSystem: {
        statSync: (path: string) => this.#stat(toPath(path)),
        readJsonSync: (path: string) => this.#manifest(toPath(path)),
      } as unknown as FileSystem,
      useSyncFileSystemCalls: true,
      symlinks: false,
      pnpApi: null,
      conditionNames: isConfig ? ["require", "node"] : [condition, "browser", "module", "production"],
      mainFields: isConfig ? ["tsconfig"] : mainFields,
      mainFiles: [isConfig ? "tsconfig" : "index"],
      aliasFields: isConfig ? [] : ["browser"],
      extensions: isConfig
        ? [".json"]
        : [...inOrder([".tsx", ".ts"], [".jsx", ".js"]), ".mts", ".mjs", ".cts", ".cjs", ".json"],
      // TypeScript has its authors name the file that it would write.
      extensionAlias: {
        ".js": inOrder([".ts", ".tsx"], [".js"]),
        ".jsx": inOrder([".tsx", ".ts"], [".jsx"]),
        ".mjs": inOrder([".mts"], [".mjs"]),
        ".cjs": inOrder([".cts"], [".cjs"]),
      },
    });
  }

  #stat(path: string) {
    const kind = this.#kindOf(path);
    if (!kind) throw notFound;
    return { isFile: () => kind === "file", isDirectory: () => kind === "folder" };
  }

  #kindOf(path: string): ReturnType<ProjectFiles["kindOf"]> {
    try {
      return this.files.kindOf(path);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      if (nameOf(path) === this.#wanted && /\.\w+$/.test(path)) this.#refusal = error;
      // Every search passes through the folders above the project.
      if (!/^\.\.\/(?:.*\/)?(?:node_modules|package\.json)$/.test(path)) this.#refusal ??= error;
      return undefined;
    }
  }

  #manifest(path: string): object {
    if (this.#kindOf(path) !== "file") throw notFound;
    return remember(this.#manifests, path, () => {
      try {
        return JSON.parse(this.files.read(path));
      } catch (error) {
        this.#refusal = new Mistake(`cannot read ${path}: ${(error as Error).message}`);
        throw error;
      }
    });
  }
}

const notFound = Object.assign(new Error("not found"), { code: "ENOENT" });

function explain(specifier: string, reason: string): Mistake {
  const name = /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0];
  const message = `cannot find the module "${specifier}"`;
  if (isRelative(specifier)) return new Mistake(message);
  if (isBuiltin(specifier)) return new Mistake(`"${specifier}" is a part of Node, which browsers do not have`);
  if (specifier.startsWith("#")) return new Mistake(message, { hint: "see the imports in package.json" });
  if (/export/i.test(reason.replace(specifier, ""))) {
    return new Mistake(message, { hint: `the exports in ${name}'s package.json offer browsers no such file` });
  }
  return new Mistake(message, { hint: `is ${name} installed in the project's node_modules, with that file?` });
}
