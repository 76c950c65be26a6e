// Only the search page loads this. `search = true` in site.toml writes the index and pagefind.js.
import { search } from "./pagefind/pagefind.js";

const input = document.querySelector("[name=q]");

function listItem({ url, meta, excerpt }) {
  const item = document.querySelector("#result").content.cloneNode(true);
  item.querySelector("a").href = url;
  item.querySelector("a").textContent = meta.title;
  // Pagefind escapes the text, and puts <mark> around the words that it found.
  item.querySelector("p").innerHTML = excerpt;
  return item;
}

async function showResults() {
  const query = input.value;
  const { results } = await search(query);
  const pages = await Promise.all(results.slice(0, 20).map((result) => result.data()));
  if (query !== input.value) return; // The reader has typed more meanwhile.

  const count = results.length === 1 ? "1 page" : `${results.length} pages`;
  document.querySelector("#status").textContent = query ? `Found ${count} for “${query}”.` : "Type in the box above.";
  document.querySelector("#results").replaceChildren(...pages.map(listItem));
}

input.value = new URLSearchParams(location.search).get("q") ?? "";
input.addEventListener("input", showResults);
showResults();
