import { expect, test } from "vitest";
import { outputsOf } from "../support/sites.ts";

test("ESCAPE(xml) names all five entities, and shows an include unminified", async () => {
  const out = await outputsOf({
    "a.css": "a::after { content: '#!ESCAPE(xml, #!INCLUDE(_b.html))' }",
    "_b.html": `<p  id="b">Q&A's &#39;</p>`,
  });
  expect(out["a.css"]).toContain("&lt;p  id=&quot;b&quot;&gt;Q&amp;A&apos;s &amp;#39;&lt;/p&gt;");
});
