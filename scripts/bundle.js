// Builds dist/: one bundle, the launchers that load it, V8's compiled code for it, and the type declarations.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// These are large and few sites need them, or they hold native code. They are loaded from node_modules when needed.
const external = [
  "lightningcss",
  "browserslist",
  "sass",
  "highlight.js",
  "katex",
  "textile-js",
  "imapflow",
  "postal-mime",
  "mysql2",
  "saxes",
  "jsonc-parser",
];

const plugin = {
  name: "webby",
  setup({ onResolve, onLoad }) {
    // webby never uses html-minifier-terser's own ways to minify CSS, scripts and URLs.
    onResolve({ filter: /^(clean-css|relateurl|terser)$/ }, ({ path, importer }) =>
      importer.includes("html-minifier-terser") ? { path, namespace: "unused" } : undefined,
    );
    onLoad({ filter: /./, namespace: "unused" }, () => ({
      contents: "export default null; export const minify = null",
    }));
  },
};

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
const { metafile } = await build({
  entryPoints: ["src/bundle.ts"],
  outfile: "dist/webby.cjs",
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: "none",
  // Code that V8 restores from its cache cannot use import().
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "__url" },
  external,
  alias: { acorn: "./node_modules/acorn/dist/acorn.mjs" },
  plugins: [plugin],
  metafile: true,
  logLevel: "warning",
});
cpSync("scripts/launchers", "dist", { recursive: true });
// As ASCII, the bundle loads with no decoding and takes half the memory. esbuild leaves regular expressions as they are.
const code = readFileSync("dist/webby.cjs", "utf8").replace(
  /[\u0080-\uffff]/g,
  (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
);
writeFileSync("dist/webby.cjs", code);
writeFileSync("dist/edition", createHash("sha1").update(code).digest("hex"));

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[sc]e/i.test(each));
  return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8") : license}\n`;
});
writeFileSync("dist/NOTICES.txt", `webby.cjs holds code from these packages.\n\n${notices.join("\n----\n\n")}`);

execFileSync(process.execPath, ["scripts/warm-up.cjs"], { stdio: "inherit" });
if (!process.argv.includes("--no-types")) {
  const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [join(typescript, "bin/tsc"), "--noCheck"], { stdio: "inherit" });
}
