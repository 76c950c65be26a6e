// Compares the gzipped size of real pages after webby and after Hugo's minifier.
//
//   npm run build && npm run bench:size [-- FOLDER]
//
// It needs hugo, and Debian's python3.11-doc, git-doc, sqlite3-doc and apache2-doc. Given a FOLDER, it leaves the pages
// and each tool's output there, to be compared in a browser.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const manuals = {
  python: "/usr/share/doc/python3.11/html",
  git: "/usr/share/doc/git-doc",
  sqlite: "/usr/share/doc/sqlite3",
  apache: "/usr/share/doc/apache2-doc/manual",
};
const pagesPerManual = 50;
const cli = fileURLToPath(new URL("../dist/cli.cjs", import.meta.url));

function write(path, contents) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, contents);
}

/** Copies evenly spaced pages of a manual, and all its stylesheets and scripts. Gives the pages' paths. */
function sample(name, into) {
  const source = manuals[name];
  const files = fs.readdirSync(source, { recursive: true }).sort();
  // Apache's translations repeat one another, and some are not UTF-8.
  const all = files.filter((path) => path.endsWith(".html") && (name !== "apache" || path.startsWith("en/")));
  const pages = all.filter((_, i) => i % Math.ceil(all.length / pagesPerManual) === 0);
  const code = files.filter((path) => /\.(?:css|js)$/.test(path) && fs.existsSync(join(source, path)));
  // webby does not publish folders that start with "_", which is where Python's manual keeps its stylesheets.
  const rename = (text) => text.replaceAll("_static/", "static/");
  for (const path of [...pages, ...code]) {
    write(join(into, name, rename(path)), rename(fs.readFileSync(join(source, path), "utf8")));
  }
  return pages.filter((path) => !/(^|\/)_/.test(path)).map((path) => join(name, path));
}

function runWebby(project, minify, output) {
  write(join(project, "site.toml"), `minify = ${minify}\n\n[[target]]\npath = "src"\noutput = "."\n`);
  execFileSync(process.execPath, [cli, "build", project, "--out", output, "--quiet"], { stdio: "inherit" });
  return (page) => join(output, page);
}

function runHugo(project, output) {
  write(join(project, "config.toml"), 'assetDir = "src"\ndisableKinds = ["taxonomy", "term", "RSS", "sitemap"]\n');
  write(join(project, "layouts/index.html"), '{{ range resources.Match "**.html" }}{{ (minify .).Publish }}{{ end }}');
  execFileSync("hugo", ["--quiet", "--source", project, "--destination", output], { stdio: "inherit" });
  return (page) => join(output, page.replace(/\.html$/, ".min.html"));
}

const missing = Object.values(manuals).filter((path) => !fs.existsSync(path));
if (missing.length > 0) {
  console.error(`Missing ${missing.join(", ")}. Run: apt-get install python3.11-doc git-doc sqlite3-doc apache2-doc`);
  process.exit(1);
}

const [kept] = process.argv.slice(2);
const folder = kept ? resolve(kept) : fs.mkdtempSync(join(tmpdir(), "webby-size-"));
try {
  const project = join(folder, "project");
  const groups = Object.fromEntries(Object.keys(manuals).map((name) => [name, sample(name, join(project, "src"))]));
  groups.all = Object.values(groups).flat();
  const tools = [
    (page) => join(project, "src", page),
    runHugo(project, join(folder, "hugo")),
    runWebby(project, "true", join(folder, "default")),
    runWebby(project, '"max"', join(folder, "max")),
  ];

  const row = (...cells) => console.log(cells.map((cell) => String(cell).padStart(13)).join(""));
  row("gzipped HTML", "pages", "source", "Hugo", "webby", '"max"', "webby/Hugo", '"max"/Hugo');
  for (const [name, pages] of Object.entries(groups)) {
    const sizes = tools.map((find) =>
      pages.reduce((sum, page) => sum + gzipSync(fs.readFileSync(find(page))).length, 0),
    );
    const [, hugo, webby, max] = sizes;
    row(name, pages.length, ...sizes, (webby / hugo).toFixed(3), (max / hugo).toFixed(3));
  }
} finally {
  if (!kept) fs.rmSync(folder, { recursive: true, force: true });
}
