// Finds the scripts and pages that put other files' markup into a page.

import { attributeValue, PLAIN_AND_LINKS, scanTags } from "../../../markup/tags.ts";
import { partsOfScript } from "../script-parts.ts";

const requests = /\bfetch\s*\(|XMLHttpRequest|\baxios\b|(?:\$|jQuery)\.(?:get|ajax)\s*\(|\.load\s*\(/;
/** jQuery's `load` with a function waits for an event. */
const readsText = /\.text\s*\(\s*\)|\.response(?:Text|XML)?\b|\.html\s*\(|\.load\s*\(\s*(?!function\b|\(|\))/;
/** Libraries such as Turbo and htmx do this with what they fetch. */
const parsesPages = /parseFromString\([^)]{0,80}text\/html/;
const pageName = /(?<![^/\s"'=])([^/\s"'=]{1,100})\.(?:[sx]?html?|php)\b/gi;

const namesIn = (texts: readonly string[]) => [...texts.join(" ").matchAll(pageName)].map(([, name = ""]) => name);

/** The names of the pages that it mentions, without their endings. Nothing if it fetches no markup. */
export function fetchesOfScript(script: string): string[] | undefined {
  if (!requests.test(script)) return undefined;
  const { code, strings, isLibrary } = partsOfScript(script);
  if (!requests.test(code)) return undefined;
  const names = namesIn(strings);
  return names.length > 0 || (isLibrary ? parsesPages : readsText).test(code) ? names : undefined;
}

const includes = /^(?:data-)?(?:hx-(?:get|post|boost)|up-(?:follow|target))$|include/;
const onServer = /<!--#include\b[^>]*|<\?php\s[^?]{0,2000}?\b(?:include|require|readfile)[^;?]*/g;
/** Reading tags is slow, and most pages have none of these. */
const MAY_FETCH = /<script|hx-|up-|include|-fra[gm]|[\s"'/](?:on|@|x-)[^\s=>]{0,200}\s*=/i;

/** The same for a page's scripts, for attributes such as `hx-get`, and for what the server includes. */
export function fetchesOfPage(html: string): string[] | undefined {
  const found: (string[] | undefined)[] = (html.match(onServer) ?? []).map((text) => namesIn([text]));
  for (const tag of MAY_FETCH.test(html) ? scanTags(html, PLAIN_AND_LINKS) : []) {
    if (tag.name === "script" && !tag.closing) found.push(fetchesOfScript(html.slice(tag.end, tag.rawEnd)));
    for (const each of tag.attributes) {
      const isSource = each.name === "src" && /-(?:frame|fragment|include)$/.test(tag.name);
      if (isSource || includes.test(each.name)) found.push(namesIn([attributeValue(each)]));
      else if (/^(?:on|@|x-)/.test(each.name)) found.push(fetchesOfScript(attributeValue(each)));
    }
  }
  return found.some(Boolean) ? found.flatMap((names) => names ?? []) : undefined;
}
