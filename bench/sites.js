// Generates the benchmark's sites. The same seed gives every tool the same posts.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const WORDS =
  `the of and to in is that it for on with as was at by this from or have an they which one you were all we when
  there can more if out so what up its about into than them only other new some could time these two may then first any
  now such like our over even most made after also did many before must through back years where much your way well down
  should because each just those people how too little state good very make world still own see work long here between
  both life being under never day same another know while last might great since against right three small compiler
  garden window letter river morning kitchen question mountain library bicycle`.split(/\s+/);

function post(number, { hasHtml = false } = {}) {
  let seed = number * 7919 + 1;
  const below = (limit) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const words = (count) => Array.from({ length: count }, () => WORDS[below(WORDS.length)]).join(" ");
  const phrase = (count) => words(count).replace(/^./, (letter) => letter.toUpperCase());
  const paragraph = () =>
    `${phrase(12)}, *${words(2)}* ${words(9)}. ${phrase(8)} [${words(2)}](https://example.org/${below(9999)}) ${words(7)}. ` +
    `${phrase(6)} **${words(2)}** ${words(8)} \`${words(1)}()\` ${words(9)}.`;
  const list = (mark) => Array.from({ length: 4 }, () => `${mark} ${phrase(7)}`).join("\n");
  const extras = [
    `${list("-")}\n\n${list("1.")}`,
    `> ${phrase(28)}.`,
    `\`\`\`js\nfunction ${words(1)}_${number}(items) {\n  return items.filter((item) => item.size < ${below(99)} && item.name !== "${words(1)}");\n}\n\`\`\``,
  ];
  const sections = extras.map((extra) => `## ${phrase(4)}\n\n${paragraph()}\n\n${paragraph()}\n\n${extra}\n`);
  const figure = `\n<figure class="wide">\n  <img src="/${number}.png" alt="${words(4)}">\n  <figcaption>${phrase(6)}</figcaption>\n</figure>\n`;
  const date = new Date(Date.UTC(2005, 0, 1) + number * 4 * 3600_000).toISOString().replace(".000", "");
  return {
    head: `---\ntitle: ${phrase(5)}\ndate: ${date}\ntags: [topic${below(25)}, topic${25 + below(25)}]\n---\n`,
    body: sections.join("\n") + (hasHtml && number % 5 === 0 ? figure : ""),
  };
}

const top = (title) => `<!doctype html>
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
`;

const bottom = (aside = "") => `    </main>${aside}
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

const layout = (title, content, aside) => `${top(title)}      <h1>${title}</h1>\n      ${content}\n${bottom(aside)}`;
const whole = ({ head, body }) => head + body;

export function write(folder, files, count = 0, textOf = whole, options = {}) {
  const posts = Array.from({ length: count }, (_, number) => [
    `content/posts/${number}.md`,
    textOf(post(number, options)),
  ]);
  for (const [path, text] of [...Object.entries(files), ...posts]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

const TARGET = '[[target]]\npath = "content"\noutput = "."\n';
const HUGO = 'baseURL = "https://example.org/"\nuglyURLs = true\n';
// webby neither highlights code nor curls quotes by default, so Hugo is spared that work too.
const HUGO_MARKUP =
  "[markup.highlight]\ncodeFences = false\n[markup.goldmark.renderer]\nunsafe = true\n[markup.goldmark.extensions]\ntypographer = false\n";

const webbyList = (pages) =>
  `#!EACH(p in ${pages})<article><a href="#!VAR(p.url)">#!VAR(p.title)</a> <time>#!VAR(p.date | date("D MMM YYYY"))</time></article>\n#!END`;
const hugoList = (pages) =>
  `{{ range ${pages} }}<article><a href="{{ .RelPermalink }}">{{ .Title }}</a> <time>{{ .Date.Format "2 Jan 2006" }}</time></article>\n{{ end }}`;

/** Each writes a site of `count` posts into a folder. */
export const sites = {
  webby: (folder, count) =>
    write(
      folder,
      { "site.toml": `layout = "_post.html"\n${TARGET}`, "_post.html": layout("#!VAR(title)", "#!SLOT()") },
      count,
    ),

  includes: (folder, count) =>
    write(
      folder,
      { "site.toml": TARGET, "_header.html": top("#!VAR(title)"), "_footer.html": bottom() },
      count,
      ({ head, body }) => `${head}#!INCLUDE(/_header.html)\n\n${body}\n#!INCLUDE(/_footer.html)\n`,
    ),

  page: (folder) => write(folder, { "site.toml": TARGET, "content/index.html": layout("Home", "<p>Hello.</p>") }),

  hugo: (folder, count) =>
    write(
      folder,
      {
        "config.toml": `${HUGO}disableKinds = ["home", "section", "taxonomy", "term", "RSS", "sitemap", "404"]\n${HUGO_MARKUP}`,
        "layouts/_default/single.html": layout("{{ .Title }}", "{{ .Content }}"),
      },
      count,
    ),

  eleventy: (folder, count) =>
    write(
      folder,
      {
        "eleventy.config.mjs": 'export default { dir: { input: "content" }, markdownTemplateEngine: false };',
        "content/posts/posts.json": '{ "layout": "post.njk" }',
        "content/_includes/post.njk": layout("{{ title }}", "{{ content | safe }}"),
      },
      count,
    ),

  webbyBlog: (folder, count) =>
    write(
      folder,
      {
        "site.toml": `url = "https://example.org/"\nlayout = "_post.html"\n${TARGET}[[feed]]\npages = "content/posts"\noutput = "index.xml"\ntitle = "Blog"\n`,
        "_post.html": layout(
          "#!VAR(title)",
          "#!SLOT()",
          `<aside>${webbyList('pages("/content/posts") | limit(5)')}</aside>`,
        ),
        "content/list.html": `---\ntitle: Posts\neach: pages("posts") | chunk(10)\noutput: "page/#!VAR(loop.index).html"\n---\n${webbyList("item")}`,
        "content/tags.html": `---\ntitle: Tag\neach: pages("posts") | group("tags")\noutput: "tags/#!VAR(item.key).html"\n---\n${webbyList("item.items")}`,
      },
      count,
      whole,
      { hasHtml: true },
    ),

  hugoBlog(folder, count) {
    const aside = `<aside>${hugoList("first 5 site.RegularPages")}</aside>`;
    const outputs = '[outputs]\nhome = ["HTML", "RSS"]\nterm = ["HTML"]\n';
    const files = {
      "config.toml": `${HUGO}rssLimit = 20\nignoreErrors = ["error-disable-taxonomy"]\ndisableKinds = ["section", "taxonomy", "sitemap", "404"]\n${outputs}${HUGO_MARKUP}`,
      "layouts/_default/single.html": layout("{{ .Title }}", "{{ .Content }}", aside),
      "layouts/_default/list.html": layout("Tag", hugoList(".Pages"), aside),
      "layouts/index.html": layout("Posts", hugoList("(.Paginate site.RegularPages).Pages"), aside),
    };
    write(folder, files, count, whole, { hasHtml: true });
  },
};
