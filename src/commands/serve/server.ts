import { closeSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse, STATUS_CODES } from "node:http";
import { addressOf, isHtml, pathOfAddress } from "../../base/addresses.ts";
import { reasonOf } from "../../base/diagnostic.ts";
import { fileAt } from "../../base/site-urls.ts";
import { SCRIPT_NAME } from "../../features/comments/settings.ts";
import { escapeHtml } from "../../markup/escape.ts";
import { clientScript, OWN } from "./client.ts";
import { Editor } from "./editor.ts";
import { framesOf } from "./frames.ts";
import { inject } from "./inject.ts";
import { isOwnHost } from "./listen.ts";
import type { Preview } from "./preview.ts";
import { Refusal, send, sendFile } from "./send.ts";

export interface ServerOptions {
  host?: string;
  editable: boolean;
  /** Waits for the build in progress. */
  settled(): Promise<void>;
  /** Builds again, and waits for that. */
  rebuild(): Promise<void>;
}

function messagePage(status: number, message: string): Buffer {
  const title = `${status} ${STATUS_CODES[status]}`;
  const head = `<!doctype html><meta name="color-scheme" content="light dark"><title>${title}</title>`;
  return Buffer.from(`${head}<h1>${title}</h1><p>${escapeHtml(message)}</p>`);
}

/** The file for a URL's path, or the path to go to instead. Paths are only ever looked up among the build's files. */
function route(address: string, preview: Preview): { file?: string; location?: string } {
  const [path, base] = [pathOfAddress(address), pathOfAddress(preview.base)];
  if (!path.startsWith(base)) return path === "/" || `${path}/` === base ? { location: preview.base } : {};
  const inner = path.slice(base.length);
  const file = fileAt(inner, (each) => preview.has(each));
  const lacksSlash = !path.endsWith("/") && file?.startsWith(`${inner}/`);
  return lacksSlash ? { location: `${preview.base}${addressOf(inner)}/` } : { file };
}

/** The file that a browser gets for a URL's path, which may be the page for missing files. */
const shownAt = (address: string, preview: Preview): string =>
  route(address, preview).file ??
  preview.missingPageFor(pathOfAddress(address).slice(pathOfAddress(preview.base).length));

/** The built page that a browser shows at this address. */
function pageAt(address: string, preview: Preview): Buffer | undefined {
  const file = shownAt(address, preview);
  const page = isHtml(file) ? preview.open(file) : undefined;
  if (!page) return undefined;
  try {
    return readFileSync(page.descriptor);
  } finally {
    closeSync(page.descriptor);
  }
}

/** Serves a preview, with the script that reloads its pages. */
export function serverFor(preview: Preview, { host, editable, settled, rebuild }: ServerOptions): Server {
  const editor = editable ? new Editor(preview, (address) => pageAt(address, preview)) : undefined;

  function dress(page: Buffer, { headers }: IncomingMessage): Buffer {
    editor?.offer(page);
    // What a script fetches is not a page of its own.
    if (headers["sec-fetch-dest"] === "empty" && headers["sec-fetch-mode"] !== "navigate") return page;
    const { pages, styles, search } = preview.state;
    // A policy has no way to name an IPv6 address.
    const source = headers.host?.startsWith("[") ? "'self'" : headers.host + OWN;
    return inject(page, `${OWN}client.js?${pages}-${styles}-${search}`, source);
  }

  function answerWithSite(address: string, query: string, response: ServerResponse): void {
    const { req: request } = response;
    const { file = "", location } = route(address, preview);
    const explain = (status: number, message: string) =>
      send(response, status, "text/html", dress(messagePage(status, message), request));
    if (file.replace(/\.(?:gz|br)$/, "") === SCRIPT_NAME) {
      explain(501, "Comments are sent by a PHP script, which webby serve does not run.");
    } else if (request.method !== "GET" && request.method !== "HEAD") {
      response.setHeader("allow", "GET, HEAD");
      explain(405, "This server only shows files.");
    } else if (location) response.writeHead(302, { location: location + query }).end();
    else {
      const found = preview.open(file);
      const shown = found ?? preview.open(file ? "404.html" : shownAt(address, preview));
      if (shown) sendFile(response, found ? 200 : 404, shown, (page) => dress(page, request));
      else if (!preview.builder) explain(503, "The site cannot be built.");
      else explain(404, `The site has nothing at ${pathOfAddress(address)}.`);
    }
  }

  async function answerWithWarnings(address: string, response: ServerResponse): Promise<void> {
    const warnings = await preview.warningsOf(shownAt(address, preview));
    send(response, 200, "application/json", JSON.stringify({ count: warnings.length, frames: framesOf(warnings) }));
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!isOwnHost(request, host)) throw new Refusal(403, "this server does not go by that name; see --host");
    const [, address = "", query = ""] = /^([^?]*)(.*)$/s.exec(request.url ?? "") ?? [];
    const own = request.method === "GET" || request.method === "HEAD" ? address : undefined;
    if (own === `${OWN}client.js`) return send(response, 200, "text/javascript", clientScript(editable));
    await settled();
    if (preview.hasLost(shownAt(address, preview))) await rebuild();
    if (response.destroyed) return;
    if (address === `${OWN}events` && request.method === "GET") preview.subscribe(response);
    else if (own === `${OWN}warnings`) await answerWithWarnings(query.slice(1), response);
    else if (address !== `${OWN}edit` || own) answerWithSite(address, query, response);
    else if (editor) await editor.answer(request, response);
    else throw new Refusal(405, "webby serve is running without --edit; start it with --edit, and save again");
  }

  return createServer((request, response) => {
    response.setHeader("cache-control", "no-store");
    answer(request, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else send(response, error instanceof Refusal ? error.status : 500, "text/plain", reasonOf(error));
    });
  });
}
