import { afterEach, expect, test, vi } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER } from "../support/sites.ts";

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
const CONFIG = 'draft_folders = true\nurl = "https://example.org/site/"';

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

test("nothing is withheld by default, with drafts, or from a target's own path", async () => {
  expect(Object.keys(await outputsOf(trip))).toHaveLength(3);
  expect(Object.keys(await outputsOf(trip, CONFIG, { drafts: true }))).toHaveLength(4);
  const named = await outputsOf(
    { ...trip, "index.md": DRAFT, "r.jpg": "r" },
    `${CONFIG}\n[[target]]\npath = "trip/p.jpg"`,
  );
  expect(Object.keys(named)).toEqual(["r.jpg", "trip/p.jpg"]);
});
