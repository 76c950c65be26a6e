import { decodeHTML } from "entities/decode";
import type { MdastNode, MdastPluginDefinition, MdastPluginInstance, MdastVisitorContext } from "satteri";
import { ALERT_MARK } from "./alerts.ts";
import { BLOCK_FORMULA, GAP, type Prepared, SPACE } from "./satteri-source.ts";
import { MARK, Punctuation, type Run, WORD } from "./smart.ts";
import type { Translation } from "./translation.ts";

// What Sätteri's HTML would not show is taken from its tree. That costs as much as the rest of its work, so each
// visitor is there only if the text may need it.

const HTML = /<(?:[!?]|\/?[a-z][a-z\d-]*[\s/>])/i;
const FENCE_WITH_WORDS = /(?:```|~~~)[ \t]*[^\s`~]+[ \t]+\S/;
/** An escape or an entity in what would be an alert's mark. */
const ESCAPED_ALERT = /\\\[\\?!|\[\\!|\[![a-z]+\\\]|;![a-z]/i;

const writtenAs = ({ position }: MdastNode, text: string): string =>
  position ? text.slice(position.start.offset, position.end.offset) : "";

/** A mark that was escaped, or written as an entity, stays as it is. Only the source shows which those are. */
function runOf(text: string, written: string, write: Run["write"]): Run {
  if (!/[\\&]/.test(written)) return { text, write };
  const spellings = (written.match(/\\.|&#?\w+;|["'.-]/g) ?? []).filter((found) =>
    /^\\?["'.-]$/.test(decodeHTML(found)),
  );
  let count = 0;
  return {
    text,
    write,
    masked: text.replace(/["'.-]/g, (mark) => ((spellings[count++] ?? mark) === mark ? mark : "x")),
  };
}

function collect(parent: MdastNode, text: string, context: MdastVisitorContext, punctuation: Punctuation): Punctuation {
  for (const node of ("children" in parent ? parent.children : []) as MdastNode[]) {
    if (node.type === "html") punctuation.addTag(node.value);
    else if (node.type === "break") punctuation.addLineBreak();
    else if (node.type === "text") {
      punctuation.add(runOf(node.value, writtenAs(node, text), (value) => context.setProperty(node, "value", value)));
    } else if ((node.type === "image" || node.type === "imageReference") && node.alt) {
      const image = node as typeof node & { type: "image" };
      // The tree does not show what of `alt` is code, so the marks there count as escaped.
      const written = writtenAs(node, text).replace(/(`+).*?\1/gs, (code) => code.replace(/["'.-]/g, "\\$&"));
      punctuation.add(runOf(node.alt, written, (alt) => context.setProperty(image, "alt", alt)));
    } else if ("children" in node && (node.type !== "link" || writtenAs(node, text).startsWith("["))) {
      collect(node, text, context, punctuation);
    } else punctuation.add(WORD);
  }
  return punctuation;
}

/** The plugin moves the author's HTML to `raw`, and leaves `<!0>`, `<!1>` and so on, which Sätteri never writes itself. */
export function pluginFor(
  { text }: Prepared,
  raw: string[],
  { quotes }: Translation,
): MdastPluginDefinition | undefined {
  const plugin: MdastPluginInstance = {};
  const hide = (html: string) => `<!${raw.push(html) - 1}>`;
  if (HTML.test(text)) {
    plugin.html = (node, context) => {
      const { value } = node;
      if (!BLOCK_FORMULA.test(value)) context.setProperty(node, "value", value === GAP ? "" : hide(value));
      // A formula that is indented too far to start a block stays in its paragraph.
      else if (context.parent(node).type === "paragraph") {
        context.setProperty(node, "value", value.replace(BLOCK_FORMULA, "$$\ufdd1$1$$"));
      }
    };
  }
  if (FENCE_WITH_WORDS.test(text)) {
    plugin.code = (node, context) => {
      if (node.meta) context.setProperty(node, "lang", `${node.lang} ${node.meta}`.replace(/\s/g, SPACE));
    };
  }
  if (text.includes("!") && ESCAPED_ALERT.test(text)) {
    plugin.options = { position: true };
    plugin.blockquote = (node, context) => {
      const [first] = node.children;
      const isEscaped =
        first && ALERT_MARK.test(context.textContent(first)) && !ALERT_MARK.test(writtenAs(first, text));
      if (isEscaped) context.prependChild(node, { type: "html", value: hide("") });
    };
  }
  if (quotes) {
    const punctuate = (node: MdastNode, context: MdastVisitorContext) => {
      if (MARK.test(writtenAs(node, text))) collect(node, text, context, new Punctuation()).write(quotes);
    };
    Object.assign(plugin, {
      options: { position: true },
      paragraph: punctuate,
      heading: punctuate,
      tableCell: punctuate,
    });
  }
  return Object.keys(plugin).length > 0 ? ({ name: "webby", ...plugin } as MdastPluginDefinition) : undefined;
}
