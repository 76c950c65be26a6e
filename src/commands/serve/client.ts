import { EDITING } from "./client-editing.ts";

/** Where the server's own addresses start. No build has an output there. */
export const OWN = "/.webby/";

const STYLE = `
dialog { box-sizing: border-box; width: min(60rem, 94vw); max-width: none; max-height: 90vh; padding: 1rem; overflow: auto;
  border: 0; border-top: 4px solid #5b9dff; border-radius: 6px; background: #1c1e22; color: #eee; color-scheme: dark;
  font: 14px/1.5 ui-monospace, Menlo, Consolas, monospace; direction: ltr; overflow-wrap: anywhere }
dialog::backdrop { background: #000a }
dialog.errors { border-color: #ff6b6b }
dialog.warnings { border-color: #ffcf5c }
pre { margin: 0 0 1rem; white-space: pre-wrap; font: inherit }
mark { background: #ff6b6b; color: #000 }
p { margin: 0 0 .5rem }
[role=alert] { color: #ff9b9b }
textarea { display: block; box-sizing: border-box; width: 100%; height: 60vh; margin: 0 0 .5rem; padding: .5rem;
  font: inherit; resize: vertical }
textarea[hidden] { display: none }
dialog:has(textarea ~ textarea:not([hidden])) textarea { height: 30vh }
button { margin: 0 .5rem .3rem 0; padding: .3rem 1rem; font: inherit }
.badge { position: fixed; z-index: 2147483647; right: 8px; bottom: 8px; margin: 0; padding: 4px 10px; cursor: pointer;
  border: 1px solid #1c1e22; border-radius: 1em; background: #ffcf5c; color: #1c1e22; font: 13px/1.5 system-ui, sans-serif }
@media print { .badge { display: none } }`;

// Nothing here is inline markup or style, so a page's content security policy has nothing to refuse.
const RELOADING = `
const script = document.currentScript;
const own = new URL(".", script.src);
let [pages, styles, search] = new URL(script.src).search.slice(1).split("-").map(Number);
script.remove();

const make = (name, properties) =>
  Object.assign(document.createElementNS("http://www.w3.org/1999/xhtml", name), properties);

const button = (textContent, onclick, more) => make("button", { textContent, onclick, ...more });

// In a shadow tree, the page's styles do not reach the element.
function mount(id, element) {
  const [host, sheet] = [make("div", { id }), new CSSStyleSheet()];
  sheet.replaceSync(":host { all: initial !important; display: contents !important }" + ${JSON.stringify(STYLE)});
  const shadow = host.attachShadow({ mode: "open" });
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(element);
  document.documentElement.append(host);
  return host;
}

function showDialog(id, className, ...children) {
  const dialog = make("dialog", { className });
  dialog.append(...children);
  const host = mount(id, dialog);
  dialog.addEventListener("close", () => host.remove());
  // The page's own shortcuts must not take what is typed here.
  for (const type of ["keydown", "keypress", "keyup"]) dialog.addEventListener(type, (event) => event.stopPropagation());
  dialog.showModal();
  return dialog;
}

function showFrames(kind, frames, ...buttons) {
  const blocks = frames.map((parts) => {
    const block = make("pre");
    block.append(...parts.map((textContent, index) => (index === 1 ? make("mark", { textContent }) : textContent)));
    return block;
  });
  // The focus would otherwise go to a button, and scroll a long list to its end.
  Object.assign(blocks[0], { tabIndex: -1, autofocus: true }).style.outline = "none";
  const dialog = showDialog("webby-" + kind, kind, ...blocks, button("Close", () => dialog.close()), ...buttons);
  return dialog;
}

let overlay;
let shown = "";
function showErrors(errors) {
  if (errors.join() === shown) return;
  shown = errors.join();
  overlay?.close();
  if (errors.length > 0 && !window.frameElement) overlay = showFrames("errors", errors);
}

let badge, list, timer, listed;
async function showWarnings() {
  if (document.readyState !== "complete") return askForWarnings();
  const answer = fetch(new URL("warnings?" + location.pathname, own)).then((response) => response.json());
  const { count, frames } = await answer.catch(() => ({}));
  // The same warnings stay as they are: open, closed or hidden.
  if (JSON.stringify([count, frames]) === listed) return;
  listed = JSON.stringify([count, frames]);
  const hide = () => [list?.close(), badge?.remove()];
  hide();
  if (!count) return;
  const open = () => (list = showFrames("warnings", frames, button("Hide", hide)));
  badge = mount("webby-badge", button(count + (count === 1 ? " warning" : " warnings"), open, { className: "badge" }));
}

// The server looks for warnings only once the page has loaded and edits have paused, so that neither waits for it.
function askForWarnings() {
  clearTimeout(timer);
  if (!window.frameElement) timer = setTimeout(showWarnings, 300);
}

// The old sheet stays until the new one has loaded, so that the page never shows bare.
const leaving = new WeakSet();
function swapStyles() {
  for (const old of document.querySelectorAll("link[rel~=stylesheet i][href], style")) {
    const url = old.href && new URL(old.href);
    const isOurs = url ? url.origin === own.origin : old.textContent.includes("@import");
    if (!isOurs || old.disabled || leaving.has(old)) continue;
    const fresh = old.cloneNode(true);
    if (url) {
      url.searchParams.set("webby", styles);
      fresh.href = url;
    }
    for (const type of ["load", "error"]) fresh.addEventListener(type, () => old.remove());
    leaving.add(old);
    old.after(fresh);
  }
}

// Pagefind holds the names of the index's parts, which a new index replaces.
const isSearching = () => performance.getEntriesByType("resource").some(({ name }) => name.includes("/pagefind/pagefind.js"));

let latest;
let isHeld = false;
function catchUp() {
  if (!latest || isHeld) return;
  if (latest.pages !== pages || (latest.search !== search && isSearching())) return location.reload();
  search = latest.search;
  showErrors(latest.errors);
  askForWarnings();
  if (latest.styles === styles) return;
  styles = latest.styles;
  swapStyles();
}

// A browser allows six connections to a server, so only pages in view keep one.
let events;
function connect() {
  events?.close();
  if (document.hidden) return;
  events = new EventSource(new URL("events", own));
  events.onmessage = ({ data }) => {
    latest = JSON.parse(data);
    catchUp();
  };
  events.onerror = () => events.readyState === EventSource.CLOSED && setTimeout(connect, 1000);
}
document.addEventListener("visibilitychange", connect);
connect();`;

/** What runs in every served page. */
export const clientScript = (editable: boolean): string =>
  `(() => {\n"use strict";${RELOADING}\n${editable ? EDITING : ""}\n})();\n`;
