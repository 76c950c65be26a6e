import { afterEach, expect, test, vi } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";

afterEach(() => vi.unstubAllEnvs());
const setToday = (date) => vi.stubEnv("SOURCE_DATE_EPOCH", String(Date.parse(date) / 1000));
const dated = (date) => `---\ndate: ${date}\n---\nText`;

test("a page is published on its day, and a new day rebuilds no other", async () => {
  const folder = folderWith({
    "site.toml": `future = false\n${WHOLE_FOLDER}`,
    "index.html": '#!VAR(pages("p") | length)',
    "p/old.md": dated("2020-01-01"),
    "p/tonight.md": dated("2024-03-01 23:00"),
    "p/2024-03-03-later.md": "Later",
  });
  setToday("2024-03-01");
  const { out } = await buildIn(folder);
  expect([Object.keys(out), out["index.html"]]).toEqual([["index.html", "p/old.html", "p/tonight.html"], "2"]);
  setToday("2024-03-02");
  expect((await buildIn(folder)).report.rebuilt).toBe(0);
  setToday("2024-03-03");
  const later = await buildIn(folder);
  expect([later.report.rebuilt, later.out["index.html"]]).toEqual([2, "3"]);
});

test("a future page is built with drafts, and by default", async () => {
  const files = { "a.md": dated("2999-01-01") };
  expect(await outputsOf(files, "future = false", { drafts: true })).toHaveProperty(["a.html"]);
  expect(await outputsOf(files)).toHaveProperty(["a.html"]);
});

test("a date that cannot be read does not publish a page early", async () => {
  const { out, messages } = await buildSite({ "a.md": dated("next week") }, "future = false");
  expect([out, messages]).toEqual([{}, [expect.stringMatching(/^a.md:2:7: error: .*next week/)]]);
});

const DRAFT = "---\ndraft: true\n---\n![](p.jpg)";
const trip = {
  "trip/index.md": DRAFT,
  "trip/p.jpg": "p",
  "trip/more/q é.jpg": "q",
  "trip/s.scss": "a{top:url(p.jpg)}",
};
const ALL = ["more/q é.jpg", "p.jpg", "s.css"];
const CONFIG = 'url = "https://example.org/site/"';

test.each([
  ["nothing refers to them", {}, []],
  ["another draft does", { "trip/more/b.md": DRAFT, "b.md": DRAFT.replace("p.jpg", "trip/p.jpg") }, []],
  ["LINK", { "a.html": '<img src="#!LINK(trip/p.jpg)">' }, ["p.jpg"]],
  ["a typed URL", { "b/a.html": '<img srcset="../trip/more/q%20%C3%A9.jpg?v=2 2x">' }, ["more/q é.jpg"]],
  ["a full URL", { "a.html": '<meta property="og:image" content="https://example.org/site/trip/p.jpg">' }, ["p.jpg"]],
  ["a copied file", { "a.min.css": "a{top:url(/site/trip/p.jpg)}" }, ["p.jpg"]],
  ["a stylesheet among them", { "a.html": '<link rel="stylesheet" href="trip/s.css">' }, ["p.jpg", "s.css"]],
  [
    "one that names its output",
    { "a.html": '<a href="trip/u.css"></a>', "trip/t.css": "---\nfilename: u\n---\n" },
    ["u.css"],
  ],
  ["a published page among them", { "trip/more/b.md": "B" }, ["more/b.html", ...ALL]],
])("the files in a draft's folder: %s", async (_, files, published) => {
  const paths = Object.keys(await outputsOf({ ...trip, ...files }, CONFIG));
  expect(paths.filter((path) => path.startsWith("trip/"))).toEqual(published.map((path) => `trip/${path}`));
});

test("nothing is withheld with draft_folders = false, with drafts, or from a target's own path", async () => {
  expect(Object.keys(await outputsOf(trip, "draft_folders = false"))).toHaveLength(3);
  expect(Object.keys(await outputsOf(trip, CONFIG, { drafts: true }))).toHaveLength(4);
  const named = await outputsOf(
    { ...trip, "index.md": DRAFT, "r.jpg": "r" },
    `${CONFIG}\n[[target]]\npath = "trip/p.jpg"`,
  );
  expect(Object.keys(named)).toEqual(["r.jpg", "trip/p.jpg"]);
});

const page = (keys) => `---\n${keys}\n---\nText`;

test.each([
  "Draft: true",
  "DRAFT: for now",
  "drafts: yes",
  "published: false",
  "Status: Draft",
  "visibility: private",
  "render: false",
  "render: never",
  "published: 0",
  "headless: true",
  "permalink: false",
  "build: {render: never}",
  "_build: {render: false}",
  "expiryDate: 2020-01-01",
  "publishDate: 2999-01-01",
  "params: {draft: true}",
])("%j makes a draft, unless draft is false", async (keys) => {
  const files = { "a.md": page(keys), "b.mdx": page(keys), "c.md": page(`${keys}\ndraft: false`) };
  const { out, messages, report } = await buildSite({ ...files, "index.html": '#!VAR(pages(".") | length)' });
  expect([Object.keys(out), out["index.html"], messages, report.drafts]).toEqual([
    ["c.html", "index.html"],
    "1",
    [],
    2,
  ]);
});

test("a page is published from its publishDate until its expiryDate", async () => {
  const folder = folderWith({
    "site.toml": WHOLE_FOLDER,
    "a.md": page("publishDate: 2024-03-02\nexpiryDate: 2024-03-04"),
  });
  const counts = [];
  for (const day of [1, 2, 3, 4]) {
    setToday(`2024-03-0${day}`);
    counts.push(Object.keys((await buildIn(folder)).out).length);
  }
  expect(counts).toEqual([0, 1, 1, 0]);
});

const notes = { "n/a.md": "A", "n/p.jpg": "p", "n/deep/index.md": "B", "other.md": "C" };

test.each([
  ["n/index.md", page("cascade: {draft: true}")],
  ["n/README.md", page("Cascade: [{title: x}, {published: false}]")],
  ["n/_index.md", "+++\n[cascade.build]\nrender = 'never'\n+++\n"],
  ["n/_index.md", page("draft: true")],
  ["n/index.md", page("headless: true")],
])("%s with %j hides its folder, until that changes", async (index, text) => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, ...notes, [index]: text });
  expect(Object.keys((await buildIn(folder)).out)).toEqual(["other.html"]);
  write(folder, { "n/a.md": page("draft: false") });
  expect(Object.keys((await buildIn(folder)).out)).toEqual(["n/a.html", "n/p.jpg", "other.html"]);
  write(folder, { [index]: "Notes" });
  expect((await buildIn(folder)).out).toHaveProperty(["n/deep/index.html"]);
});

test.each(["cascade: {draft: true, _target: {path: /n/a}}", "title: a: b\ncascade: {draft: true}"])(
  "nothing is published under the doubtful cascade %j",
  async (keys) => {
    const { out, messages } = await buildSite({ ...notes, "n/_index.md": page(keys) });
    expect([Object.keys(out), messages]).toEqual([
      ["other.html"],
      [expect.stringMatching(/^n\/_index.md:2:\d+: error/)],
    ]);
  },
);

test.each(["README.md", "index.Rmd"])(
  "a draft named %s holds back its folder, but for what a page comes to use",
  async (name) => {
    const folder = folderWith({ "site.toml": WHOLE_FOLDER, [`n/${name}`]: DRAFT, "n/p.jpg": "p", "a.md": "A" });
    expect(Object.keys((await buildIn(folder)).out)).toEqual(["a.html"]);
    write(folder, { "a.md": "![](n/p.jpg)" });
    expect(Object.keys((await buildIn(folder)).out)).toEqual(["a.html", "n/p.jpg"]);
  },
);

test("the summary counts the drafts, also from the cache", () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.md": DRAFT, "b.md": DRAFT, "c.md": "C" });
  expect(webby(folder, ["build"]).stderr).toContain("; 2 drafts held back\n");
  expect(JSON.parse(webby(folder, ["build", "--json"]).stdout).drafts).toBe(2);
  expect(webby(folder, ["build", "--drafts"]).stderr).not.toContain("held back");
});

test("a draft that has no address yet fails no list", async () => {
  const files = { "index.html": '#!VAR(pages(".") | length)', "a.md": DRAFT };
  expect(await outputsOf(files, `permalink = '#!VAR(date | date("YYYY"))/'`)).toEqual({ "index.html": "0" });
});

test("a preview can tell a draft by one variable", async () => {
  const files = { "a.html": "---\npublished: false\n---\n#!VAR(page.draft)" };
  expect(await outputsOf(files, "", { drafts: true })).toEqual({ "a.html": "true" });
});

test("a publishDate or an expiryDate with a time of day counts from that time", async () => {
  const keys = "publishDate: 2024-03-02T09:00:00+02:00\nexpiryDate: 2024-03-02 18:00";
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.md": page(keys) });
  const counts = [];
  for (const time of ["06:59", "07:00", "17:59", "18:00"]) {
    setToday(`2024-03-02T${time}Z`);
    counts.push(Object.keys((await buildIn(folder)).out).length);
  }
  expect(counts).toEqual([0, 1, 1, 0]);
});

test.each(["n/index.en.md", "n.md"])("the draft %s holds back the folder that it stands for", async (name) => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, [name]: DRAFT, "n/p.jpg": "p" });
  expect((await buildIn(folder)).out).toEqual({});
  write(folder, { [name]: "Ready" });
  expect((await buildIn(folder)).out).toHaveProperty(["n/p.jpg"]);
});

test("a draft's picture is published for a page that loads it lazily", async () => {
  const files = { "n/index.md": DRAFT, "n/p.jpg": "p", "n/q.jpg": "q", "a.html": '<img data-src="n/p.jpg">' };
  expect(Object.keys(await outputsOf(files))).toEqual(["a.html", "n/p.jpg"]);
});

test.each(["a.erb", "a.hbs", "a.mdoc"])("the draft %s is not copied", async (name) => {
  expect(await outputsOf({ [name]: DRAFT })).toEqual({});
});

test.each(["darft", "dratf", "drfat"])("a page that says %s is held back", async (key) => {
  const { out } = await buildSite({ "a.md": `---\n${key}: true\n---\nSecret`, "b.md": "b" });
  expect(Object.keys(out)).toEqual(["b.html"]);
});
