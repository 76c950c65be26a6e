<?xml version="1.0" encoding="utf-8"?><rss version="2.0" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:atom="http://www.w3.org/2005/Atom"><channel><title>Field notes</title><link>http://localhost/my/site/</link><description>Field notes</description><lastBuildDate>Mon, 24 Mar 2025 00:00:00 GMT</lastBuildDate><docs>https://validator.w3.org/feed/docs/rss2.html</docs><atom:link href="http://localhost/my/site/feed.xml" rel="self" type="application/rss+xml"/><item><title><![CDATA[Welcome to your blog]]></title><link>http://localhost/my/site/posts/welcome/</link><guid isPermaLink="false">http://localhost/my/site/posts/welcome/</guid><pubDate>Mon, 24 Mar 2025 00:00:00 GMT</pubDate><description><![CDATA[<p>Everything here is yours to change. Run <code>webby serve</code>, open <code>posts/welcome.md</code> in an editor, and this page reloads
each time you save.</p>]]></description><content:encoded><![CDATA[<p>Everything here is yours to change. Run <code>webby serve</code>, open <code>posts/welcome.md</code> in an editor, and this page reloads
each time you save.</p>
<table>
<thead>
<tr>
<th>Path</th>
<th>Holds</th>
</tr>
</thead>
<tbody><tr>
<td><code>site.toml</code></td>
<td>The title, address and other settings</td>
</tr>
<tr>
<td><code>posts/</code></td>
<td>One file for each post</td>
</tr>
<tr>
<td><code>pages/</code></td>
<td>Pages that stand alone</td>
</tr>
<tr>
<td><code>site/</code></td>
<td>The home page, archive, tag pages and icon</td>
</tr>
<tr>
<td><code>_layouts/</code></td>
<td>The HTML around each page</td>
</tr>
<tr>
<td><code>_components/</code></td>
<td>Tags of your own</td>
</tr>
<tr>
<td><code>_styles/</code></td>
<td>The look, in Sass</td>
</tr>
</tbody></table>
<p>Next, <a href="http://localhost/my/site/posts/writing/">write a post</a>.</p>
]]></content:encoded><category>basics</category></item><item><title><![CDATA[Writing a post]]></title><link>http://localhost/my/site/posts/writing/</link><guid isPermaLink="false">http://localhost/my/site/posts/writing/</guid><pubDate>Mon, 17 Mar 2025 00:00:00 GMT</pubDate><description><![CDATA[<p>A post is a Markdown or HTML file in <code>posts/</code>. The home page, the archive, the tag pages, the feed and the sitemap all follow
from those files.</p>]]></description><content:encoded><![CDATA[<p>A post is a Markdown or HTML file in <code>posts/</code>. The home page, the archive, the tag pages, the feed and the sitemap all follow
from those files.</p>
<ol class="toc"><li><a href="http://localhost/my/site/posts/writing/#front-matter">Front matter</a></li><li><a href="http://localhost/my/site/posts/writing/#drafts">Drafts</a></li><li><a href="http://localhost/my/site/posts/writing/#links-and-pictures">Links and pictures</a></li><li><a href="http://localhost/my/site/posts/writing/#alerts">Alerts</a></li><li><a href="http://localhost/my/site/posts/writing/#contents">Contents</a></li></ol><h2 id=front-matter><span class="heading-num">1</span>Front matter <a class=heading-link href=http://localhost/my/site/posts/writing/#front-matter aria-label="Link to this section">#</a></h2>
<p>A few lines of YAML open the file. Give the title there, or as a <code># Heading</code> at the top of the text.</p>
<pre><code class=language-yaml><span class=hljs-attr>title:</span> <span class=hljs-string>A</span> <span class=hljs-string>walk</span> <span class=hljs-string>by</span> <span class=hljs-string>the</span> <span class=hljs-string>river</span>
<span class=hljs-attr>date:</span> <span class=hljs-number>2025-04-01</span>
<span class=hljs-attr>tags:</span> [<span class=hljs-string>walks</span>, <span class=hljs-string>spring</span>]
<span class=hljs-attr>draft:</span> <span class=hljs-literal>true</span>
</code></pre>
<p>You can also give an <code>author</code>, <code>categories</code>, and an <code>excerpt</code> to stand for the first paragraph on the home page.
An <code>og_image</code>, such as <code>heron.jpg</code> beside the post, is shown when someone shares the post.</p>
<h2 id=drafts><span class="heading-num">2</span>Drafts <a class=heading-link href=http://localhost/my/site/posts/writing/#drafts aria-label="Link to this section">#</a></h2>
<p>A draft is left out of builds and lists, but <code>webby serve</code> shows it. Try <code>/posts/draft/</code>.</p>
<h2 id=links-and-pictures><span class="heading-num">3</span>Links and pictures <a class=heading-link href=http://localhost/my/site/posts/writing/#links-and-pictures aria-label="Link to this section">#</a></h2>
<p>Link to another post by its file, as in <code>[publish](publishing.md)</code>, and webby writes its address. Put a picture
beside the post and show it with <code>![A heron](heron.jpg)</code>.</p>
<h2 id=alerts><span class="heading-num">4</span>Alerts <a class=heading-link href=http://localhost/my/site/posts/writing/#alerts aria-label="Link to this section">#</a></h2>
<div class="markdown-alert markdown-alert-tip">
<p class=markdown-alert-title>Tip</p>
<p>Start a quotation with <code>[!NOTE]</code>, <code>[!TIP]</code>, <code>[!IMPORTANT]</code>, <code>[!WARNING]</code> or <code>[!CAUTION]</code> to get a box like this.</p>
</div>
<h2 id=contents><span class="heading-num">5</span>Contents <a class=heading-link href=http://localhost/my/site/posts/writing/#contents aria-label="Link to this section">#</a></h2>
<p>The list at the top of this post is one tag, <code>&lt;toc class="toc" /&gt;</code>. It also numbers the headings.<sup><a id=footnote-ref-numbers href=http://localhost/my/site/posts/writing/#footnote-numbers data-footnote-ref aria-describedby=footnote-label>1</a></sup></p>
<section class=footnotes data-footnotes>
<h2 hidden id=footnote-label class=sr-only>Footnotes</h2>
<ol>
<li id=footnote-numbers>
<p>Unless you add <code>numbering="off"</code>. <a href=http://localhost/my/site/posts/writing/#footnote-ref-numbers data-footnote-backref aria-label="Back to reference numbers">↩</a></p>
</li>
</ol>
</section>
]]></content:encoded><category>basics</category><category>markdown</category></item><item><title><![CDATA[Layouts and components]]></title><link>http://localhost/my/site/posts/templates/</link><guid isPermaLink="false">http://localhost/my/site/posts/templates/</guid><pubDate>Mon, 10 Mar 2025 00:00:00 GMT</pubDate><description><![CDATA[<p>Templates are HTML with a few macros. A layout wraps a page, and a component is a tag of your own.</p>]]></description><content:encoded><![CDATA[<p>Templates are HTML with a few macros. A layout wraps a page, and a component is a tag of your own.</p>
<h2 id=macros>Macros <a class=heading-link href=http://localhost/my/site/posts/templates/#macros aria-label="Link to this section">#</a></h2>
<p>This lists the three newest posts:</p>
<pre><code class=language-html>#!EACH(post in pages("/posts") | limit(3))
<span class=hljs-tag>&lt;<span class=hljs-name>a</span> <span class=hljs-attr>href</span>=<span class=hljs-string>"#!VAR(post.url)"</span>&gt;</span>#!VAR(post.title)<span class=hljs-tag>&lt;/<span class=hljs-name>a</span>&gt;</span>
#!END
</code></pre>
<p>Macros work in posts too. This one knows that it is on <em>Field notes</em>.</p>
<h2 id=components>Components <a class=heading-link href=http://localhost/my/site/posts/templates/#components aria-label="Link to this section">#</a></h2>
<p>Each HTML file in <code>_components/</code> is a tag, whose attributes are its variables:</p>
<pre><code class=language-html><span class=hljs-tag>&lt;<span class=hljs-name>Note</span> <span class=hljs-attr>heading</span>=<span class=hljs-string>"A tag of your own"</span>&gt;</span>
This box is `_components/Note.html`.
<span class=hljs-tag>&lt;/<span class=hljs-name>Note</span>&gt;</span>
</code></pre>
<div class="note" role="note">
  <strong>A tag of your own</strong>
  <p>This box is <code>_components/Note.html</code>.</p>

</div>

]]></content:encoded><category>templates</category></item><item><title><![CDATA[Code and maths]]></title><link>http://localhost/my/site/posts/code-and-maths/</link><guid isPermaLink="false">http://localhost/my/site/posts/code-and-maths/</guid><pubDate>Mon, 03 Mar 2025 00:00:00 GMT</pubDate><description><![CDATA[<p>Code is highlighted and formulas are typeset while the site builds, so readers download no script for either.</p>]]></description><content:encoded><![CDATA[<p>Code is highlighted and formulas are typeset while the site builds, so readers download no script for either.</p>
<p>Name the language after the opening fence. A title and lines to mark may follow, as in <code>js title="triangle.js" {4}</code>:</p>
<figure class=code>
<figcaption>triangle.js</figcaption>
<pre><code class=language-js><span class=hljs-comment>// Adds up 1 to n.</span>
<span class=hljs-keyword>export</span> <span class=hljs-keyword>function</span> <span class="hljs-title function_">triangle</span>(<span class=hljs-params>n</span>) {
  <span class=hljs-keyword>if</span> (n &lt; <span class=hljs-number>1</span>) <span class=hljs-keyword>return</span> <span class=hljs-number>0</span>;
<mark>  <span class=hljs-keyword>return</span> (n * (n + <span class=hljs-number>1</span>)) / <span class=hljs-number>2</span>;</mark>
}
</code></pre>
</figure>
<p>Write TeX between dollar signs: <code>$n^2$</code> gives <span class=katex><math xmlns=http://www.w3.org/1998/Math/MathML><semantics><mrow><msup><mi>n</mi><mn>2</mn></msup></mrow><annotation encoding=application/x-tex>n^2</annotation></semantics></math></span>. Two on each side give it a line of its own:</p>
<p><span class=katex><math xmlns=http://www.w3.org/1998/Math/MathML display=block><semantics><mrow><munderover><mo>∑</mo><mrow><mi>k</mi><mo lspace=0 rspace=0>=</mo><mn>1</mn></mrow><mi>n</mi></munderover><mi>k</mi><mo>=</mo><mfrac><mrow><mi>n</mi><mo stretchy=false lspace=0 rspace=0>(</mo><mi>n</mi><mo>+</mo><mn>1</mn><mo stretchy=false lspace=0 rspace=0>)</mo></mrow><mn>2</mn></mfrac></mrow><annotation encoding=application/x-tex>\sum_{k=1}^{n} k = \frac{n(n+1)}{2}</annotation></semantics></math></span></p>
<p>For a plain dollar sign, write <code>\$</code>.</p>
]]></content:encoded><category>markdown</category></item><item><title><![CDATA[Changing the look]]></title><link>http://localhost/my/site/posts/styles/</link><guid isPermaLink="false">http://localhost/my/site/posts/styles/</guid><pubDate>Mon, 24 Feb 2025 00:00:00 GMT</pubDate><description><![CDATA[<p>Every colour and font is in <code>_styles/_theme.scss</code>. Each colour has a light and a dark value, and the reader’s system
chooses between them.</p>]]></description><content:encoded><![CDATA[<p>Every colour and font is in <code>_styles/_theme.scss</code>. Each colour has a light and a dark value, and the reader’s system
chooses between them.</p>
<figure class=code>
<figcaption>_styles/_theme.scss</figcaption>
<pre><code class=language-css><span class=hljs-attr>--paper</span>: <span class=hljs-built_in>light-dark</span>(<span class=hljs-number>#fdfbf7</span>, <span class=hljs-number>#191715</span>);
<span class=hljs-attr>--accent</span>: <span class=hljs-built_in>light-dark</span>(<span class=hljs-number>#a63d14</span>, <span class=hljs-number>#f2a073</span>);
</code></pre>
</figure>
<p>webby compiles the Sass files into one <code>style.css</code>. While <code>webby serve</code> runs, a change shows without a reload.</p>
]]></content:encoded><category>templates</category><category>styles</category></item><item><title><![CDATA[Publishing]]></title><link>http://localhost/my/site/posts/publishing/</link><guid isPermaLink="false">http://localhost/my/site/posts/publishing/</guid><pubDate>Mon, 17 Feb 2025 00:00:00 GMT</pubDate><description><![CDATA[<p>The built site is a folder of plain files, which any web host can serve.</p>]]></description><content:encoded><![CDATA[<p>The built site is a folder of plain files, which any web host can serve.</p>
<ol>
<li>Set <code>url</code> in <code>site.toml</code> to the site’s address.</li>
<li>Run <code>webby check</code> to find broken links.</li>
<li>Run <code>webby build</code>.</li>
<li>Upload what is in <code>webby/</code>.</li>
</ol>
]]></content:encoded><category>basics</category></item></channel></rss>