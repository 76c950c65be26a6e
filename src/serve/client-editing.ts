/** The part of the browser's script that `--edit` adds. It shares a scope with the rest, in client.ts. */
export const EDITING = String.raw`
// The innermost marks around a node.
function labelAround(node) {
  const open = [];
  const comments = document.createTreeWalker(document, NodeFilter.SHOW_COMMENT);
  for (let comment = comments.nextNode(); comment; comment = comments.nextNode()) {
    if (!(comment.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING)) break;
    if (comment.data.startsWith("!webby-edit ")) open.push(comment.data.split(" ")[1]);
    else if (comment.data === "!/webby-edit") open.pop();
  }
  return open.pop();
}

async function post(body) {
  const response = await fetch(new URL("edit", own), {
    method: "POST",
    headers: { "content-type": "application/json" },
    // Under a page's no-referrer policy, the browser might not say which origin asks.
    referrerPolicy: "same-origin",
    body: JSON.stringify(body),
  }).catch(() => Promise.reject(new Error("webby serve does not answer")));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

async function edit(label, word) {
  // A reload would lose what has been typed.
  isHeld = true;
  const { path, text = "", version, message = "" } = await post({ label }).catch((error) => error);
  const area = make("textarea", { value: text, ariaLabel: path });
  const problem = make("p", { role: "alert", textContent: message });
  const save = make("button", { textContent: "Save" });
  const cancel = make("button", { textContent: "Cancel", onclick: () => dialog.close() });
  const parts = path ? [make("p", { textContent: path }), area, problem, save, cancel] : [problem, cancel];
  const dialog = showDialog("webby-editor", "", ...parts);
  const at = Math.max(0, text.indexOf(word));
  area.setSelectionRange(at, at);

  save.onclick = async () => {
    save.disabled = true;
    await post({ label, version, text: area.value }).then(
      () => dialog.close(),
      (error) => problem.replaceChildren("Not saved: " + error.message),
    );
    save.disabled = false;
  };
  dialog.onkeydown = (event) => {
    if (!path || !(event.ctrlKey || event.metaKey) || !["s", "Enter"].includes(event.key)) return;
    event.preventDefault();
    save.click();
  };
  const keepChanges = (event) => area.value !== text && event.preventDefault();
  dialog.oncancel = (event) => area.value !== text && !confirm("Discard your changes?") && event.preventDefault();
  addEventListener("beforeunload", keepChanges);
  dialog.onclose = () => {
    removeEventListener("beforeunload", keepChanges);
    isHeld = false;
    catchUp();
  };
}

document.addEventListener("dblclick", ({ target }) => {
  if (isHeld || target.isContentEditable || target.closest("input, textarea, select, button, #webby-errors")) return;
  const { anchorNode } = getSelection();
  const isOnText = anchorNode?.nodeType === Node.TEXT_NODE && anchorNode.parentNode === target;
  const label = labelAround(isOnText ? anchorNode : target);
  if (label) edit(label, isOnText ? anchorNode.data.trim().split(/\n/)[0] : "");
});`;
