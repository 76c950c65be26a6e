import type { Browser } from "playwright-core";

/** Runs in the page. */
function observe() {
  const elements = [...document.querySelectorAll("body, body *, svg:root *")].map((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const style = getComputedStyle(element);
    return {
      name: element.localName,
      box: [x, y, width, height].map((length) => Math.round(length * 10) / 10),
      // Custom properties hold their source text, white space and all.
      style: [...style]
        .filter((name) => !name.startsWith("--"))
        .map((name) => `${name}:${style.getPropertyValue(name)}`),
      value: element.value,
    };
  });
  // biome-ignore lint/performance/useDomNodeTextContent: the text as laid out is what must not change.
  const text = (document.body ?? document.querySelector("foreignObject > *"))?.innerText;
  return { title: document.title, mode: document.compatMode, text, elements, result: globalThis.result };
}

/**
 * What a visitor gets from a page: its text, every element's box and computed style, what its scripts left in the
 * global `result`, and what they threw. `files` are served from memory beside it; nothing reaches the network.
 */
export async function render(browser: Browser, page: string, files: Record<string, string> = {}, name = "index.html") {
  const types = { html: "text/html", css: "text/css", js: "text/javascript", svg: "image/svg+xml" };
  const tab = await browser.newPage();
  try {
    const errors: string[] = [];
    tab.on("pageerror", (error) => errors.push(error.message));
    await tab.route("**/*", (route) => {
      const path = new URL(route.request().url()).pathname.slice(1);
      const body = path === name ? page : files[path];
      if (body === undefined) return route.abort();
      return route.fulfill({ body, contentType: `${types[path.split(".").at(-1)]}; charset=utf-8` });
    });
    await tab.goto(`http://site.test/${name}`);
    return { ...(await tab.evaluate(observe)), errors };
  } finally {
    await tab.close();
  }
}
