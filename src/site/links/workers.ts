import { scanScript } from "../../markup/js-tokens.ts";
import type { UrlSyntax } from "../../markup/references.ts";
import { splice } from "../../markup/splice.ts";
import { scanTags } from "../../markup/tags.ts";
import { type Flat, transform } from "../../template/text/placeholders.ts";

const STARTS_WORKER = /\b(?:(?:Shared)?Worker|serviceWorker\??\.register|importScripts|addModule)\($/;
const LOCAL_SOURCE = /^(?!\w+:|\/\/)([^?#]+)\.(?:[cm]?ts|[jt]sx)(?=$|[?#])/;

const editsIn = (code: string, offset: number) =>
  [...scanScript(code)].flatMap(({ opener, start, end }) => {
    const url = code.slice(start, end);
    const call = code.slice(Math.max(0, start - 80), start - 1).trimEnd();
    const isSource = /^["'`]$/.test(opener) && STARTS_WORKER.test(call) && LOCAL_SOURCE.test(url);
    return isSource ? { start: offset + start, end: offset + end, text: url.replace(LOCAL_SOURCE, "$1.js") } : [];
  });

/**
 * Leads `new Worker("a.ts")` to `a.js`. Its URL starts from whichever page runs the script, so there is no file to look
 * up, but no browser could run the TypeScript.
 */
export const withCompiledWorkers = (flat: Flat[], syntax: UrlSyntax): Promise<Flat[]> =>
  transform(flat, (text) => {
    if (!/Worker|importScripts|addModule/.test(text)) return text;
    if (syntax !== "html") return syntax === "js" ? splice(text, editsIn(text, 0)) : text;
    const scripts = [...scanTags(text)].filter(({ name }) => name === "script");
    return splice(
      text,
      scripts.flatMap(({ end, rawEnd }) => editsIn(text.slice(end, rawEnd), end)),
    );
  });
