// Builds dist/: the bundles, the launchers that load them, V8's compiled code for them, and the type declarations.
//   node scripts/bundle.js [--no-types] [--readable]
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices, unbundled } from "./packages.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// These are large and few sites need them, or they hold native code. They load from node_modules when needed.
const external =
  "esbuild lightningcss browserslist sass highlight.js katex textile-js imapflow @zone-eu/mailsplit postal-mime mysql2 saxes jsonc-parser js-yaml picomatch sharp subset-font fontverter csv-parse".split(
    " ",
  );

// Each of these has a bundle of its own, because a start pays for every byte that it loads.
const apart = [
  "entities/decode",
  "marked",
  "satteri",
  "terser",
  "acorn",
  "parse5",
  "html-minifier-terser",
  "feed",
  "mime",
  "any-ascii",
  "enhanced-resolve",
  // It cannot be loaded by require(). Its program stays in node_modules, so package.json names one exact version.
  "pagefind",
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

/** What each file in the bundles imports. */
const bundled = new Map();
const edition = createHash("sha1");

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
    plugins: [withoutUnused],
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  // As ASCII it loads with no decoding, in half the memory. esbuild leaves regular expressions as they are.
  const code = outputFiles[0].text.replace(
    /[\u0080-\uffff]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(`dist/bundles/${name.replace("/", "-")}.js`, code);
  edition.update(code);
  for (const [path, { imports }] of Object.entries(metafile.inputs)) bundled.set(path, imports);
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist/bundles", { recursive: true });
await bundle("webby", 'export * from "./src/bundle.ts"', [...external, ...apart]);
for (const name of apart) {
  // To an importer, a CommonJS module as a whole is the default export.
  await bundle(
    name,
    `import * as all from "${name}"; const { default: main = all } = { ...all }; module.exports = main`,
    // parse5 shares these tables with webby, because unpacking them takes milliseconds.
    name === "parse5" ? ["entities/decode"] : [],
  );
}
cpSync("scripts/launchers", "dist", { recursive: true });
writeFileSync("dist/edition", [edition.digest("hex"), ...unbundled(bundled, external)].join("\n"));
writeFileSync("dist/NOTICES.txt", notices(bundled.keys()));

execFileSync(process.execPath, ["scripts/warm-up.cjs"], { stdio: "inherit" });
if (!process.argv.includes("--no-types")) {
  const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [join(typescript, "bin/tsc"), "--noCheck"], { stdio: "inherit" });
}
