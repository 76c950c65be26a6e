/** The part of the browser's script that `--edit` adds. It shares a scope with the rest, in client.ts. */
export const EDITING = String.raw`
const address = location.pathname;

function* nodesOf(kind) {
  const walker = document.createTreeWalker(document, kind);
  while (walker.nextNode()) yield walker.currentNode;
}

// Each piece of rendered Markdown, with the range between its marks. An outer one comes before those inside it.
function findPassages() {
  const [all, open] = [[], []];
  for (const comment of nodesOf(NodeFilter.SHOW_COMMENT)) {
    if (comment.data === "!/webby-edit") open.pop()?.range.setEndBefore(comment);
    if (!comment.data.startsWith("!webby-edit ")) continue;
    const label = comment.data.split(" ")[1];
    const { path } = JSON.parse(decodeURIComponent(label.replace(/../g, "%$&")));
    const passage = { label, path, range: new Range() };
    passage.range.setStartAfter(comment);
    all.push(passage);
    open.push(passage);
  }
  return all;
}

// A passage's text, up to a point and from it. Minified paragraphs have no space between them, so one is added.
function textAround({ range }, point) {
  const [before, after] = [[], []];
  for (const node of nodesOf(NodeFilter.SHOW_TEXT)) {
    if (!range.isPointInRange(node, 0)) continue;
    const cut = node === point.startContainer ? point.startOffset : point.comparePoint(node, 0) < 0 ? node.length : 0;
    before.push(node.data.slice(0, cut));
    after.push(node.data.slice(cut));
  }
  return { before: before.join(" "), after: after.join(" ") };
}

async function post(body) {
  const response = await fetch(new URL("edit", own), {
    method: "POST",
    headers: { "content-type": "application/json" },
    // Under a page's no-referrer policy, the browser might not say which origin asks.
    referrerPolicy: "same-origin",
    body: JSON.stringify(body),
  }).catch(() => Promise.reject(new Error("webby serve does not answer; start it, and save again")));
  const type = response.headers.get("content-type") ?? "";
  if (response.ok && type.startsWith("application/json")) return response.json();
  const isRefusal = !response.ok && type.startsWith("text/plain");
  const reason = isRefusal ? await response.text() : "another server answers here; start webby serve --edit, and save again";
  throw Object.assign(new Error(reason), { status: response.status });
}

// A textarea does not scroll to a caret that a script sets. The height of the text above it says how far to go.
function showCaret(area, caret) {
  const { value } = area;
  area.value = value.slice(0, caret);
  const height = area.scrollHeight;
  area.value = value;
  area.setSelectionRange(caret, caret);
  area.scrollTop = height > area.clientHeight ? height - area.clientHeight / 2 : 0;
}

function download(path, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/markdown" }));
  make("a", { href, download: path.split("/").pop().replace(/\.\w+$/, "") + ".unsaved.md" }).click();
}

// The place tells the server which passage of the page this is, should its label no longer hold.
async function edit({ label, path }, place, context) {
  // A reload would lose what has been typed.
  isHeld = true;
  const opened = await post({ label, ...context }).catch((error) => error);
  const isOpen = !(opened instanceof Error);
  const area = make("textarea", { value: opened.text ?? "", ariaLabel: path });
  const problem = make("p", { role: "alert", textContent: opened.message ?? "" });
  const progress = make("span", { role: "status" });
  const theirs = make("textarea", { readOnly: true, ariaLabel: "Text on disk", hidden: true });
  const overwrite = button("Overwrite", null, { hidden: true });
  const keep = button("Download my text", () => download(path, area.value), { hidden: true });
  const buttons = [button("Save", () => submit(save)), overwrite, keep];
  const parts = isOpen ? [make("p", { textContent: path }), area, problem, theirs, ...buttons] : [problem];
  const dialog = showDialog("webby-editor", "", ...parts, button("Cancel", cancel), progress);
  showCaret(area, opened.caret ?? 0);

  const write = ({ label, version }) => post({ label, version, text: area.value });
  async function save(target = opened) {
    try {
      return await write(target);
    } catch (error) {
      // A label that the server does not know says less about the cause than a search for the passage does.
      const current = await post(place).catch((later) => Promise.reject(error.status === 403 ? later : error));
      // The server was restarted, or only another part of the file changed.
      if (current.text === target.text) return write(current);
      theirs.value = current.text;
      theirs.hidden = overwrite.hidden = false;
      let firstChange = 0;
      while (current.text[firstChange] === target.text[firstChange]) firstChange++;
      showCaret(theirs, firstChange);
      overwrite.onclick = () => submit(() => save(current));
      throw new Error(path + " has changed on disk, and now has the text below. Overwrite replaces it with yours.");
    }
  }
  async function submit(action) {
    if (area.readOnly) return;
    // What is typed during a save would not be in it.
    area.readOnly = true;
    problem.textContent = "";
    progress.textContent = "Saving…";
    try {
      const before = latest;
      const { isWritten } = await action();
      // The errors of the build that follows are shown even if they are the same as before, and the old ones are not.
      shown = "";
      if (isWritten && latest === before) latest = undefined;
      dialog.close();
    } catch (error) {
      problem.textContent = "Not saved: " + error.message;
      keep.hidden = false;
    }
    area.readOnly = false;
    progress.textContent = "";
  }

  const isChanged = () => isOpen && area.value !== opened.text;
  function cancel(event) {
    event.preventDefault();
    if (!isChanged() || confirm("Discard your changes?")) dialog.close();
  }
  function onKey(event) {
    if (event.isComposing) return;
    // Browsers let a dialog refuse only the first of several Escapes, so the key must not reach it.
    if (event.key === "Escape") cancel(event);
    if (!isOpen || !(event.ctrlKey || event.metaKey) || !["s", "Enter"].includes(event.key)) return;
    event.preventDefault();
    submit(save);
  }
  const listeners = new AbortController();
  const { signal } = listeners;
  // On the window, as the focus may have left the dialog.
  addEventListener("keydown", onKey, { capture: true, signal });
  addEventListener("beforeunload", (event) => isChanged() && event.preventDefault(), { signal });
  dialog.closedBy = "none";
  dialog.oncancel = cancel;
  dialog.onclose = () => {
    listeners.abort();
    isHeld = false;
    catchUp();
  };
}

const isEmpty = ({ range }) => !range.toString().trim() && !range.cloneContents().querySelector("img, svg, hr, video, audio, iframe");

document.addEventListener("dblclick", ({ target }) => {
  if (isHeld || target.isContentEditable || target.closest("input, textarea, select, button, #webby-errors, #webby-warnings, #webby-badge")) return;
  const selection = getSelection();
  const word = selection.rangeCount > 0 ? selection.getRangeAt(0) : undefined;
  const isOnText = word?.startContainer.nodeType === Node.TEXT_NODE && target.contains(word.startContainer);
  const point = new Range();
  point.setStart(...(isOnText ? [word.startContainer, word.startOffset] : [target, 0]));
  const passages = findPassages();
  const around = passages.findLast(({ range }) => range.isPointInRange(point.startContainer, point.startOffset));
  // An empty passage has nothing to click on, so a click outside all others opens it.
  const empty = passages.filter(isEmpty);
  const passage = around ?? empty.find(({ range }) => target.contains(range.startContainer)) ?? empty[0];
  if (!passage) return;
  const { label, path } = passage;
  const siblings = [...new Set(passages.filter((each) => each.path === path).map((each) => each.label))];
  edit(passage, { address, path, index: siblings.indexOf(label), count: siblings.length }, textAround(passage, point));
});`;
