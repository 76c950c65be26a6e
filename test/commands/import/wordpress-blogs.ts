import { join } from "node:path";
import { expect } from "vitest";
import { buildIn, folderWith, readTree, webby } from "../../support/sites.ts";

export const HOME = "https://old.example";

/** Fills in what a test leaves out. */
function complete(post, index) {
  const { id = index + 1, slug = `post-${id}`, path = `/${slug}/` } = post;
  const dates = { date: "2020-03-04 10:00:00", utc: "2020-03-04 09:00:00" };
  const comments = (post.comments ?? []).map((comment, nth) => {
    return { id: id * 100 + nth, parent: 0, approved: 1, type: "", name: "Reader", url: "", ...dates, ...comment };
  });
  const texts = { title: `Post ${id}`, content: "Text.", excerpt: "", password: "", file: "", discussion: "open" };
  const rest = { type: "post", status: "publish", parent: 0, tags: [], categories: [], meta: {} };
  return { id, slug, path, ...dates, ...texts, ...rest, ...post, comments };
}

const slugOf = (name) => name.toLowerCase().replace(/\W+/g, "-");
const cdata = (text) => `<![CDATA[${String(text).replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
const fields = (prefix, table) =>
  Object.entries(table)
    .map(([name, value]) => `<${prefix}${name}>${cdata(value)}</${prefix}${name}>`)
    .join("");

function commentXml({ id, parent, approved, type, name, url, date, utc, text }) {
  const secrets = { author_email: "reader@example.net", author_IP: "192.0.2.7" };
  const table = { id, parent, approved, type, author: name, author_url: url, date, date_gmt: utc, content: text };
  return `<wp:comment>${fields("wp:comment_", { ...table, ...secrets })}</wp:comment>`;
}

function itemXml(post, home) {
  const { id, type, slug, date, utc, parent, password } = post;
  const term = (domain) => (name) =>
    `<category domain="${domain}" nicename="${slugOf(name)}">${cdata(name)}</category>`;
  return [
    "<item>",
    fields("", { title: post.title, link: home + post.path, "dc:creator": "ann" }),
    fields("", { "content:encoded": post.content, "excerpt:encoded": post.excerpt }),
    fields("wp:post_", { id, type, name: slug, date, date_gmt: utc, parent, password }),
    fields("wp:", { status: post.status, comment_status: post.discussion, attachment_url: post.file }),
    ...post.categories.map(term("category")),
    ...post.tags.map(term("post_tag")),
    ...Object.entries(post.meta).map(
      ([key, value]) => `<wp:postmeta>${fields("wp:meta_", { key, value })}</wp:postmeta>`,
    ),
    ...post.comments.map(commentXml),
    "</item>",
  ].join("\n");
}

export const exportOf = (posts, home = HOME) => `<?xml version="1.0" encoding="UTF-8" ?>
<rss version="2.0" xmlns:wp="http://wordpress.org/export/1.2/"><channel>
<title>Ann &amp; Co</title><link>${home}</link><description>Notes</description><language>en-GB</language>
<wp:author>${fields("wp:author_", { login: "ann", email: "ann@example.net", display_name: "Ann Lée" })}</wp:author>
${posts.map((post, index) => itemXml(complete(post, index), home)).join("\n")}
</channel></rss>`;

const TABLES = {
  options: "option_name TEXT, option_value LONGTEXT",
  users: "ID BIGINT UNSIGNED PRIMARY KEY, user_nicename TEXT, display_name TEXT, user_email TEXT",
  posts: `ID BIGINT UNSIGNED PRIMARY KEY, post_author BIGINT, post_type TEXT, post_status TEXT, post_title TEXT,
    post_name TEXT, post_parent BIGINT, post_date DATETIME, post_date_gmt DATETIME, post_content LONGTEXT,
    post_excerpt TEXT, guid TEXT, post_password TEXT, comment_status TEXT, menu_order INT`,
  postmeta: "post_id BIGINT, meta_key TEXT, meta_value LONGTEXT, KEY (post_id)",
  terms: "term_id BIGINT PRIMARY KEY, name TEXT, slug TEXT",
  term_taxonomy: "term_taxonomy_id BIGINT PRIMARY KEY, term_id BIGINT, taxonomy TEXT, parent BIGINT",
  term_relationships: "object_id BIGINT, term_taxonomy_id BIGINT, KEY (object_id)",
  comments: `comment_ID BIGINT PRIMARY KEY, comment_post_ID BIGINT, comment_parent BIGINT, comment_approved TEXT,
    comment_type TEXT, comment_author TEXT, comment_author_url TEXT, comment_date DATETIME, comment_date_gmt DATETIME,
    comment_content TEXT, comment_author_email TEXT, KEY (comment_post_ID)`,
};

/** The same blog as `exportOf` gives, as tables of the current database. */
export async function fillDatabase(query, prefix, posts, options = {}) {
  const site = { blogname: "Ann &amp; Co", blogdescription: "Notes", home: HOME, WPLANG: "en_GB", ...options };
  const rows = Object.fromEntries(Object.keys(TABLES).map((name) => [name, []]));
  rows.options = Object.entries(site);
  rows.users = [[1, "ann", "Ann Lée", "ann@example.net"]];
  const terms = new Map();
  for (const post of posts.map(complete)) {
    const { id, type, status, title, slug, parent, date, utc, content, excerpt, file, password, discussion } = post;
    rows.posts.push([
      id,
      1,
      type,
      status,
      title,
      slug,
      parent,
      date,
      utc,
      content,
      excerpt,
      file,
      password,
      discussion,
      0,
    ]);
    rows.postmeta.push(...Object.entries(post.meta).map((entry) => [id, ...entry]));
    for (const { id, parent, approved, type, name, url, date, utc, text } of post.comments) {
      rows.comments.push([id, post.id, parent, approved, type, name, url, date, utc, text, "reader@example.net"]);
    }
    for (const [taxonomy, names] of Object.entries({ category: post.categories, post_tag: post.tags })) {
      for (const name of names) {
        if (!terms.has(taxonomy + name)) {
          terms.set(taxonomy + name, terms.size + 1);
          rows.terms.push([terms.size, name, slugOf(name)]);
          rows.term_taxonomy.push([terms.size, terms.size, taxonomy, 0]);
        }
        rows.term_relationships.push([id, terms.get(taxonomy + name)]);
      }
    }
  }
  for (const [name, columns] of Object.entries(TABLES)) {
    await query(`CREATE TABLE ${prefix}${name} (${columns}) CHARSET utf8mb4`);
    for (let at = 0; at < rows[name].length; at += 200) {
      await query(`INSERT INTO ${prefix}${name} VALUES ?`, [rows[name].slice(at, at + 200)]);
    }
  }
}

/** Runs the real import in a new folder that holds `files`. */
export function runImport(source, args = [], files = {}, env = {}) {
  const folder = folderWith(files);
  const { status, stdout, stderr } = webby(folder, ["import", "wordpress", source, "--to", "new", ...args], { env });
  const project = join(folder, "new");
  return { status, told: stdout + stderr, project, files: readTree(project) };
}

/** Imports posts, or an export's text, and builds a site that must give no warning. */
export async function importAndBuild(posts, args = [], files = {}) {
  const result = runImport("blog.xml", args, { "blog.xml": Array.isArray(posts) ? exportOf(posts) : posts, ...files });
  expect(result.status, result.told).toBe(0);
  const { out, messages } = await buildIn(result.project, { minify: false });
  expect(messages).toEqual([]);
  return { ...result, out };
}
