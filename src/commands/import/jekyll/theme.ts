import { copyStarter } from "../../new/starters.ts";
import type { Conversion } from "../conversion.ts";
import type { Survey } from "./survey.ts";
import { entriesOf } from "./variables.ts";

/** Includes that do what a plugin or Rouge did. */
const HELPERS = {
  meta: `#!SET(about = page.description or site.description or "")
#!IF(not has_title)
<title>#!IF(page.title)#!VAR(page.title) | #!END#!VAR(site.title ?? "")</title>
#!END
<link rel="canonical" href="#!VAR(page.url | absolute)">
<meta property="og:url" content="#!VAR(page.url | absolute)">
<meta property="og:title" content="#!VAR(page.title or site.title or "")">
#!IF(about)
<meta name="description" content="#!VAR(about)">
<meta property="og:description" content="#!VAR(about)">
#!END
`,
  "line-numbers": `#!EACH(part in content ?? "" | split("<pre><code"))
#!IF(loop.first)#!RAW(part)#!ELSE
#!SET(ends = part | split("</code></pre>"))
#!SET(numbers = range(1, ends[0] | split("\\n") | length - 1) | join("\\n"))
<div class="highlighter-rouge"><div class="highlight"><pre class="highlight"><code><table class="rouge-table"><tr><td
class="rouge-gutter gutter gl"><pre class="lineno">#!VAR(numbers)</pre></td><td
class="rouge-code code"><pre><span#!RAW(ends[0])</span></pre></td></tr></table></code></pre></div></div>
#!RAW(ends | skip(1) | join("</code></pre>"))#!END
#!END
`,
};

/** Writes a helper, and gives its path. */
export const helper = (name: keyof typeof HELPERS, conversion: Conversion): string =>
  `/${conversion.writeOnce(`_includes/webby/${name}.html`, HELPERS[name])}`;

export const STARTER_STYLES = "_styles/main.scss";

/** Writes the blog starter's stylesheet, and gives its path. */
export function starterStyles(conversion: Conversion): string {
  const isStyle = (path: string) => path.startsWith("_styles/");
  if (!conversion.hasWritten(STARTER_STYLES)) copyStarter("blog", conversion.write.bind(conversion), isStyle);
  return `/${STARTER_STYLES}`;
}

const IN_DEFAULT = "---\nlayout: /_layouts/default.html\n---\n";
const BODY = '#!IF(page.title)<h1>#!VAR(page.title)</h1>#!END\n<div class="prose">#!SLOT()</div>';
const dateOf = (page: string, more = "") =>
  `#!IF(${page}.date)<p class="byline">#!VAR(${page}.date | date("MMM D, YYYY"))${more}</p>#!END`;
const AUTHOR = "#!IF(page.author) • #!VAR(page.author.name ?? page.author | list | join)#!END";

const STAND_INS: Partial<Record<string, (survey: Survey) => string>> = {
  "_layouts/default.html": ({ site }) => `<!doctype html>
<html lang="#!VAR(page.lang ?? ${JSON.stringify(site.setting("lang", "en"))})">
#!INCLUDE(/_includes/head.html)
<body>
#!INCLUDE(/_includes/header.html)
<main>#!SLOT()</main>
#!INCLUDE(/_includes/footer.html)
</body>
</html>
`,
  "_layouts/home.html": (survey) => `${IN_DEFAULT}${BODY}
<h2>#!VAR(page.list_title ?? "Posts")</h2>
#!EACH(post in paginator.posts ?? (${entriesOf("posts", survey).code}))
<article class="summary">
  ${dateOf("post")}
  <h2><a href="#!VAR(post.url)">#!VAR(post.title ?? "")</a></h2>
  <div class="excerpt">#!RAW(post.excerpt | html)</div>
</article>
#!END
<nav class="pager" aria-label="Pages">
  #!IF(loop.previous)<a rel="prev" href="#!VAR(loop.previous)">← Newer</a>#!END
  #!IF(loop.next)<a rel="next" href="#!VAR(loop.next)">Older →</a>#!END
</nav>
${survey.site.hasFeed ? `<p>subscribe <a href="#!VAR(site.root)${survey.site.feed}">via RSS</a></p>\n` : ""}`,
  "_includes/head.html": ({ site: { conversion } }) => `<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="#!ASSET(${starterStyles(conversion)})">
  #!INCLUDE(${helper("meta", conversion)})
</head>
`,
  "_includes/header.html": () => `<header class="site-header">
  <a class="brand" href="#!VAR(site.root)">#!VAR(site.title ?? "Home")</a>
  <nav aria-label="Site">
    #!EACH(other in pages("/pages", true) | where("title") | limit(8))
    <a href="#!VAR(other.url)">#!VAR(other.title)</a>
    #!END
  </nav>
</header>
`,
  "_includes/footer.html": () => '<footer class="site-footer">#!VAR(site.description ?? "")</footer>\n',
};

/** What takes the place of a layout or an include of a theme that is not in the folder. */
export const standInFor = (path: string, survey: Survey): string | undefined =>
  STAND_INS[path]?.(survey) ??
  (path.startsWith("_layouts/")
    ? `${IN_DEFAULT}<article>\n${dateOf("page", AUTHOR)}\n${BODY}\n</article>\n`
    : undefined);
