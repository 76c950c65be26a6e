// Only the search page loads this. `search = true` in site.toml writes the index and pagefind.js.
import { search } from "./pagefind/pagefind.js";

const AT_ONCE = 20;
const input = document.querySelector("[name=q]");
const list = document.querySelector("#results");
const more = document.querySelector("#more");

const load = (results) => Promise.all(results.map((result) => result.data()));
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// For a word that no page has, Pagefind gives the pages that have the start of it, such as "in" for "install".
async function isOnSomePage(word) {
  if ((await search(`"${word}"`)).results.length > 0) return true;
  const pages = await load((await search(word)).results.slice(0, AT_ONCE));
  return pages.some(({ meta, content }) => plain(`${meta.title} ${content}`).includes(plain(word)));
}

async function find(query) {
  for (const { segment, isWordLike } of new Intl.Segmenter("en", { granularity: "word" }).segment(query)) {
    if (isWordLike && !(await isOnSomePage(segment))) return [];
  }
  return (await search(query)).results;
}

function listItem({ url, meta, excerpt }) {
  const item = document.querySelector("#result").content.cloneNode(true);
  item.querySelector("a").href = url;
  item.querySelector("a").textContent = meta.title;
  // Pagefind escapes the text, and puts <mark> around the words that it found.
  item.querySelector("p").innerHTML = excerpt;
  return item;
}

async function showResults(shown) {
  const query = input.value;
  const results = await find(query);
  const pages = await load(results.slice(0, shown));
  if (query !== input.value) return; // The reader has typed more meanwhile.

  const count = results.length === 1 ? "1 page" : `${results.length || "no"} pages`;
  document.querySelector("#status").textContent = query.trim() ? `Found ${count} for “${query}”.` : "Type in the box above.";
  list.replaceChildren(...pages.map(listItem));
  more.hidden = results.length <= shown;
  // Back and Reload then show the same results.
  history.replaceState({ shown }, "", `?${new URLSearchParams({ q: query })}`);
}

more.addEventListener("click", async () => {
  const before = list.children.length;
  await showResults(before + AT_ONCE);
  list.children[before]?.querySelector("a").focus();
});
input.addEventListener("input", () => showResults(AT_ONCE));
input.value = new URLSearchParams(location.search).get("q") ?? "";
showResults(history.state?.shown ?? AT_ONCE);
