import { expect, test } from "vitest";
import { buildSite } from "../support/sites.ts";

const load = (content, name = "p.csv") =>
  buildSite({
    "site.toml": '[[target]]\npath = "a.txt"\nmode = "compile"\n',
    "a.txt": `#!RAW(load("${name}"))`,
    [name]: content,
  });

const rows = [
  { name: "Rye, dark", note: "", price: "4.50" },
  { name: "Crème", note: 'a\n"b"', price: "" },
];
const tabbed = 'name\tnote\tprice\nRye, dark\t\t4.50\nCrème\t"a\n""b"""\t\n';

test.each([
  ["commas", 'name,note,price\n"Rye, dark",,4.50\nCrème,"a\n""b""",'],
  ["semicolons, a mark and CRLF", '\ufeffname;note;price\r\nRye, dark;;4.50\r\nCrème;"a\r\n""b""";\r\n'],
  ["a declared separator", 'sep=|\nname|note|price\nRye, dark||4.50\nCrème|"a\n""b"""|'],
  ["empty rows and columns", ',,,,\n\n,name,note,price,\n,"Rye, dark",,4.50,\n,,,,\n,Crème,"a\n""b""",,\n'],
  ["spaces and a short row", 'name, note, price\n"Rye, dark" , , 4.50\nCrème, "a\n""b"""'],
  ["a title", 'Price list,,\nname,note,price\n"Rye, dark",,4.50\nCrème,"a\n""b""",'],
  ["a title with a comma", 'Prices, 2025\nSaved:;Monday\n\nname;note;price\nRye, dark;;4.50\nCrème;"a\n""b""";'],
  ["a title above tabs", `Prices\n${tabbed}`, "p.tsv"],
  ["tabs", tabbed, "p.tsv"],
  ["tabs in UTF-16", Buffer.from(`\ufeff${tabbed}`, "utf16le")],
])("reads %s", async (_, content, name?) => {
  const { messages, out } = await load(content, name);
  expect([messages, out["a.txt"]]).toEqual([[], JSON.stringify(rows)]);
});

test.each([
  ['size\n12" pizza', '[{"size":"12\\" pizza"}]'],
  ["name;price, net\nBun;4", '[{"name":"Bun","price, net":"4"}]'],
  ["__proto__,b\n1,2", '[{"__proto__":"1","b":"2"}]'],
  ["a,b\n", "[]"],
  ["saying\nKeep calm; drink tea\nHello", '[{"saying":"Keep calm; drink tea"},{"saying":"Hello"}]'],
  ["price\n12,50\n4,50", '[{"price":"12,50"},{"price":"4,50"}]'],
  ['name\n"Rye, dark"\n"Bun, big"', '[{"name":"Rye, dark"},{"name":"Bun, big"}]'],
  ["Sales\nname,2025,2024\nRye,1,2", '[{"name":"Rye","2025":"1","2024":"2"}]'],
  ['a\tb\n"Heroes" live\tx', '[{"a":"\\"Heroes\\" live","b":"x"}]'],
  ['a\tb\n"Twas\tx\ny\t12"', '[{"a":"\\"Twas","b":"x"},{"a":"y","b":"12\\""}]'],
])("reads %j", async (content, wanted) => expect((await load(content)).out["a.txt"]).toBe(wanted));

test.each([
  ['a,b\n"x\ny",2\n\n1,4,50', 5, "column 3 of this row has no name in line 1"],
  ["a,b,c\n1,2,\n1,4,50,", 3, "column 4 of this row has no name in line 1"],
  [",a\nx,y\nz,w", 2, "column 1 of this row has no name in line 1"],
  ["name,\nRye,12\nBun,4", 2, "column 2 of this row has no name in line 1"],
  ["name\nSmith, Jo\nDoe, Al", 1, "this line could be a title, or the name of the only column"],
  ["a,b,a\n1,2,3", 1, "two columns are named a"],
  ['a,b\n1,2\n"x,2\n3,4', 3, "a quote in this row is never closed"],
  ['a,b\n"x,2\n"y",4', 2, "a quote in this row is closed before its value ends"],
  ["a;b,c\n1;2,3", 1, "the columns could be separated by commas or semicolons"],
  ["\n", 1, "this file is empty"],
])("refuses %j at line %i", async (content, line, message) => {
  expect((await load(content)).messages).toEqual([`p.csv:${line}:1: error: bad CSV: ${message}`]);
});

async function compute(content, expression) {
  const { messages, out } = await buildSite({
    "a.html": `#!SET(rows = load("_d.csv"))#!RAW(${expression})`,
    "_d.csv": content,
  });
  return messages[0] ?? out["a.html"];
}

test.each([
  ["4,50", "12,50", "100", "1.200", "1.249,50"],
  ["-$3", "$4.50", "$12", "$1,200", "$1,249.50"],
  ["(5.00)", "−2", "90", "1 200", "12'000"],
  ["5%", "12,5 %", "100%"],
  ["9", "10", "100", "ask", "sold out", ""],
  ["4-Mar-99", "25-Dec-24", "13-Jan-25", "2025-02", "4-Mar-25", "soon"],
  ["12:30 AM", "9:00", "10:30–11:00", "1 pm", "14:00:05"],
])("sorts %s, %s, %s", async (...cells) => {
  const content = `n;v\n${cells
    .toReversed()
    .map((cell) => `x;${cell}`)
    .join("\n")}`;
  expect(await compute(content, 'rows | sort("v") | map("v") | join("|")')).toBe(cells.join("|"));
});

test.each([
  ["a;b\n1.200;4,50", "[rows[0].a + rows[0].b, rows[0].a > 900, rows[0].a + ' kg']", '[1204.5,true,"1.200 kg"]'],
  ["a;b\n1,200;x", "rows[0].a * 2", "2.4"],
  ['a,b\n"1,200",1.200', "[rows[0].a * 2, rows[0].b * 2, rows | where('a', 1200) | length]", "[2400,2.4,1]"],
  [
    "n,s\na,TRUE\nb,FALSE",
    "[rows | where('s'), rows | where('s', false)]",
    '[[{"n":"a","s":"TRUE"}],[{"n":"b","s":"FALSE"}]]',
  ],
  [
    "s\nFALSCH",
    "[not rows[0].s, rows[0].s == false, rows[0].s == 'FALSCH', rows[0].s | lower]",
    '[true,true,true,"falsch"]',
  ],
  ["Name,SOLD\na,TRUE", "[rows | where('sold') | map('name'), rows[0] | keys]", '[["a"],["Name","SOLD"]]'],
  ["s\nNO\nSE\nDK", "rows | where('s') | length", "3"],
  ["a;b\n1.200;x", "rows | where('b', 'x') | map('a') | join", "1.200"],
])("in %j, %s", async (content, expression, wanted) => expect(await compute(content, expression)).toBe(wanted));

test.each([
  ["v\n03/04/2025\n25/12/2024", 'the date "03/04/2025" is ambiguous'],
  ["v\n3/4/25\n1/5/24", '"3/4/25" is not a date'],
  ["v\nMar-25\nApr-24", '"Mar-25" is not a date'],
  ["n;v\na;1.200\nb;950", 'the number "1.200" is ambiguous'],
])("refuses to sort %j", async (content, message) => {
  expect(await compute(content, 'rows | sort("v")')).toContain(`error: ${message}`);
});

test("a plugin gets each cell as text", async () => {
  const files = {
    "_p.mjs": "export default { filters: { show: (rows) => JSON.stringify(rows) } };",
    "_d.csv": "a;b\nFALSE;1,200",
    "a.html": '#!RAW(load("_d.csv") | show)',
  };
  expect((await buildSite(files, 'plugins = ["./_p.mjs"]')).out["a.html"]).toBe('[{"a":"FALSE","b":"1,200"}]');
});
