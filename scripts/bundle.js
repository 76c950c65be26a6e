// Builds dist/: one bundle, the launchers that load it, V8's compiled code for it, and the type declarations.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// Nearly every build needs these, and loading them as hundreds of modules would take longer than a small build does.
const bundled =
  /^(zod|smol-toml|marked|marked-footnote|js-yaml|html-minifier-terser|terser|acorn|parse5|entities|github-slugger|fastest-levenshtein|picomatch)(\/|$)/;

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
    onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) =>
      kind === "entry-point" || importer.includes("node_modules") || bundled.test(path)
        ? undefined
        : { path, external: true },
    );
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
  // Code that V8 restores from its cache cannot use import(). Node 20.19 can require() any module.
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "__url" },
  plugins: [plugin],
  metafile: true,
  logLevel: "warning",
});
cpSync("scripts/launchers", "dist", { recursive: true });
writeFileSync("dist/edition", createHash("sha1").update(readFileSync("dist/webby.cjs")).digest("hex"));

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
