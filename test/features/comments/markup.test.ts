import { expect, test } from "vitest";
import { formatComments } from "../../../src/features/comments/format.ts";
import { htmlToText } from "../../../src/features/comments/html-to-text.ts";
import { commentsHtml, formHtml } from "../../../src/features/comments/markup.ts";
import { readSubject } from "../../../src/features/comments/protocol.ts";
import { textToHtml } from "../../../src/features/comments/text.ts";
import { scanTags } from "../../../src/markup/tags.ts";
import { makeProject, stored } from "./project.ts";

const link = (url, label = url) => `<a href="${url}" rel="nofollow ugc">${label}</a>`;
const threadOf = (...list) => makeProject({ "comments/a.toml": formatComments(list) }).comments("a");
const address = "comments@example.org";
const place = { page: "日記/a b", title: "A", scriptUrl: "../webby-comment.php", pageUrl: "日記/a b.html" };

test.each([
  ["a\nb\n \n\nc", 'a<br />b</p><p dir="auto">c'],
  ["<script>&amp;", "&lt;script&gt;&amp;amp;"],
  ["(see https://example.org/a_(b)).", `(see ${link("https://example.org/a_(b)")}).`],
  ['https://example.org/?a&b"onclick="x', `${link("https://example.org/?a&amp;b")}&quot;onclick=&quot;x`],
  ["https://example.org/é", link("https://example.org/%C3%A9", "https://example.org/é")],
  ["javascript:alert(1) http:// https://bank@example.org/", "javascript:alert(1) http:// https://bank@example.org/"],
  ["a\u202e\x1b[2Jb", "a[2Jb"],
])("the text %j is shown safely", (text, html) => expect(textToHtml(text)).toBe(`<p dir="auto">${html}</p>`));

test.each([
  ["<p>a\n <b>b</b></p>\n<p>c<br>\nd &lt;e&gt;</p>", "a b\n\nc\nd <e>"],
  ["<div>a</div><div>b</div><div><br></div><div>c</div>", "a\nb\n\nc"],
  ['See <a href="https://example.org/?a&amp;b">this </a>now', "See this (https://example.org/?a&b) now"],
  ['<a href="https://example.org">example.org</a>', "https://example.org/"],
  ['<a href="mailto:a@example.org">me</a> <a href="javascript:x">x</a>', "me x"],
  ["<title>t</title><style>p{}</style><script>x</script><!-- c -->a <img alt=':)'>", "a :)"],
  ["<ul><li>a</li> <li>b</ul><pre>if x:\n  y</pre>", "- a\n- b\n\nif x:\n  y"],
])("the HTML %j is reduced", (html, text) => expect(htmlToText(html)).toBe(text));

test("WordPress's line breaks can be kept", () => {
  expect(htmlToText("a\r\nb<br />\nc\n\n<em>d</em>", { keepLines: true })).toBe("a\nb\nc\n\nd");
});

test("replies are nested in their parent's item", () => {
  const html = commentsHtml(threadOf(stored("a", { website: "example.org" }), stored("b", { parent: "a" })));
  expect(html).toMatch(/^<ol class="comments">.*id="comment-a".*<ol class="comment-replies">.*id="comment-b"/s);
  expect(html.match(/<article/g)).toHaveLength(2);
  expect(html).toContain(link("https://example.org/", "Reader"));
  expect(html).toContain('<time datetime="2025-01-15T12:00:00Z">15 January 2025</time>');
  expect(commentsHtml([])).toBe("");
});

test.each(["php", "mailto"])("no name, text, title or id becomes markup in %s mode", (mode) => {
  const bad = `"'><img src=x>`;
  const comments = threadOf(
    stored("a", { name: bad, text: `${bad}\n\n${bad}`, website: `https://example.org/${bad}` }),
  );
  const options = { page: bad, title: bad, scriptUrl: bad, pageUrl: bad, comments };
  const html = commentsHtml(comments) + formHtml({ address, mode }, options);
  expect([...scanTags(html)].map(({ name }) => name)).not.toContain("img");
  expect(html).not.toContain("\n\n");
});

test("the form hides the mailbox, and asks for an address only to acknowledge", () => {
  expect(formHtml({ address }, place)).not.toMatch(/example\.org|name="email"|<select/);
  expect(formHtml({ address, acknowledgement: "Thanks" }, place)).toContain('name="email"');
  expect(formHtml({}, place)).toBe("");
});

test("mailto links have subjects that a fetch understands", () => {
  const html = formHtml({ address, mode: "mailto" }, { ...place, comments: threadOf(stored("a")) });
  const subjects = [...html.matchAll(/"mailto:comments@example\.org\?subject=([^" ]+)"/g)];
  expect(subjects.map(([, subject]) => readSubject(decodeURIComponent(subject)))).toEqual([
    { page: "日記/a b" },
    { page: "日記/a b", parent: "a" },
  ]);
});

test.each(["Re: ", "RE: Fwd: ", "Fw:", "AW: ", "Re[2]: ", "TR : ", "回复："])("a subject may start with %j", (lead) => {
  expect(readSubject(`${lead}Comment on blog/a (reply to x)`)).toEqual({ page: "blog/a", parent: "x" });
});

test.each(["Undeliverable: ", "Automatic reply: "])("a subject that starts with %j names no page", (lead) => {
  expect(readSubject(`${lead}Comment on blog/a`)).toEqual({});
});
