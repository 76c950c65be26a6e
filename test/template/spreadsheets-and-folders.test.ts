import { expect, test } from "vitest";
import { buildSite, outputsOf } from "../support/sites.ts";

async function evaluate(expression) {
  const { out, messages } = await buildSite({ "a.html": `#!VAR(${expression})` });
  return [out["a.html"], ...messages.map((message) => message.replace(/^\S+ /, ""))];
}

test.each([
  ["['4,50' < 10, '$12' >= '$4.50', '9:00' < '10:30', '5%' < '12%']", "[true,true,true,true]"],
  ["['12,00 €', '4,50'] | sort | join(' ')", "4,50 12,00 €"],
  ["['4,50' + 1, '$1,249.50' * 2]", "[5.5,2499]"],
  ["'4,50' == '4,50'", "true"],
  ["'$' + 4", "$4"],
  ["'1.2.3' < '1.3.0'", "true"],
  ["['Tea', '100%', 'Art'] | sort | join", "100%, Art, Tea"],
  ["'1.249,50 €' | replace('€', '') | replace('.', '') | replace(',', '.') | number(2)", "1,249.50"],
  ["[{a: 1, b: [1]}, {a: 1, b: [2]}] | around({a: 1, b: [3]}) | length", "0"],
])("%s is %s", async (expression, result) => expect(await evaluate(expression)).toEqual([result]));

const photos = { "_p/Rome [2]/1.jpg": "a", "_p/Rome [2]/2.jpg": "b", "_p/v1.2/1.jpg": "c" };

test("group makes a gallery of each folder, and around finds it among new groups", async () => {
  const galleries = 'files("_p/**/*.jpg") | group("path", "folder")';
  const out = await outputsOf({
    ...photos,
    "g.html": `---\neach: ${galleries}\noutput: '#!VAR((item.key | split("/"))[-1] | slug).html'\n---
#!VAR(item.items | map("name") | join) #!VAR((${galleries} | around(item)).next.key ?? "last")`,
  });
  expect(out).toEqual({ "rome-2.html": "1.jpg, 2.jpg /_p/v1.2", "v1-2.html": "1.jpg last" });
});

test("around finds a file that another glob listed", async () => {
  const out = await outputsOf({
    ...photos,
    "p.html": `---\neach: files("_p")\noutput: '#!VAR(loop.index).html'\n---
#!SET(near = files(item.path | folder + "/*.jpg") | around(item))#!VAR(near.previous.name ?? "-") #!VAR(near.next.name ?? "-")`,
  });
  expect(out).toEqual({ "1.html": "- 2.jpg", "2.html": "1.jpg -", "3.html": "- -" });
});
