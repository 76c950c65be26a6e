import { build, type Loader, type Message, type OnResolveArgs, type OnResolveResult, transform } from "esbuild";
import { Mistake } from "../../../base/diagnostic.ts";
import { remember } from "../../../base/memo.ts";
import { endingOf, folderOf, isInPackage } from "../../../base/paths.ts";
import { FileError } from "../../../base/text-error.ts";
import { environmentReads } from "./environment.ts";
import { type BundleOutput, enclosed, licencesIn } from "./finish.ts";
import { isRelative, type ProjectFiles, type Resolved, Resolver } from "./resolve.ts";
import { aliasesOf, type Tsconfig, tsconfigFor } from "./tsconfig.ts";
import { type Bundled, type EntryPoint, INLINE, type Remark, staysImport } from "./types.ts";

// esbuild itself reads the disk only for modules in its own namespace, or that are given a folder.
const [NAMESPACE, TEXT] = ["project", "text"];
const [START, EMPTY] = ["<start>", "<empty>"];

const loaders: Record<string, Loader> = {
  ...{ js: "js", mjs: "js", cjs: "js", jsx: "jsx", json: "json" },
  ...{ ts: "ts", mts: "ts", cts: "ts", tsx: "tsx" },
};

// No browser has decorators yet, and many lack `using`. All other syntax stays as it was written.
const common = { supported: { decorators: false, using: false }, legalComments: "none", logLevel: "silent" } as const;

const production = { "process.env.NODE_ENV": '"production"' };

/** A package must do without the environment's other variables, but the site's author can be told how to get them. */
const environmentErrors = (file: string, code: string): Remark[] =>
  environmentReads(isInPackage(file) || endingOf(file) === "json" ? "" : code)
    .filter(({ text }) => !/^process.*\bNODE_ENV$/.test(text))
    .map(({ text, name, offset }) => ({
      message: `a browser has no ${text}`,
      hint: `to publish its value from the build, write "#!VAR(env.${name || "NAME"})"`,
      file,
      offset,
    }));

function refuseOtherFiles(path: string, specifier: string): void {
  if (Object.hasOwn(loaders, endingOf(path))) return;
  if (/^(?:css|s[ac]ss|less)$/.test(endingOf(path))) {
    const hint = `add it to the page with #!USE(/${path}) and #!BUNDLE(css), or link to #!ASSET(/${path})`;
    throw new Mistake(`a script cannot import the stylesheet "${specifier}"`, { hint });
  }
  throw new Mistake(`"${specifier}" is neither a script nor JSON`, { hint: `for its URL, write "#!ASSET(/${path})"` });
}

class BundleAttempt {
  /** The modules, by the names that esbuild knows them under. */
  readonly #modules = new Map<string, { path: string; text?: string }>();
  /** Why a module could not be found or read, by the words of esbuild's message. */
  readonly #reasons = new Map<string, Mistake>();
  readonly #resolver: Resolver;
  readonly #tsconfigs = new Map<string, Tsconfig>();
  /** The files that `require` found, and the `main` files of the packages whose `module` file was imported. */
  readonly #required = new Set<string>();
  readonly #passedOver = new Set<string>();
  readonly #name: string;

  constructor(
    private readonly entry: EntryPoint,
    private readonly files: ProjectFiles,
    private readonly read: (path: string) => string,
    /** The `main` files that serve imports too. */
    private readonly shared: readonly string[],
  ) {
    this.#resolver = new Resolver(files);
    this.#name = entry.isInline ? INLINE : entry.path;
    this.#modules.set(this.#name, { path: this.#name, text: entry.text });
  }

  /** The `main` files of the packages that it holds twice, once as imported and once as required. */
  get doubled(): string[] {
    return [...this.#passedOver].filter((path) => this.#required.has(path));
  }

  #tsconfigFor(path: string): Tsconfig {
    return remember(this.#tsconfigs, folderOf(path), () => tsconfigFor(path, this.files, this.#resolver));
  }

  async run(): Promise<Bundled> {
    const tsconfigRaw = JSON.stringify({ compilerOptions: this.#tsconfigFor(this.entry.path).compilerOptions });
    const options = { ...common, tsconfigRaw };
    const { outputFiles, metafile, warnings } = await build({
      ...options,
      entryPoints: [START],
      bundle: true,
      format: "esm",
      define: { ...production, "process.env": JSON.stringify({ NODE_ENV: "production" }) },
      logOverride: { "import-is-undefined": "warning" },
      metafile: true,
      write: false,
      plugins: [
        {
          name: "webby",
          setup: ({ onResolve, onLoad }) => {
            onResolve({ filter: /^/ }, (args) => this.#resolve(args));
            onLoad({ filter: /^/, namespace: NAMESPACE }, ({ path }) => this.#load(path));
            onLoad({ filter: /^/, namespace: TEXT }, ({ path }) => ({
              contents: this.files.read(path),
              loader: "text",
            }));
          },
        },
      ],
    });
    const { format, imports = [] } = metafile.inputs[`${NAMESPACE}:${this.#name}`] ?? {};
    const isModule = format === "esm" || this.entry.isInline || imports.some(({ external }) => !external);
    // Bundling would drop the functions that only the page calls.
    const code = isModule
      ? await enclosed(outputFiles[0]?.text ?? "", Object.values(metafile.outputs)[0] as BundleOutput)
      : (await transform(this.entry.text, { ...options, define: production, loader: this.#loaderOf(this.#name) })).code;
    // Modules load in no fixed order.
    const modules = [...this.#modules.keys()].sort().flatMap((name) => this.#modules.get(name) ?? []);
    const licences = [...new Set(modules.flatMap(({ text = "" }) => licencesIn(text)))]
      .map((comment) => `${comment}\n`)
      .join("");
    return {
      code: licences + code.replace(/^#!.*\n/, ""),
      isModule: Boolean(isModule),
      errors: modules.flatMap(({ path, text = "" }) => environmentErrors(path, text)),
      warnings: this.remarksOf(warnings).filter(({ file }) => !isInPackage(file)),
    };
  }

  /** Resolves an import. Nothing for a module that is not there, as esbuild lets that pass in a `try`. */
  #resolve({ path: specifier, importer, kind, with: attributes }: OnResolveArgs): OnResolveResult | undefined {
    const { path, isImportable, importers, placeholder } = this.entry;
    if (kind === "entry-point") return { path: isImportable ? this.#name : START, namespace: NAMESPACE };
    if (importer === START) return { path: this.#name, namespace: NAMESPACE };
    if (staysImport(specifier, placeholder)) return { path: specifier, external: true };
    const own = Object.hasOwn(importers, specifier) ? importers[specifier] : path;
    const from = (importer === this.#name ? own : this.#modules.get(importer)?.path) ?? path;
    try {
      const found = this.#findOnce(specifier, from, kind.startsWith("require"));
      if (found.path === undefined) return { path: EMPTY, namespace: NAMESPACE };
      if (attributes.type === "text") return { path: found.path, namespace: TEXT };
      refuseOtherFiles(found.path, specifier);
      // esbuild tells by the ending which modules expect Node's rule for the default export of CommonJS.
      const name = found.isNodeModule && isInPackage(found.path) ? found.path.replace(/\.js$/, "$&.mjs") : found.path;
      remember(this.#modules, name, () => ({ path: found.path as string }));
      return { path: name, namespace: NAMESPACE, sideEffects: found.hasSideEffects || !isInPackage(found.path) };
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.#reasons.set(`${importer} Could not resolve ${JSON.stringify(specifier)}`, error);
      return undefined;
    }
  }

  /** As in esbuild, a package's `main` file serves everyone if anyone requires it, so that its state is not held twice. */
  #findOnce(specifier: string, from: string, isRequired: boolean): Resolved {
    const found = this.#find(specifier, from, isRequired ? "require" : "import");
    if (isRequired && found.path) this.#required.add(found.path);
    if (isRequired || found.hasExports || !isInPackage(found.path ?? "")) return found;
    const main = this.#find(specifier, from, "require");
    if (!main.path || main.path === found.path) return found;
    if (this.shared.includes(main.path)) return main;
    this.#passedOver.add(main.path);
    return found;
  }

  #find(specifier: string, from: string, condition: "import" | "require"): Resolved {
    const mayBeAlias = !isRelative(specifier) && !isInPackage(from);
    for (const path of mayBeAlias ? aliasesOf(specifier, this.#tsconfigFor(from)) : []) {
      try {
        return this.#resolver.resolve(`./${path}`, "tsconfig.json", condition);
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
      }
    }
    return this.#resolver.resolve(specifier, from, condition);
  }

  #load(name: string) {
    const module = this.#modules.get(name);
    if (!module) return { contents: name === START ? 'import "entry"' : "module.exports = {}" };
    module.text ??= this.read(module.path);
    return { contents: module.text, loader: this.#loaderOf(name) };
  }

  #loaderOf(name: string): Loader {
    const loader = loaders[endingOf(name)] ?? "js";
    if (loader !== "js" || name !== this.#name) return loader;
    return this.entry.type === "typescript" ? "ts" : this.entry.type === "jsx" ? "jsx" : loader;
  }

  remarksOf(messages: Message[]): Remark[] {
    return messages.map(({ text, location, notes, detail }) => {
      if (detail instanceof FileError) return { ...detail, message: detail.message };
      if (detail instanceof Error && !(detail instanceof Mistake)) throw detail;
      const name = location?.file.replace(`${NAMESPACE}:`, "") ?? "";
      const { path: file = this.#name, text: code = "" } = this.#modules.get(name) ?? {};
      const offset = location && code ? offsetOf(code, location.line, location.column) : 0;
      const reason: Mistake | undefined = detail instanceof Mistake ? detail : this.#reasons.get(`${name} ${text}`);
      if (reason) return { message: reason.message, hint: reason.details.hint, file, offset };
      if (/^Could not resolve (?:import|require)\(/.test(text)) {
        const hint = "write each import out, or start its path with / to leave it to the browser";
        return { message: "an import whose path is computed cannot be bundled", hint, file, offset };
      }
      const plain = (words: string) => words.replaceAll(`${NAMESPACE}:`, "").replaceAll(".js.mjs", ".js");
      // Other notes name esbuild's options, or point at a second place.
      const hint = notes.find((note) => note.text.startsWith("Did you mean"))?.text;
      return { message: plain(text), hint, file, offset };
    });
  }
}

/** esbuild counts a column in bytes. */
function offsetOf(text: string, line: number, column: number): number {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|[\n\u2028\u2029]/g), (end) => end.index + end[0].length)];
  const start = starts[line - 1] ?? 0;
  return start + Buffer.from(text.slice(start, start + column)).toString("utf8", 0, column).length;
}

/** Strips a script's types and bundles its imports. `read` gives a module's code. */
export async function bundle(entry: EntryPoint, files: ProjectFiles, read: (path: string) => string): Promise<Bundled> {
  const failed = (errors: Remark[]) => ({ code: "", isModule: false, errors, warnings: [] });
  for (const shared: string[] = []; ; ) {
    const attempt = new BundleAttempt(entry, files, read, shared);
    const result = await attempt.run().catch((error) => {
      if (error instanceof FileError) return failed([{ ...error, message: error.message }]);
      if (!(error instanceof Error && "errors" in error)) throw error;
      return failed(attempt.remarksOf(error.errors as Message[]));
    });
    if (attempt.doubled.length === 0) return result;
    shared.push(...attempt.doubled);
  }
}
