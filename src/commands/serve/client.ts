import { EDITING } from "./client-editing.ts";

/** Where the server's own addresses start. No build has an output there. */
export const OWN = "/.webby/";

const STYLE = `
dialog { box-sizing: border-box; width: min(60rem, 94vw); max-height: 90vh; padding: 1rem; overflow: auto;
  border: 0; border-top: 4px solid #5b9dff; border-radius: 6px; background: #1c1e22; color: #eee; color-scheme: dark;
  font: 14px/1.5 ui-monospace, Menlo, Consolas, monospace; direction: ltr }
dialog::backdrop { background: #000a }
dialog.errors { border-color: #ff6b6b }
pre { margin: 0 0 1rem; overflow-x: auto; font: inherit }
p { margin: 0 0 .5rem }
[role=alert] { color: #ff9b9b }
textarea { display: block; box-sizing: border-box; width: 100%; height: 60vh; margin: 0 0 .5rem; padding: .5rem;
  font: inherit; resize: vertical }
textarea[hidden] { display: none }
dialog:has(textarea ~ textarea:not([hidden])) textarea { height: 30vh }
button { margin-right: .5rem; padding: .3rem 1rem; font: inherit }`;

// Nothing here is inline markup or style, so a page's content security policy has nothing to refuse.
const RELOADING = `
const script = document.currentScript;
const own = new URL(".", script.src);
let [pages, styles] = new URL(script.src).search.slice(1).split("-").map(Number);
script.remove();

const make = (name, properties) =>
  Object.assign(document.createElementNS("http://www.w3.org/1999/xhtml", name), properties);

function showDialog(id, className, ...children) {
  const [host, dialog, sheet] = [make("div", { id }), make("dialog", { className }), new CSSStyleSheet()];
  sheet.replaceSync(":host { all: initial !important }" + ${JSON.stringify(STYLE)});
  const shadow = host.attachShadow({ mode: "open" });
  shadow.adoptedStyleSheets = [sheet];
  dialog.append(...children);
  shadow.append(dialog);
  document.documentElement.append(host);
  dialog.addEventListener("close", () => host.remove());
  // The page's own shortcuts must not take what is typed here.
  for (const type of ["keydown", "keypress", "keyup"]) dialog.addEventListener(type, (event) => event.stopPropagation());
  dialog.showModal();
  return dialog;
}

let overlay;
let shown = "";
function showErrors(errors) {
  if (errors.join() === shown) return;
  shown = errors.join();
  overlay?.close();
  if (errors.length === 0 || window.frameElement) return;
  const frames = errors.map((textContent) => make("pre", { textContent }));
  const close = make("button", { textContent: "Close", onclick: () => overlay.close() });
  overlay = showDialog("webby-errors", "errors", ...frames, close);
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

let latest;
let isHeld = false;
function catchUp() {
  if (!latest || isHeld) return;
  if (latest.pages !== pages) return location.reload();
  showErrors(latest.errors);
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
