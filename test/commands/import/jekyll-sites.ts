const front = (keys, body = "") => `---\n${keys}\n---\n${body}`;

/** A blog with what real ones have: numbered pages, tags, data, includes that set variables, and kramdown. */
export const blog = {
  "_config.yml": `title: Tea & cake
url: https://example.org
baseurl: /notes
permalink: pretty
timezone: Asia/Tokyo
paginate: 2
paginate_path: /older/:num/
date_format: "%b %-d, %Y"
tagline: ""
plugins: [jekyll-paginate]
exclude: [scripts]
collections:
  guides: { output: true, permalink: "/how/:name/" }
  people: {}
defaults:
  - { scope: { path: "", type: posts }, values: { layout: post, author: Growers } }
`,
  "_data/menu.yml": "- { name: Home, url: / }\n- { name: About, url: /about/ }\n",
  "_data/prices.yml": "green: 3\nblack: 0\n",
  "_includes/setup.html": "{% assign greeting = 'Hello' %}",
  "_includes/card.html": "<p>{{ include.text | upcase }} for {{ page.title }}</p>",
  "_includes/links.md": "[shop]: https://example.org/shop\n",
  "_layouts/default.html": `<!doctype html><title>{{ site.title | escape }}</title>{% include setup.html %}
<ul>{% for item in site.data.menu %}<li><a href="{{ item.url | relative_url }}">{{ item.name }}</a></li>{% endfor %}</ul>
<p>{{ greeting }}{% if site.tagline %}, blank is true{% endif %}{{ nothing }}{{ title }}</p>{% comment %}Secret{% endcomment %}
{{ content }}`,
  "_layouts/post.html": front(
    "layout: default\nkind: Post",
    `<h1>{{ layout.kind }}: {{ page.title }}</h1>
<p>{{ page.date | date: site.date_format }} by {{ page.author }} in {{ page.categories | join: "/" }}, {{ page.tags }}</p>
<p>{{ page.url }} {{ page.id }} {{ page.layout }} {{ content | strip_html | number_of_words | divided_by: 2 }}</p>
{{ content }}
{% if page.previous %}<p><a href="{{ site.baseurl }}{{ page.previous.url }}">Before: {{ page.previous.title }}</a></p>{% endif %}`,
  ),
  "index.html": front(
    "layout: default",
    `{% for post in paginator.posts %}<h2>{{ forloop.index0 }} {{ post.title }}</h2>{{ post.excerpt }}
<p>{{ post.excerpt | strip_html | truncatewords: 2 }} {{ post.title | truncate: 6 }}</p>{% endfor %}
<p>{{ paginator.page }} of {{ paginator.total_pages }}: {{ paginator.previous_page_path }} {{ paginator.next_page_path }}</p>`,
  ),
  "about.md": front(
    "layout: default\ntitle: About\ndraft: true",
    `* TOC
{:toc}

## One
{: #first .wide}

A [shop][shop], a [file](my file.pdf) and a [button](/b){: .button}. Let $$a_1 * b_2$$ be << it >>.

{% include card.html text="cake" %}

<div class="box">

    <p>Still *HTML*</p>

</div>
## Two

<div markdown="1">
  Some **Markdown**
</div>

| a | b |
| c | d |

Oolong
: Partly *oxidised*

{% highlight ruby %}
puts "{% raw %}{{ x }}{% endraw %}"
{% endhighlight %}

{% include links.md %}
`,
  ),
  "lists.html": front(
    "layout: default",
    `{% assign tags = site.tags | sort %}{% for tag in tags %}<p>{{ tag[0] }} {{ tag[1].size }} {{ site.tags[tag.first].first.title }}</p>{% endfor %}
{% assign years = site.posts | group_by_exp: "post", "post.date | date: '%Y'" %}
{% for year in years %}<p>{{ year.name }}: {{ year.items | map: "title" | array_to_sentence_string }}</p>{% endfor %}
<p>{% for n in (1..9) %}{% if n == 2 %}{% continue %}{% endif %}{{ n }}{% cycle "a", "b" %}{% break %}{% endfor %}</p>
<p>{% for pair in site.data.prices %}{{ pair[0] }}{% if pair[1] %}={{ pair[1] | plus: 1 }}{% endif %} {% endfor %}</p>
{% capture joined %}{% for page in site.people %}{{ page.name }},{% endfor %}{% endcapture %}
<p>{{ joined | split: "," | size }} {{ 1 | append: 2 }} {{ "x" | times: 3 }} {{ "a-b-c" | replace_first: "-", "+" }}</p>
<p>{{ site.posts | where_exp: "p", "p.tags contains 'green' and p.author != nil" | size }}</p>
<p>{% case page.name %}{% when "a", "lists.html" %}this{% else %}other{% endcase %}</p>
<p><a href="{% link _guides/Brew.md %}">{{ site.guides[0].title }}</a></p>`,
  ),
  "_posts/2024-01-02-first.md": front("title: First cup\ntags: green loose", "## Start\n\nOne two three four.\n"),
  "_posts/2024-01-02-second.md": front("category: Tea Time\ntags: [green]", "Five six seven.\n\nEight.\n"),
  "_posts/2024-1-3-hidden.md": front("title: Hidden\nhidden: true", "Nine.\n"),
  "Trips/_posts/2023-05-06-late.md": front("title: Late\ndate: 2023-12-31 20:00:00 +0000", "Ten.\n"),
  "_posts/2020-01-01-withheld.md": front("published: false", "Secret"),
  "_posts/2999-01-01-future.md": front("title: Future", "Secret"),
  "_posts/misnamed.md": front("title: Misnamed", "Secret"),
  "_drafts/idea.md": front("title: Idea", "Secret {% if %}"),
  "_guides/Brew.md": front("title: Brew\nlayout: default", "Boil.\n"),
  "_people/a.md": front("name: Picker"),
  "_people/b.md": front("name: Roller"),
  "_sass/_code.scss": "$red: red; .highlight { .k, .kd { color: $red } .c1, .s2, .nb { color: blue } }",
  "css/main.scss": '---\n---\n@import "code";\n',
  "plain.html": "<p>{{ kept }} #!VAR(kept)</p>",
  "scripts/deploy.sh": "Secret",
  ".env": "Secret",
};
