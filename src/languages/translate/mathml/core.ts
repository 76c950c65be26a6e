// Chromium has only MathML Core. This rewrites the rest of what KaTeX uses.
import { applyVariant } from "./alphabets.ts";
import { type Element, element, space, styled } from "./element.ts";
import { baseOf, spaceRow, THICK, withoutSpacing } from "./spacing.ts";
import { breakLines, FULL_WIDTH, fillsLine, layOutArray, withTags } from "./tables.ts";

interface MathStyle {
  display: boolean;
  /** In a subscript, superscript or limit, where TeX puts no space around operators. */
  isScript: boolean;
}

const RULE = "max(1px,0.05em) solid";
const stroke = (direction: string) =>
  `linear-gradient(to ${direction},#0000 calc(50% - 1px),currentColor 50%,#0000 calc(50% + 1px))`;
const strike = (...directions: string[]) => `background:${directions.map(stroke)};print-color-adjust:exact`;

const notations: Record<string, string> = {
  box: `border:${RULE};padding:0.3em`,
  actuarial: `border-top:${RULE};border-right:${RULE};padding:0.1em 0.1em 0 0`,
  phasorangle: `border-bottom:${RULE};padding:0 0 0.1em 0.6em;${strike("top left")};background-size:0.6em 100%;background-repeat:no-repeat`,
  updiagonalstrike: strike("top left"),
  downdiagonalstrike: strike("top right"),
  "updiagonalstrike downdiagonalstrike": strike("top left", "top right"),
  horizontalstrike: strike("top"),
};

/** The characters under which maths fonts keep the forms of each accent. */
const wideAccents: Record<string, string> = { "^": "\u0302", "~": "˜" };
const narrowAccents: Record<string, string> = { "^": "ˆ", "~": "˜", ˉ: "¯", ˊ: "´", ˋ: "`" };
/** KaTeX writes the relations "divides" and "parallel", which do not stretch. */
const bars: Record<string, string> = { "∣": "|", "∥": "‖" };

const row = (children: Element[]) => element("mrow", children);

function operator(node: Element, { isScript }: MathStyle): Element {
  const { attributes, text } = node;
  if (attributes.fence) {
    node.text = bars[text] ?? text;
    Object.assign(attributes, { stretchy: "true", symmetric: "true" });
  }
  // Chromium paints a long brace or arrow only near its middle, unless an invisible shadow widens the area to paint.
  else if (attributes.stretchy === "true") styled(node, "box-shadow:0 0 0 30em #0000");
  // A font's prime is already small and raised. Firefox would swap it for the form meant for scripts, and Chromium cannot.
  if (isScript && text === "′") {
    const prime = styled(withoutSpacing(node), "font-feature-settings:'ssty' 0");
    return row([element("mpadded", [prime], { scriptlevel: "-1", voffset: "-0.36em", height: "0.4em" })]);
  }
  if (/^[a-z]$/i.test(text)) styled(node, "text-transform:math-auto");
  if (isScript || (attributes.lspace === undefined && (attributes.fence || attributes.stretchy === "false")))
    return withoutSpacing(node);
  if (/^[…⋯⋱]$/.test(text)) attributes.lspace = attributes.rspace = "0.08em";
  if (text === ":") attributes.lspace ??= attributes.rspace ??= `${THICK}em`;
  if (/^[↑↓↕⇑⇓⇕]$/.test(text)) attributes.stretchy ??= "false";
  return node;
}

/** `\mathrel`, `\mathop` and the like put elements inside an `mo` or `mi`, which may hold only text. */
function compoundToken({ name, children, attributes, origin }: Element, context: MathStyle): Element {
  const only = children.length === 1 ? children[0] : undefined;
  if (origin && only && /^\p{Sm}$/u.test(only.text)) return operator({ ...element("mo"), text: only.text }, context);
  if (only) withoutSpacing(baseOf(only));
  if (name !== "mo") return row(children);
  if (origin) return row([row(children), { ...element("mo"), text: "\u2061" }]);
  if (context.isScript) return row(children);
  const [left, right] = [attributes.lspace, attributes.rspace].map((width) => Number.parseFloat(width ?? `${THICK}`));
  return row([space(left as number), row(children), space(right as number)]);
}

function underOrOver(node: Element): Element {
  const [base, mark] = node.children as [Element, Element];
  const { accent, accentunder } = node.attributes;
  if (mark.name !== "mo") return node;
  if (mark.text === "‾") {
    const side = node.name === "mover" ? "top" : "bottom";
    return styled(row([base]), `border-${side}:${RULE};padding-${side}:0.12em;margin-${side}:0.05em`);
  }
  if (!accent && !accentunder) {
    // A brace would otherwise be drawn at the size of a script.
    if (/^[⏞⏟⎴⎵]$/.test(mark.text)) node.attributes[node.name === "mover" ? "accent" : "accentunder"] = "true";
    return node;
  }
  // Chromium does not centre a combining character.
  if (mark.text === "\u20d7") styled(mark, "font-size:70%").text = "→";
  mark.text = (mark.attributes.stretchy ? wideAccents : narrowAccents)[mark.text] ?? mark.text;
  // WebKit sets an accent too high unless it may stretch. So it may, where that makes it hardly wider.
  const staysNarrow = /^\p{Ll}$/u.test(base.text) ? /^[˙¨´`˘˚ˆ˜¯ˇ]$/ : /^[˙¨´`˘˚]$/;
  mark.attributes.stretchy ??= String(staysNarrow.test(mark.text));
  if (accent) styled(mark, "padding-bottom:0.08em");
  return node;
}

/** Core reads no lengths that are relative to the content, such as `+6pt` and `-1width`. */
function padded(node: Element): Element {
  const { attributes, children } = node;
  const { width, lspace, mathbackground, style } = attributes;
  if (width?.startsWith("+"))
    return styled(
      element("mrow", children, { mathbackground, style }),
      mathbackground ? "padding:0.3em" : "padding:0 0.5em",
    );
  if (lspace?.endsWith("width")) {
    attributes.lspace = undefined;
    node.children = [styled(row(children), `transform:translateX(${Number.parseFloat(lspace) * 100}%)`)];
  }
  const [rule] = children;
  if (rule?.name === "mspace" && rule.attributes.mathbackground) {
    // KaTeX says black where no colour was given, which a dark page would hide.
    if (rule.attributes.mathbackground === "black") rule.attributes.mathbackground = "currentColor";
    attributes.height = undefined;
  }
  return node;
}

/** KaTeX makes a table for an array, and for a formula with a `\tag`. */
function table(node: Element): Element {
  if (node.origin?.type === "array") return layOutArray(node.children, node.origin);
  const [, body, , tag] = (node.children[0] as Element).children as Element[];
  return withTags([element("mtr", [styled(body as Element, "padding:0")])], [tag as Element]);
}

/** The limits of `\limits` stay above and below, even in a line of text. */
function fixLimits(node: Element): void {
  if (node.name === "msubsup") node.name = "munderover";
  const [base] = node.children as [Element];
  if (base.name === "mo") base.attributes.movablelimits = "false";
}

function convert(node: Element, context: MathStyle): Element {
  const hasScripts = baseOf(node) !== node;
  const { scriptlevel } = node.attributes;
  if (scriptlevel) context = { ...context, isScript: scriptlevel !== "0" };
  const inScript = { ...context, isScript: true };
  node.children = node.children.map((child, index) => convert(child, hasScripts && index > 0 ? inScript : context));
  if (hasScripts && node.children.at(-1)?.origin?.type === "supsub") fixLimits(node);
  applyVariant(node);

  if (/^m(?:[ion]|text)$/.test(node.name) && node.children.length > 0)
    return compoundToken({ ...node, children: spaceRow(node.children) }, context);
  switch (node.name) {
    case "mo":
      return operator(node, context);
    case "mover":
    case "munder":
      return underOrOver(node);
    case "mtable":
      return table(node);
    case "menclose": {
      // Any other notation is the outer rules of an array, which its cells draw.
      const style = notations[node.attributes.notation ?? ""];
      return style ? styled(row(node.children), style) : row(node.children);
    }
    case "mpadded":
      return padded({ ...node, children: spaceRow(node.children) });
    case "mrow":
    case "mstyle":
    case "mphantom": {
      const children = breakLines(spaceRow(node.children), context.display);
      // A table fills the line only if all that is around it does.
      return fillsLine(children) ? styled({ ...node, children }, FULL_WIDTH) : { ...node, children };
    }
    default:
      return node;
  }
}

export const toCore = (formula: Element, display: boolean): Element => convert(formula, { display, isScript: false });
