import sharp from "sharp";
import { copyStarter, isSample } from "../../../src/commands/new/starters.ts";

export const URL_WITH_PATH = "http://localhost/my/site/";

/** A starter's files, set to live under a path. */
export function filesOf(starter, keeps) {
  const files = {};
  copyStarter(starter, (path, content) => Object.assign(files, { [path]: String(content) }), keeps);
  return { ...files, "site.toml": files["site.toml"].replace("https://example.org/", URL_WITH_PATH) };
}

export const photo = (width = 1500, height = 1000, format = "jpeg") =>
  sharp({ create: { width, height, channels: 3, background: "teal" } })
    .toFormat(format)
    .toBuffer();

export function emptyBlog() {
  const files = filesOf("blog", (path) => !isSample(path));
  return { ...files, "site.toml": files["site.toml"].replace(/^menu = .*/m, "") };
}

const post = (keys, body = "<p>Text</p>") => `---\n${JSON.stringify(keys)}\n---\n${body}`;
const LONG = "Unbroken".repeat(20);
const image = (kind) => `<img class="${kind}" src="wide.svg" width="2000" height="900" alt="A field">`;

/** The blog's templates around the sort of posts that an import brings. */
export function awkwardBlog() {
  const files = emptyBlog();
  const config = files["site.toml"].replace("show_comments = false", "show_comments = true");
  const comment = (id, more = "") =>
    `[[comment]]\nid = "${id}"\nname = "A reader"\ndate = "2025-01-16"\ntext = "${LONG}"\n${more}\n`;
  return {
    ...files,
    "site.toml": config.replace(/^# (?=\[comments\]|\w+ = )/gm, ""),
    "comments/2020/wide.toml": `version = 1\n${comment("a")}${comment("b", 'parent = "a"')}`,
    "posts/bare.html": "No title, date or paragraph",
    "posts/nulls.html": post({ title: null, date: null, author: null, tags: null, excerpt: null, comments: "closed" }),
    "posts/c.html": post({ title: "", date: "2020-01-01", tags: ["C", "css", 2020], categories: [] }),
    "posts/one.html": post({ title: "One tag, not in a list", tags: "CSS" }),
    "posts/wide.svg": '<svg xmlns="http://www.w3.org/2000/svg"><rect width="100%" height="100%" fill="teal"/></svg>',
    "posts/wide.html": post(
      {
        title: `<i> & ${LONG}`,
        date: "2020-02-03T04:05:06Z",
        author: "The editors",
        excerpt: "On the <b> tag",
        tags: ["C++", "C#", "CSS", "🎉", "日本語", "עברית", '"a" & <b>', LONG],
        categories: ["News"],
        output: "2020/wide/",
      },
      `<p>${image("alignleft")}${"Some words. ".repeat(30)}${LONG}</p>
<figure class="alignright" style="width: 2000px">${image("")}<figcaption>A caption</figcaption></figure>
<p>${"Some words. ".repeat(30)}</p>${image("aligncenter")}
<table><tr>${"<th>Heading</th>".repeat(20)}</tr><tr>${"<td>Cell</td>".repeat(20)}</tr></table><pre>${LONG}</pre>`.replaceAll(
        "wide.svg",
        "#!LINK(wide.svg)",
      ),
    ),
  };
}

export function longManual() {
  const files = filesOf("manual");
  const pages = Array.from({ length: 45 }, (_, n) => [`pages/kitchen/p${n}.md`, `# Page ${n}\n\nA samovar in it.`]);
  return {
    ...files,
    ...Object.fromEntries(pages),
    "site.toml": files["site.toml"].replace("Handbook", "The Administrator's Handbook for Northern Waterworks"),
    "pages/wide.md": `# ${"Unbroken".repeat(9)}\n\n<iframe width="900" title="A map"></iframe>`,
  };
}
