import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { freePort } from "../../support/dovecot.ts";
import { startMariadb } from "../../support/mariadb.ts";
import { describeWith, findProgram } from "../../support/programs.ts";
import { buildIn, folderWith } from "../../support/sites.ts";
import { exportOf, fillDatabase, HOME, runImport } from "./wordpress-blogs.ts";

const PASSWORD = "hun/ter#2@x?";
const NEVER = "0000-00-00 00:00:00";

const comments = [
  { id: 1, name: "李", text: "First 🙂" },
  { id: 2, parent: 1, text: "Second" },
  { id: 3, approved: "spam", text: "Pills" },
];
const posts = [
  {
    slug: "%ce%b1",
    path: "/2020/03/%ce%b1/",
    content: "It's 🙂\n\n[gallery]",
    tags: ["A", "B"],
    categories: ["C"],
    comments,
  },
  { type: "page", slug: "about", discussion: "closed" },
  { type: "page", slug: "team", parent: 2, path: "/about/team/" },
  { slug: "locked", path: "/2020/03/locked/", password: "open sesame" },
  { slug: "soon", path: "/2020/03/soon/", status: "draft", utc: NEVER },
  { type: "revision", status: "inherit", parent: 1 },
  { type: "attachment", status: "inherit", parent: 1, file: `${HOME}/wp-content/uploads/a.png` },
  ...Array.from({ length: 210 }, (_, index) => ({ slug: `n${index}`, path: `/2020/03/n${index}/` })),
];

describeWith(["mariadbd", "mariadb-install-db"], "from a database", () => {
  let server: Awaited<ReturnType<typeof startMariadb>>;
  const urlWith = (login) => `mysql://${login}@127.0.0.1:${server.port}/blog`;
  const url = () => urlWith(`reader:${encodeURIComponent(PASSWORD)}`);

  beforeAll(async () => {
    server = await startMariadb();
    await server.query("CREATE DATABASE blog; USE blog");
    for (const host of ["127.0.0.1", "localhost"]) {
      await server.query("GRANT SELECT ON blog.* TO reader@? IDENTIFIED BY ?", [host, PASSWORD]);
    }
    await fillDatabase(server.query, "wp_", posts, { permalink_structure: "/%year%/%monthnum%/%postname%/" });
    const pages = [{ type: "page" }, { type: "page", slug: "news", content: "" }];
    const front = { show_on_front: "page", page_on_front: "2", page_for_posts: "3" };
    const options = { permalink_structure: "/%category%/%author%/%post_id%.html", ...front };
    await fillDatabase(server.query, "wp_2_", [{ categories: ["Z", "A"] }, ...pages], options);
    await server.query("DROP TABLE wp_2_users");
    await fillDatabase(server.query, "plain_", [{ slug: "a" }], { permalink_structure: "" });
    const content = '<a href="/topics/x/">a</a><a href="/on/category/x/">b</a><a href="/?cat=1">c</a>[gallery ids="2"]';
    const moved = {
      type: "attachment",
      file: "http://localhost/?attachment_id=2",
      meta: { _wp_attached_file: "a.png" },
    };
    const bases = { permalink_structure: "/on/%postname%/", tag_base: "/topics", siteurl: `${HOME}/wp` };
    await fillDatabase(server.query, "own_", [{ content, tags: ["X"], categories: ["X"] }, moved], bases);
  });
  afterAll(() => server?.stop());

  test("a login that may only read gives the same project as an export", () => {
    const { status, told, files } = runImport(url());
    expect(status, told).toBe(0);
    expect(told).toContain("211 posts");
    expect(files).toEqual(runImport("blog.xml", [], { "blog.xml": exportOf(posts) }).files);
    expect(files["comments/2020/03/α.toml"]).toContain("First 🙂");
    expect(told + Object.values(files).join()).not.toMatch(/hun(\/|%2F)ter|sesame/);
  });

  test("--prefix picks a site, with its own permalinks and front page", async () => {
    const { out, messages } = await buildIn(runImport(url(), ["--prefix", "wp_2_"]).project);
    expect(messages).toEqual([]);
    expect(out["z/ann/1.html"]).toContain("Ann Lée");
    expect(out["index.html"]).toContain("<h1>Post 2");
    expect(out["news/index.html"]).toContain("/z/ann/1.html");
  });

  test("the bases of tags and categories, and WordPress's own folder, come from its options", () => {
    const { files, told } = runImport(url(), ["--prefix", "own_"]);
    expect(files["posts/2020-03-04-post-1.html"].match(/(?<=href=")[^"]*/g)).toEqual([
      "../../tags/x/",
      "../../categories/x/",
      "../../categories/x/",
      `${HOME}/wp/wp-content/uploads/a.png`,
    ]);
    expect(told).toContain("/on/category/x/ → /categories/x/, /topics/x/ → /tags/x/");
  });

  test("the password may be unescaped or in the environment, and the server on a socket", () => {
    const args = ["--prefix", "plain_"];
    expect(runImport(urlWith(`reader:${PASSWORD}`), args).told).toContain("/?p=1 → /a/");
    const { told } = runImport(`${urlWith("reader")}?socket=${server.socket}`, args, {}, { MYSQL_PWD: PASSWORD });
    expect(told).toContain("Converted 1 post");
  });

  test("a failure names its cause, and never the password", async () => {
    for (const [source, args, message] of [
      [urlWith("reader:hun/ter3"), [], "Access denied"],
      [`mysql://reader:hunter@127.0.0.1:${await freePort()}/blog`, [], "connection refused"],
      [url(), ["--prefix", "no_"], "give --prefix"],
      [url(), ["--prefix", "a`b"], "--prefix may hold only"],
    ]) {
      const { status, told, files } = runImport(source, args);
      expect(status).not.toBe(0);
      expect(told).toContain(message);
      expect(told).not.toMatch(/hun|ter3/);
      expect(files).toEqual({});
    }
  });
});

describeWith(["mariadbd", "mariadb-install-db", "openssl"], "over TLS", () => {
  test("the certificate must be trusted, and name the IP address that was given", async () => {
    const folder = folderWith({});
    const [key, served] = [`${folder}/key.pem`, `${folder}/served.pem`];
    const openssl = (args) => execFileSync(findProgram("openssl"), args.split(" "), { cwd: folder, stdio: "ignore" });
    openssl("genrsa -out key.pem 2048");
    for (const [file, name] of Object.entries({ "ip.pem": "IP:127.0.0.1", "name.pem": "DNS:localhost" })) {
      openssl(`req -x509 -key key.pem -days 2 -subj /CN=db -addext subjectAltName=${name} -out ${file}`);
    }
    copyFileSync(`${folder}/ip.pem`, served);
    const server = await startMariadb([`--ssl-cert=${served}`, `--ssl-key=${key}`]);
    try {
      await server.query("CREATE DATABASE blog; USE blog");
      await server.query("GRANT SELECT ON blog.* TO reader@'127.0.0.1' IDENTIFIED BY 'pw' REQUIRE SSL");
      await fillDatabase(server.query, "wp_", [{}]);
      const url = `mysql://reader:pw@127.0.0.1:${server.port}/blog?ssl=true`;
      const trusting = (file) => runImport(url, [], {}, { NODE_EXTRA_CA_CERTS: `${folder}/${file}` }).told;
      expect(trusting("ip.pem")).toContain("Converted 1 post");
      expect(runImport(url).told).toContain("self-signed certificate");
      copyFileSync(`${folder}/name.pem`, served);
      await server.query("FLUSH SSL");
      expect(trusting("name.pem")).toContain("IP: 127.0.0.1 is not in the cert's list");
    } finally {
      await server.stop();
    }
  });
});
