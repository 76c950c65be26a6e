// The benchmark's sites: one blog for each tool, from the same posts.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { marked } from "marked";

const layout = (title, content, aside = "") => `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <style>
      :root { --ink: #222222; --paper: #ffffff; --accent: #0066cc; }
      .dark { --ink: #eeeeee; --paper: #111111; }
      body { margin: 0 auto; max-width: 42rem; padding: 0 1rem; font: 1rem/1.6 system-ui, sans-serif; color: var(--ink); background: var(--paper); }
      nav { display: flex; gap: 1rem; padding: 1rem 0; border-bottom: 1px solid #cccccc; }
      a { color: var(--accent); text-decoration: none; }
      a:hover, a:focus { text-decoration: underline; }
      /* Long lines scroll. */
      pre { padding: 0.75rem; overflow-x: auto; background: rgba(0, 0, 0, 0.05); }
      blockquote { margin: 1rem 0; padding-left: 1rem; border-left: 4px solid var(--accent); }
      @media (max-width: 600px) { nav { flex-direction: column; } }
    </style>
  </head>
  <body>
    <nav>
      <a href="/">Home</a>
      <a href="/about.html">About</a>
      <button id="theme" type="button">Theme</button>
    </nav>
    <main>
      <h1>${title}</h1>
      ${content}
    </main>${aside}
    <footer><p>Written by hand.</p></footer>
    <script>
      // Remember the reader's choice.
      function applyTheme(isDark) {
        document.documentElement.classList.toggle("dark", isDark);
        localStorage.setItem("theme", isDark ? "dark" : "light");
      }
      applyTheme(localStorage.getItem("theme") === "dark");
      document.getElementById("theme").addEventListener("click", function () {
        const wasDark = document.documentElement.classList.contains("dark");
        applyTheme(!wasDark);
      });
    </script>
  </body>
</html>
`;

export const post = (number, body) =>
  `---\ntitle: Post ${number}\ndate: ${new Date(Date.UTC(2000, 0, 1 + number)).toISOString().slice(0, 10)}\n` +
  `tags: [a${number % 25}, b${number % 23}]\n---\n\n${body}`;

export function write(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

const filesOf = (bodies) =>
  Object.fromEntries(bodies.map((body, number) => [`content/posts/${number}.md`, post(number, body)]));

const TARGET = '[[target]]\npath = "content"\noutput = "."\n';

const webbyList = (pages) =>
  `#!EACH(p in ${pages})<article><a href="#!VAR(p.url)">#!VAR(p.title)</a> <time>#!VAR(p.date | date("D MMM YYYY"))</time></article>\n#!END`;
const hugoList = (pages) =>
  `{{ range ${pages} }}<article><a href="{{ .RelPermalink }}">{{ .Title }}</a> <time>{{ .Date.Format "2 Jan 2006" }}</time></article>\n{{ end }}`;

/** Each gives a site's files. A blog has tag pages, lists of ten, a feed, and five recent posts on every page. */
export const sites = {
  webby: (bodies, { engine = "marked", highlight = false } = {}) => ({
    ...filesOf(bodies),
    "site.toml": `url = "https://example.org/"\nlayout = "_post.html"\nmarkdown = { engine = "${engine}", highlight = ${highlight} }\n${TARGET}[[feed]]\npages = "content/posts"\noutput = "index.xml"\ntitle = "Blog"\n`,
    "_post.html": layout(
      "#!VAR(title)",
      "#!SLOT()",
      `<aside>${webbyList('pages("/content/posts") | limit(5)')}</aside>`,
    ),
    "content/list.html": `---\ntitle: Posts\neach: pages("posts") | chunk(10)\noutput: "page/#!VAR(loop.index).html"\n---\n${webbyList("item")}`,
    "content/tags.html": `---\ntitle: Tag\neach: pages("posts") | group("tags")\noutput: "tags/#!VAR(item.key).html"\n---\n${webbyList("item.items")}`,
  }),

  hugo(bodies, { highlight = false } = {}) {
    const aside = `<aside>${hugoList("first 5 site.RegularPages")}</aside>`;
    // webby does not curl quotes by default, so Hugo is spared that work too.
    const config = `baseURL = "https://example.org/"
      uglyURLs = true
      services.rss.limit = 20
      ignoreErrors = ["error-disable-taxonomy"]
      disableKinds = ["section", "taxonomy", "sitemap", "404"]
      outputs = { home = ["HTML", "RSS"], term = ["HTML"] }
      markup.highlight = { codeFences = ${highlight}, noClasses = false }
      markup.goldmark = { renderer.unsafe = true, extensions.typographer = false }\n`;
    return {
      ...filesOf(bodies),
      "config.toml": config,
      "layouts/_default/single.html": layout("{{ .Title }}", "{{ .Content }}", aside),
      "layouts/_default/list.html": layout("Tag", hugoList(".Pages"), aside),
      "layouts/index.html": layout("Posts", hugoList("(.Paginate site.RegularPages).Pages"), aside),
    };
  },

  /** Only the posts, with no lists, feed or minifying. */
  eleventy: (bodies) => ({
    ...filesOf(bodies),
    "eleventy.config.mjs": 'export default { dir: { input: "content" }, markdownTemplateEngine: false };',
    "content/posts/posts.json": '{ "layout": "post.njk" }',
    "content/_includes/post.njk": layout("{{ title }}", "{{ content | safe }}"),
  }),

  /** The blog starter as it comes. A `$` or a `Vec<T>` in a post must not be taken for maths or a component. */
  starter(bodies) {
    const folder = new URL("../starters/blog/", import.meta.url);
    const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(new URL(path, folder)).isFile());
    const inert = (body) => body.replaceAll("$", "¤").replace(/<(?=\/?[A-Z])/g, "< ");
    return Object.fromEntries([
      ...paths
        .filter((path) => !/^(?:posts|\.?webby)\b/.test(path))
        .map((path) => [path, readFileSync(new URL(path, folder))]),
      ...bodies.map((body, number) => [`posts/${number}.md`, post(number, inert(body))]),
    ]);
  },

  /** Each post as a whole document, with nothing shared that webby could know of. */
  html: (bodies) =>
    Object.fromEntries([
      ["site.toml", TARGET],
      ...bodies.map((body, number) => [`content/${number}.html`, layout(`Post ${number}`, marked.parse(body))]),
    ]),

  jekyll: (bodies) =>
    Object.fromEntries([
      ["_config.yml", "url: https://example.org\ndefaults: [{ scope: { path: '' }, values: { layout: post } }]\n"],
      ["_layouts/post.html", layout("{{ page.title }}", "{{ content }}")],
      ...bodies.map((body, number) => [
        `_posts/2000-01-01-${number}.md`,
        post(number, body.replace(/\{(?=[{%])/g, "{ ")),
      ]),
    ]),

  page: () => ({ "site.toml": TARGET, "content/index.html": layout("Home", "<p>Hello.</p>") }),

  /** Ten posts whose layout links a stylesheet in Sass. */
  sass: (bodies) => ({
    ...filesOf(bodies.slice(0, 10)),
    "site.toml": `layout = "_post.html"\n${TARGET}`,
    "_post.html": layout("#!VAR(title)", '<link rel="stylesheet" href="#!ASSET(_theme.scss)">#!SLOT()'),
    "_theme.scss":
      "@for $n from 1 through 200 { .gap-#{$n} { margin: $n * 1px; &:hover { color: darken(#08c, $n * 0.1%) } } }",
  }),

  /** A page for each of 1,500 rows of data, whose text is Markdown. */
  each: (bodies) => ({
    "site.toml": `layout = "_post.html"\n${TARGET}`,
    "_post.html": layout("#!VAR(item.name)", "#!SLOT()"),
    "content/item.md":
      '---\ntitle: Item\neach: load("/items.json")\noutput: "items/#!VAR(item.id).html"\n---\n#!RAW(item.text)\n',
    "items.json": JSON.stringify(
      Array.from({ length: 1500 }, (_, id) => ({
        id,
        name: `Item ${id}`,
        text: `${id}\n\n${bodies[id % bodies.length].slice(0, 1500)}`,
      })),
    ),
  }),
};
