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
])("reads %j", async (content, wanted) => expect((await load(content)).out["a.txt"]).toBe(wanted));

test.each([
  ['a,b\n"x\ny",2\n\n1,4,50', 5, "column 3 of this row has no name in line 1"],
  ["a,b,c\n1,2,\n1,4,50,", 3, "column 4 of this row has no name in line 1"],
  ["Prices\n\na;b\n1;2", 3, "column 2 of this row has no name in line 1"],
  ["a,b,a\n1,2,3", 1, "two columns are named a"],
  ['a,b\n1,2\n"x,2\n3,4', 3, "a quote in this row is never closed"],
  ['a,b\n"x,2\n"y",4', 2, "a quote in this row is closed before its value ends"],
  ["a;b,c\n1;2,3", 1, "the columns could be separated by commas or semicolons"],
  ["\n", 1, "this file is empty"],
])("refuses %j at line %i", async (content, line, message) => {
  expect((await load(content)).messages).toEqual([`p.csv:${line}:1: error: bad CSV: ${message}`]);
});
