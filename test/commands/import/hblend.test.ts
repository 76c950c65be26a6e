// @module-tag slow
import { posix } from "node:path";
import { expect, test } from "vitest";
import { imported, refusal } from "../../support/imports.ts";

const inComponents = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [posix.join("components", path), text]));
const blend = (files) => imported("hblend", inComponents(files), ["--entry", "home"]);
const bundle = (out, kind, page = "home.html") => out[out[page].match(`assets/bundle\\.\\w+\\.${kind}`)[0]];
const body = (html) => html.replace(/\n<!-- Published.*\n/, "");

test("bundles hold each component once, in hblend's order, even around a circle", () => {
  const files = {
    "home/index.html": "[[css-tags]][[js-tags]][[include a]][[include a]][[content note.txt]]",
    "home/note.txt": "[[include e]]",
    "a/index.html": "<i>[[include d]]</i>",
    "b/index.html": "[[link never]]",
  };
  const needs = { a: ["[[include b]]", "[[content more.js]]"], b: ["[[include a]]", ""] };
  for (const name of ["home", "a", "b", "c", "d", "e"]) {
    files[`${name}/index.css`] = `.${name}{top:0}${needs[name]?.[0] ?? ""}`;
    files[`${name}/index.js`] = `${name}();${needs[name]?.[1] ?? ""}`;
  }
  const { out, sources } = blend({ ...files, "a/more.js": "[[include c]]" });
  expect(bundle(out, "css").match(/(?<=\.)\w+/g)).toEqual(["b", "c", "a", "d", "e", "home"]);
  expect(bundle(out, "js").replace(/\s/g, "")).toBe("b();c();a();d();e();home();");
  expect(out["home.html"]).toContain("<i></i><i></i>");
  expect(Object.keys(out)).toHaveLength(3);
  expect(sources["components/a/index.html"]).toBe("#!USE(index.js)\n<i>#!USE(../d/index.js)</i>");
});

test("links make pages, in folders too, and both bundles are always published", () => {
  const { out, minified, said } = blend({
    "home/index.html": '<a href="[[link _docs/a]]">[[include card]]</a> [[link card]] [[link gone]]',
    "_docs/a/index.html": '[[include head]]<a href="[[link home]]">',
    "head/index.html": "[[css-tags]]",
    "card/index.html": "[[include head]]card",
    "card/index.css": ".card{top:0}",
    "head/index.css": ".head{top:0}",
    "spare/index.html": "",
  });
  expect(out["home.html"]).toContain('<a href="_docs/a.html">');
  expect(out["_docs/a.html"]).toMatch(/href="..\/assets\/bundle.*href="..\/home.html"/);
  expect(bundle(out, "css")).toBe(".card{top:0}.head{top:0}");
  expect(bundle(out, "css", "card.html")).toBe(".head{top:0}.card{top:0}");
  expect(bundle(out, "js", "gone.html")).toBe("");
  expect(Object.keys(minified)).toHaveLength(Object.keys(out).length);
  expect(said).toMatch(/index.html:1:\d+.*no component gone/);
  expect(said).toContain("components/spare/index.html");
});

test("path publishes a file as it is, at a URL that works from where it is used", () => {
  const { out } = blend({
    "home/index.html": "[[css-tags]][[js-tags]]\n[[path a.md]] [[path gone.png]] [[base64 x.png]] [[base64 gone]]",
    "home/index.css": "a{background:url([[path x.png]])}[[content sub/b.css]]i{background:url(../own.png)}",
    "home/sub/b.css": "b{background:url([[path x.png]])}",
    "home/index.js": 'go("[[path x.png]]", "[[path a.md]]");',
    "home/a.md": "# #!NO(x)",
    "home/x.png": "png",
  });
  const [page, gone, ...uris] = body(out["home.html"]).split("\n")[1].split(" ");
  expect([out[page], out[gone], ...uris]).toEqual(["# #!NO(x)", "", "data:image/png;base64,cG5n", "data:;base64,"]);
  const [first, second, own] = bundle(out, "css").match(/(?<=url\()[^)]+/g);
  expect([out[`assets/${first}`], second, own]).toEqual(["png", first, "../own.png"]);
  expect(bundle(out, "js")).toBe(`go("assets/${first}", "${page}");`);
});

test.each([
  ["escape=html", "a &lt;b&gt; &amp; &quot;c&#39;\t\\\n"],
  ["escape : 'string'", "a <b> & \\\"c\\'\\t\\\\\\n"],
  ['x="a\\"]]"\nescape="urlencode"', "a%20%3Cb%3E%20%26%20%22c%27%09%5C%0A"],
  ["escape=other", "a <b> & \"c'\t\\\n"],
])("content with %s", (attributes, wanted) => {
  const { out } = blend({ "home/index.html": `([[CONTENT t ${attributes}]])`, "home/t": "a <b> & \"c'\t\\\n" });
  expect(body(out["home.html"])).toBe(`(${wanted})`);
});

test("a content file keeps other tags, is never translated, and starts paths from the component", () => {
  const text = "---\na: 1\n---\n*x* [[ gone ]][[link y]] [[content t.txt]] #!VAR(z) [[open";
  const { out } = blend({
    "home/index.html": "[[content d/a.md]]|[[content d/a.md no-parse]]|[[include other]]",
    "other/index.html": "[[content ../home/d/a.md]]",
    "other/t.txt": "theirs",
    "home/d/a.md": text,
    "home/t.txt": "ours",
  });
  const read = (word) => text.replace("[[ gone ]]", "").replace("[[content t.txt]]", word);
  expect(body(out["home.html"])).toBe(`${read("ours")}|${text}|${read("theirs")}`);
});

test("comments, unknown tags, misplaced tags and missing files give nothing, and noparse ends the tags", () => {
  const { out, said } = blend({
    "home/index.html": "a[[\nit's ]]b[[what]]c[[content gone]][[path]][[noparse]][[path x]] [[",
    "home/index.js": "go([[base64 x]][[link y]]);",
  });
  expect(body(out["home.html"])).toBe("abc[[path x]] [[");
  expect(bundle(out, "js")).toBe("go();");
  expect(said).toMatch(/index.html:2:9.*\[\[what\]\]/);
  expect(said).toContain("components/home/gone does not exist");
});

test("refuses an entry that names no component", () => {
  const said = refusal("hblend", inComponents({ "home/index.html": "" }), ["--entry", "home", "--entry", "hmoe"]);
  expect(said).toMatch(/error: --entry hmoe names no component.*did you mean home\?/s);
});

test.each([
  [{ "home/index.html": "[[include a]]", "a/index.html": "\n[[include home]]" }, /a\/index.html:2:1.*cycle/],
  [{ "home/index.html": "[[content a]]", "home/a": "[[content a]]" }, /home\/a:1:1.*cycle/],
  [{ "home/index.html": "a [[path x" }, /index.html:1:3.*never closed/],
  [{ "home/index.html": "[[path ../../../x]]" }, /index.html:1:1.*outside/],
  [{ "../other.txt": "" }, /no components folder/],
])("refuses %j", (files, message) => {
  expect(refusal("hblend", inComponents(files), ["--entry", "home"])).toMatch(message);
});

test.each(["[[include nav/]]", "[[include ./nav]]", "[[path http://a.example/b.png]]"])(
  "%s is named as a later release's",
  (tag) => {
    const { said } = blend({ "home/index.html": tag, "home/nav/index.html": "a", "nav/index.html": "b" });
    expect(said).toContain(`home/index.html:1:1: warning: ${tag} is not converted`);
    expect(said).toContain("after 0.0.4");
  },
);
