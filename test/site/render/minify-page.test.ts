import fc from "fast-check";
import { expect, test, vi } from "vitest";
import * as html from "../../../src/languages/minify/html.ts";
import { buildIn, buildSite, folderWith, WHOLE_FOLDER, write } from "../../support/sites.ts";

const layouts = [
  "<!doctype html>\n<title>T</title>\n<main>\n  @\n</main>\n<footer> f </footer>",
  "<!doctype html><title>T</title>@",
  "<title>T</title>\n<div class=a>@</div>\n",
  "<!doctype html><style>.a p, .b { white-space: pre }</style><body><div class=a>@</div><p> x",
  '<!doctype html><style>.c { white-space: pre }</style><main>@ </main><script>a.classList.add("c")</script>',
  "<!doctype html><body><p>@</p>",
  "<!doctype html><body><b><div>@</div> x",
  "<!doctype html><table>@<tr><td> x</table>",
  "<!doctype html><pre>@</pre>",
];
const parts = [
  ...[
    "<p>",
    "</p>",
    "<div class=b>",
    "<div>",
    "</div>",
    "</main>",
    "<b>",
    "</b>",
    "<li>",
    "<table>",
    "</table>",
    "<pre>",
    "</pre>",
  ],
  ...[
    "<p>a  b </p>",
    '<a href="x" >y</a>',
    "<!-- c -->",
    "<!--! d -->",
    " ",
    "\n",
    "\n",
    "text",
    "水\n",
    "<svg>",
    "</svg>",
    "<br />",
  ],
  ...[
    "<style>p { white-space: pre }</style>",
    '<script src="a.js"></script>',
    '<i style="top: 0 ;">x</i>',
    "<textarea> ",
  ],
];

test("a body and its layout, minified apart, give the bytes of the whole", async () => {
  const bodies = fc.sample(
    fc.array(fc.constantFrom(...parts), { maxLength: 6 }).filter((pieces) => pieces.join("").trim()),
    {
      seed: 1,
      numRuns: 600,
    },
  );
  const files = Object.fromEntries(layouts.map((layout, index) => [`_${index}.html`, layout.replace("@", "#!SLOT()")]));
  for (const [index, pieces] of bodies.entries()) {
    const [body, layout] = [pieces.join("") + (index % 4 ? "\n" : ""), index % layouts.length];
    files[`apart/${index}.html`] = `---\nlayout: /_${layout}.html\n---\n${body}`;
    files[`whole/${index}.html`] = layouts[layout].replace("@", body);
  }
  const { out } = await buildSite(files, "", { jobs: 1 });
  const pages = (folder) => bodies.map((_, index) => out[`${folder}/${index}.html`]);
  expect(pages("apart")).toEqual(pages("whole"));
});

test("a changed layout minifies no body again", async () => {
  const folder = folderWith({
    "site.toml": `layout = "_l.html"\n${WHOLE_FOLDER}`,
    "_l.html": "<!doctype html><main>#!SLOT()</main>old",
    "a.md": "Text <kbd >own</kbd>\n",
  });
  const spy = vi.spyOn(html, "minifyHtml");
  write(folder, { "b.md": `<kbd >${folder}</kbd>\n` });
  await buildIn(folder);
  expect(spy.mock.calls.filter(([text]) => text.includes(folder))).toHaveLength(1);
  spy.mockClear();
  write(folder, { "_l.html": `<!doctype html><main>#!SLOT()</main>${folder}` });
  expect((await buildIn(folder)).out["a.html"]).toBe(
    `<!doctype html><main><p>Text <kbd>own</kbd></p> </main>${folder}`,
  );
  expect(spy.mock.calls.map(([text]) => text.includes("kbd"))).toEqual([false]);
  spy.mockRestore();
});
