import { expect, test } from "vitest";
import { buildSite, folderWith, outputsOf, readTree, WHOLE_FOLDER, webby } from "../support/sites.ts";

const build = (source, files = {}) =>
  buildSite({ "site.toml": '[[target]]\npath = "a.txt"\nmode = "compile"\n', "a.txt": source, ...files });
const [composed, decomposed] = ["pur\u00e9e", "pure\u0301e"];
const files = {
  "p.md": "---\nless: a <b> c\n---\nSalt &amp; *pepper*,\n\n<style>p{}</style><script>no()</script>\n\n#!VAR(less)",
};

test.each([
  ["1 + 2 * 3 - 4 / 8", "6.5"],
  ["[(1 + 2) * 3, 10 - 2 - 3, 7 % 4 * 2, 2*-3, 5-2, 5 -2, 5, -2]", "[9,5,6,-6,3,3,5,-2]"],
  ["[0.1 + 0.2, 100.1 - 100, 19.99 * 3, 1 / 3, 0.3 % 0.1, 5.5 % 2]", "[0.3,0.1,59.97,0.333333333333333,0,1.5]"],
  ["['4.50' + 1, '1' + '2', 'p' + 1 + 2, 1 + 2 + 'p', '' + 1]", '[5.5,3,"p12","3p","1"]'],
  ["['abc' | length + 1, 1 + 'abc' | length, nope ?? 1 + 2, (nope + 1) ?? 'none', 1 + 1 == 2]", '[4,4,3,"none",true]'],
  ["{a-b: 5}.a-b - 1", "4"],
  ["[2.5 | round, -2.5 | round, '2.4' | round, 1.005 | round(2), 1e21 | round(2)]", "[3,-3,2,1.01,1e+21]"],
  [
    "[1234.5 | number, 1234.5 | number(0), '-0.001' | number(2), 1.005 | number(2)] | join(' ')",
    "1,234.5 1,235 0.00 1.01",
  ],
  ["1234.5 | number(2, 'de_DE')", "1.234,50"],
  ["load('p.md').content | text", "Salt & pepper, a <b> c"],
  ["load('p.md').content | words", "5"],
  ["' a <b>\\n c ' | text", "a <b> c"],
  ["[null | words, \"Don't stop — 3.5 cafés\" | words, '今日は晴れです' | words]", "[0,4,4]"],
  ["load('p.md').content | truncate(15)", "Salt & pepper…"],
  ["['one two' | truncate(7), 'one two x' | truncate(8), 'one two x' | truncate(7)]", '["one two","one two…","one…"]'],
  ["['a well-known b' | truncate(9), 'Donaudampfschiff' | truncate(6), 'ab' | truncate(1)]", '["a…","Donau…","…"]'],
  ["['今日は晴れです' | truncate(5), '🇫🇷🇩🇪🇮🇹' | truncate(4)]", '["今日は…","🇫🇷…"]'],
  ["'a.b.c' | replace('.', '$&')", "a$&b$&c"],
  ["['a, b' | split(', '), '' | split(','), 'a🍵' | split('')]", '[["a","b"],[],["a","🍵"]]'],
  ["['Große Łódź' | slug, 'Große Łódź: Чай' | slug('ascii')]", '["große-łodz","grosse-lodz-chay"]'],
  ["['/s/trip/a.md' | folder, '/a.md' | folder, 'a.md' | folder]", '["/s/trip","/","."]'],
  [
    "['/2024-03-05-tea.md' | stem, '/2024-03-05-v1.2/index.md' | stem, '2024-03-05.md' | stem]",
    '["tea","v1.2","2024-03-05"]',
  ],
  ["['2024-12-31 23:30 -08:00' | year, '4 March 2025' | month]", '["2024","2025-03"]'],
  ["'2025-03-04' | month | date('MMMM YYYY', 'pl')", "marzec 2025"],
  ["'2025-03-04' | date('D MMMM YYYY', 'pl')", "4 marca 2025"],
  ["'2025-03-04' | date('YYYY年MMMMDo dddd', 'ja')", "2025年3月4日 火曜日"],
  ["'2025-03-04' | date('D MMMM YYYY', 'fa')", "4 مارس 2025"],
  ["'2025-03-02 00:05 -03:30' | date('ddd MMM Do [at] h:mm A, hh Z', 'en')", "Sun Mar 2nd at 12:05 AM, 12 -03:30"],
  ["'2025-03-12 23:59:60' | date('dddd Do h A Z', 'en')", "Wednesday 12th 11 PM +00:00"],
  ["['2025-03-01' | date('Do', 'fr'), '2025-03-01' | date('Do', 'de')]", '["1er","1."]'],
  ["'2025-03-02 15:05:09' | date('dddd Do h A HH:mm:ssZ')", "Sunday 2nd 3 PM 15:05:09+00:00"],
  [
    "[[1, 2] | first, [1, 2] | last, '🍵a' | first, [] | first, ([] | last) ?? 0, [[1], 2] | first]",
    '[1,2,"🍵",null,0,[1]]',
  ],
  ["['teapot' | slice(3), 'tea' | slice(-9, 2), [1, 2, 3] | slice(1, 1), [1] | slice(5)]", '["pot","te",[2],[]]'],
  [
    "[[[1]] | concat([[2]]), null | concat([1]), {b: 1, a: 2} | keys, range(-1, 1), range(1, 0)]",
    '[[[1],[2]],[1],["b","a"],[-1,0,1],[]]',
  ],
  ["[' a \\n' | trim, '“élan” of Oslo' | capitalize, '3 cups' | capitalize]", '["a","“Élan” of Oslo","3 cups"]'],
  ['"a b/é&(it\'s)" | url_encode', "a%20b%2F%C3%A9%26%28it%27s%29"],
  ["'<p>a &lt; b</p><script>c</script><p>d' | strip_tags", "a < b d"],
  [
    "['a b, “c” d' | truncate_words(2), 'a b.' | truncate_words(2), '今日は晴れです' | truncate_words(2)]",
    '["a b…","a b.","今日は…"]',
  ],
  ["[-2.5 | floor, '2.1' | ceil, [0.1, '0.2', '', null] | sum, [] | sum]", "[-3,3,0.3,0]"],
  [
    "[['ö', 'z', 'p'] | sort, ['ö', 'z'] | sort(null, 'sv'), ['ch', 'd'] | sort(null, 'cs')]",
    '[["ö","p","z"],["z","ö"],["d","ch"]]',
  ],
  ["[[1, 2, 3] | skip(1), [1] | skip(5)]", "[[2,3],[]]"],
  ["[{a: {n: 2}}, {}, {a: {n: 1}}] | sort('a.n') | map('a.n')", "[1,2]"],
  ["[{'No.': 2}, {'No.': 1}] | sort('No.') | map('No.')", "[1,2]"],
  ["[1, '1', 'a', 'A', [1], '[1]', [1], null, '', null] | unique", '[1,"a","A",[1],"[1]",null,""]'],
  [
    "['Zamość', 'Łódź', 'Kraków', 'Øl', 'Malbork', 'Ærø', 'Pau'] | sort | join(' ')",
    "Ærø Kraków Łódź Malbork Øl Pau Zamość",
  ],
  ["['Київ', 'Ірпінь', 'Ялта', 'Євпаторія', 'Дніпро'] | sort | join(' ')", "Дніпро Євпаторія Ірпінь Київ Ялта"],
  ["['a~', 'ab', 'a_', 'a1', 'a-', 'a b', 'é'] | sort | join('|')", "a b|a-|a1|a_|ab|a~|é"],
  ["['12', '', '4.50', null] | sort", '["4.50","12","",null]'],
  ["[{p: '4.50'}, {p: '5'}] | where('p', 4.5) | length", "1"],
  [
    "[{d: '2024-03-01'}, {d: ''}, {d: '1 May 2023'}, {d: '2024-03-09'}] | group('d', 'month') | map('key')",
    '["2023-05","2024-03"]',
  ],
  ["[1, 2, 3] | paginate(2)", '[{"items":[1,2],"number":1,"count":2},{"items":[3],"number":2,"count":2}]'],
  ["[] | paginate(2)", '[{"items":[],"number":1,"count":1}]'],
  ["['a', 'b', 'a'] | group | reverse | paginate(1) | map('key')", '["b","a","a"]'],
  ["[] | group | reverse | paginate(2)", "[]"],
  ["[{key: 1, items: [1, 2]}] | paginate(1) | length", "1"],
  [`['${composed}', '${decomposed}'] | group | length`, "1"],
  [`['${composed}', '${decomposed}'] | unique | length`, "1"],
  [`[{t: '${composed}'}, {t: ['${decomposed}']}] | where('t', '${decomposed}') | length`, "2"],
  [`['${composed}' == '${decomposed}', '${composed}' > '${decomposed}']`, "[true,false]"],
  [
    `[['${composed}'] has '${decomposed}', 'a ${decomposed}' has '${composed}', {${decomposed}: 1} has '${composed}']`,
    "[true,true,true]",
  ],
  [`'${decomposed}' | replace('\u00e9', 'e')`, "puree"],
])("%s is %s", async (expression, wanted) => {
  const { out, messages } = await build(`#!RAW(${expression})`, files);
  expect([messages, out["a.txt"]]).toEqual([[], wanted]);
});

test.each([
  ["1 / 0", "divides by zero"],
  ["1 % '0.0'", "divides by zero"],
  ["1e308 * 10", "too large"],
  ["'4%' * 2", '* needs a number, but this is the text "4%"'],
  ["'1,200' + 1", 'the number "1,200" is ambiguous'],
  ["'03/04/2025' < '2025-01-01'", "ambiguous"],
  ["[1] + [2]", "+ needs numbers or text, but this is a list"],
  ["null + 1", "but this is nothing"],
  ["1 + nope", "nope is not defined"],
  ["1 | number(2, 'xx')", 'the language "xx" is unknown'],
  ["'2025-01-01' | date('iso', 'not a tag')", "is unknown"],
  ["'2025-03' | date('D MMMM')", "not a date"],
  ["range(1, 1e12)", "limit"],
  ["[1] | keys", "keys needs a table"],
  ["['a'] | sum", "sum needs a number"],
  ["'a' | slice(0.5)", "slice needs a whole number"],
  ["'soon' | year", "not a date"],
  ["'a' | round", "round needs a number"],
  ["1 | number(21)", "from 0 to 20"],
  ["[1] | truncate(3)", "truncate needs text, but this is a list"],
  ["'a' | truncate(0)", "from 1 up"],
  ["'a' | replace('', 'b')", "some text to look for"],
  ["'a' | slug('latin')", '"ascii"'],
  ["'a' | unique", "unique needs a list"],
  ["[[1]] | flat", "flat needs a tree of pages, but this holds a list"],
  ["[] | related('a', 'b')", "related needs a page"],
])("%s is an error: %s", async (expression, words) => {
  const { messages } = await build(`\n#!VAR(${expression})`);
  expect(messages).toEqual([expect.stringContaining(words)]);
  expect(messages[0]).toMatch(/^a\.txt:2:1: error/);
});

test.each([
  ["[{weight: 1}] | sort('wieght')", "no item has the key wieght", "did you mean weight?"],
  ["[{tags: 1}] | group('tag')", "no item has the key tag", "did you mean tags?"],
  ["[{a: {name: 1}}] | where('a.nmae', 1)", "no item has the key a.nmae", "did you mean name?"],
  ["[1] | length-1", "no filter is named length-1", "write length - 1 with spaces"],
  ["{n: 1}.n-1", "(…).n-1 is not defined", "write n - 1 with spaces"],
])("%s gets a hint", async (expression, message, hint) => {
  const { report } = await build(`\n#!VAR(${expression})`);
  expect(report.diagnostics).toMatchObject([{ line: 2, message, hint: expect.stringContaining(hint) }]);
});

test("a key that is merely absent gets no warning", async () => {
  const source = "#!VAR([{date: 1}] | where('name')) #!VAR([{tag: 1}, {tags: 1}] | sort('tag') | length)";
  expect(await build(source)).toMatchObject({ messages: [], out: { "a.txt": "[] 2" } });
});

test("a URL that text is added to stays relative to the page that prints it", async () => {
  const out = await outputsOf({
    "a.html": "<p>a",
    "d/b.html": '<a href="#!VAR("#!LINK(/a.html)" + "#x&y")">a</a>',
  });
  expect(out["d/b.html"]).toMatch(/href="?\.\.\/a\.html#x&(amp;)?y/);
});

test("the machine's language and time zone change nothing", () => {
  const source = `#!VAR(today()) #!VAR(1234.5 | number(1)) #!VAR("2025-03-04 00:30" | date("dddd h A", "en"))
#!VAR(["z", "ä", "b"] | sort | join) #!VAR("ß" | slug("ascii")) #!VAR(load("_a.csv")[0].b)`;
  const folder = folderWith({ "site.toml": `minify = false\n${WHOLE_FOLDER}`, "a.html": source, "_a.csv": "a,b\n1,2" });
  const env = { LC_ALL: "sv_SE.UTF-8", TZ: "America/Los_Angeles", SOURCE_DATE_EPOCH: "1000000000" };
  expect(webby(folder, ["build"], { env })).toMatchObject({ status: 0 });
  expect(readTree(`${folder}/webby`)["a.html"]).toBe("2001-09-09 1,234.5 Tuesday 12 AM\nä, b, z ss 2");
});

test("markdown and trim give markup, and a value's macros do not run", async () => {
  const out = await outputsOf({
    "site.toml": WHOLE_FOLDER,
    "_d.json": JSON.stringify("*a* #!VAR(1)"),
    "a.html": '#!RAW(load("_d.json") | markdown)#!SET(x)\n  <b>b</b> #!VAR("<")\n\n#!END[#!RAW(x | trim)]',
  });
  expect(out["a.html"]).toMatch(/<em>a<\/em> #!VAR\(1\).*\[<b>b<\/b> (?:&lt;|<)\]/s);
});
