import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { freePort, startServer } from "../../support/dovecot.ts";
import { describeWith, findProgram } from "../../support/programs.ts";
import { folderWith, webby, write } from "../../support/sites.ts";

/** Builds a new project, and serves it with its nginx.conf included the way that the official image includes it. */
async function nginxWith(pages) {
  const folder = folderWith();
  expect(webby(folder, ["new", ".", "--docker"]).status).toBe(0);
  write(join(folder, "pages"), pages);
  expect(webby(folder)).toMatchObject({ status: 0 });
  const port = await freePort();
  const site = readFileSync(join(folder, "nginx.conf"), "utf8")
    .replace("listen 80;", `listen 127.0.0.1:${port};`)
    .replace("/srv/site", join(folder, "webby"));
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path temp;`);
  write(folder, {
    "main.conf": `daemon off; master_process off; pid nginx.pid; events {}
      http { include ${typesFile()}; default_type application/octet-stream; access_log off; ${temporary.join(" ")} ${site} }`,
  });
  onTestFinished(await startServer("nginx", ["-p", folder, "-c", "main.conf", "-e", "stderr"], port));
  return async (path) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { redirect: "manual" });
    return { status: response.status, text: await response.text(), ...Object.fromEntries(response.headers) };
  };
}

/** nginx's own types are beside its default config. */
function typesFile() {
  const { stderr } = spawnSync(findProgram("nginx"), ["-V"], { encoding: "utf8" });
  return join(dirname(/--conf-path=(\S+)/.exec(stderr)[1]), "mime.types");
}

describeWith(["nginx"], "the generated nginx.conf", () => {
  test("gives files their types", async () => {
    const types = {
      "a.mjs": "text/javascript",
      "a.webmanifest": "application/manifest+json",
      "a.vtt": "text/vtt",
      "a.ttf": "font/ttf",
      "a.css": "text/css",
      "a.png": "image/png",
    };
    const get = await nginxWith({
      ...Object.fromEntries(Object.keys(types).map((name) => [name, name.endsWith("manifest") ? "{}" : ""])),
      "a.svgz": gzipSync("<svg/>"),
      "picture.html": '<img src="#!ASSET(a.svgz)">',
    });
    for (const [name, type] of Object.entries(types)) {
      expect((await get(`/${name}`))["content-type"].split(";")[0], name).toBe(type);
    }
    const svg = { "content-type": "image/svg+xml", text: "<svg/>" };
    expect(await get("/a.svgz")).toMatchObject(svg);
    const asset = /assets\/\S+\.svgz/.exec((await get("/picture/")).text)[0];
    expect(await get(`/${asset}`)).toMatchObject({ ...svg, "cache-control": expect.stringContaining("immutable") });
  });

  test("finds pages as webby serve does, and keeps PHP's text private", async () => {
    const long = "Some words. ".repeat(200);
    const get = await nginxWith({
      "old/index.htm": "inner",
      "b.htm": "short",
      "c.html": long,
      "bare/a.txt": "",
      "a.php": "key",
      "tea.php/index.html": "alias",
      "fr/404.html": "perdu",
    });
    for (const [path, text] of Object.entries({ "/old/": "inner", "/b": "short" })) {
      expect(await get(path)).toMatchObject({ status: 200, text: expect.stringContaining(text) });
    }
    expect(await get("/c/")).toMatchObject({ status: 200, "content-encoding": "gzip" });
    expect(await get("/old")).toMatchObject({ status: 301, location: "/old/" });
    expect(await get("/tea.php")).toMatchObject({ status: 301, location: "/tea.php/" });
    expect(await get("/tea.php/")).toMatchObject({ status: 200, text: expect.stringContaining("alias") });
    expect(await get("/fr/a/rien")).toMatchObject({ status: 404, text: expect.stringContaining("perdu") });
    const { text } = await get("/404.html");
    for (const path of ["/none", "/bare/", "/a.php", "/none.svgz"]) {
      expect(await get(path), path).toMatchObject({ status: 404, text });
    }
  });
});
