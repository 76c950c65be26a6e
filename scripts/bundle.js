// Builds dist/: the bundles, the launchers that load them, V8's compiled code for them, and the type declarations.
//   node scripts/bundle.js [--no-types] [--readable]
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices, withDependencies } from "./packages.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// What `dependencies` lists loads from node_modules: native code, WebAssembly, the browser data, and saxes, whose
// package has no licence text to pass on. Every other library is bundled, and belongs in `devDependencies`.
const external = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies);

const grammars = readdirSync("node_modules/highlight.js/lib/languages")
  .filter((file) => !file.endsWith(".js.js"))
  .map((file) => `highlight.js/lib/languages/${basename(file, ".js")}`);

// Each of these has a bundle of its own, because a start pays for every byte that it loads.
const apart = [
  "@exodus/bytes/encoding.js",
  "@exodus/bytes/multi-byte.js",
  "@exodus/bytes/single-byte.js",
  "@zone-eu/mailsplit",
  "acorn",
  "any-ascii",
  "csv-parse/sync",
  "enhanced-resolve",
  "entities/decode",
  "feed",
  "highlight.js/lib/core",
  ...grammars,
  "html-minifier-terser",
  "imapflow",
  "js-yaml",
  "jsonc-parser",
  "katex",
  "liquidjs",
  "marked",
  "mime",
  "mysql2/promise",
  "parse5",
  "picomatch",
  "postal-mime",
  "sass",
  "terser",
  "textile-js",
  // This is an ES module, which require() cannot always load. Its native code stays in node_modules and must match,
  // so `dependencies` names one exact version.
  "satteri",
];

// What these libraries import for options that webby never sets, and what stands in for it.
const unused = {
  "html-minifier-terser": {
    "clean-css": "export default null",
    relateurl: "export default null",
    terser: "export const minify = null",
    entities: "export const decodeHTML = null, decodeHTMLStrict = null",
  },
  "enhanced-resolve": { "graceful-fs": "module.exports = {}" },
  imapflow: { pino: "export default null", socks: "export const SocksClient = null" },
  terser: {
    acorn: "export const parse = null",
    "../tools/domprops.js": "export const domprops = []",
    "@jridgewell/source-map": "export const SourceMapConsumer = null, SourceMapGenerator = null",
  },
};

const withoutUnused = {
  name: "unused",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /./ }, ({ path, importer }) => {
      const contents = unused[/.*node_modules.([^/\\]+)/.exec(importer)?.[1]]?.[path];
      return contents && { path, namespace: "unused", pluginData: contents };
    });
    onLoad({ filter: /./, namespace: "unused" }, ({ pluginData }) => ({ contents: pluginData }));
  },
};

// The importers have a bundle of their own, which holds copies of the modules that they share with the rest. Errors are
// told apart by `instanceof`, so their classes are not copied.
const borrowed = {
  webby: [/\/import\/index\.ts$/, 'module.exports = require("importers")'],
  importers: [/\/diagnostic\.ts$/, 'module.exports = require("webby").diagnostic'],
};

const borrowing = ([filter, contents]) => ({
  name: "borrowed",
  setup({ onResolve, onLoad }) {
    onResolve({ filter }, () => ({ path: "borrowed", namespace: "borrowed" }));
    onLoad({ filter: /./, namespace: "borrowed" }, () => ({ contents }));
  },
});

const bundled = new Set();

async function bundle(name, contents, leftOut) {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    absWorkingDir: process.cwd(),
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    minify: !process.argv.includes("--readable"),
    lineLimit: 200,
    legalComments: "none",
    // Code that V8 restores from its cache cannot use import().
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "__url" },
    banner: { js: "(function (module, exports, require, __url) {" },
    footer: { js: "})" },
    external: leftOut,
    // Its CommonJS build hides its imports from a bundler.
    alias: name === "jsonc-parser" ? { [name]: `${name}/lib/esm/main.js` } : {},
    plugins: [withoutUnused, ...(name in borrowed ? [borrowing(borrowed[name])] : [])],
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  // As ASCII it loads with no decoding, in half the memory. esbuild leaves regular expressions as they are.
  const code = outputFiles[0].text.replace(
    /[\u0080-\uffff]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(`dist/bundles/${name.replaceAll("/", "-")}.js`, code);
  for (const path of Object.keys(metafile.inputs)) bundled.add(path);
  return code;
}

const bundleLibrary = (name) =>
  bundle(
    name,
    // To an importer, a CommonJS module as a whole is the default export. Sass warns whoever uses its own.
    name === "sass"
      ? 'module.exports = require("sass")'
      : `import * as all from "${name}"; const { default: main = all } = { ...all }; module.exports = main`,
    // parse5 shares these tables with webby, because unpacking them takes milliseconds.
    name === "parse5" ? ["entities/decode"] : [],
  );

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist/bundles", { recursive: true });
const codes = await Promise.all([
  bundle("webby", 'export * from "./src/bundle.ts"', [...external, ...apart, "importers"]),
  bundle("importers", 'export * from "./src/commands/import/index.ts"', [...external, ...apart, "webby"]),
  ...apart.map(bundleLibrary),
]);
cpSync("scripts/launchers", "dist", { recursive: true });
const hash = createHash("sha1").update(codes.join("")).digest("hex");
writeFileSync("dist/edition", [hash, ...withDependencies(external)].join("\n"));
writeFileSync("dist/NOTICES.txt", notices([...bundled].sort()));

execFileSync(process.execPath, ["scripts/warm-up.cjs"], { stdio: "inherit" });
if (!process.argv.includes("--no-types")) {
  const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [join(typescript, "bin/tsc"), "--noCheck"], { stdio: "inherit" });
}
