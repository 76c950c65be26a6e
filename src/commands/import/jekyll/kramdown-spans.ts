import { parseInline } from "marked";

/** A list of attributes, such as `{: .wide}`. The group holds them. */
export const IAL = String.raw`\{:(?![:/])((?:"[^"\n]*"|[^}\n])*)\}`;

const ATTRIBUTE = /([.#])([\w-]+)|([\w-]+)=(["'])(.*?)\4/g;

/** The same as they stand in a tag, with a space in front. */
export function attributesOf(list: string): string {
  const attributes = new Map<string, string>();
  for (const [, sign, word = "", key = sign === "." ? "class" : "id", , value = word] of list.matchAll(ATTRIBUTE))
    attributes.set(key, key === "class" ? `${attributes.get(key) ?? ""} ${value}`.trim() : value);
  return Array.from(attributes, ([key, value]) => ` ${key}="${value.replaceAll('"', "&quot;")}"`).join("");
}

export const SINGLE_FORMULA = String.raw`(?<![$\\])\$(?![\s$])[^$\n\x60]+(?<![\s\\])\$(?![$\d])`;

/** A formula as hex digits between two marks, where no other rule can change it. */
export const sealed = (tex: string): string => `\ufdd5${Buffer.from(tex).toString("hex")}\ufdd5`;

const LINK = String.raw`!?\[(?:[^[\]]|\[[^[\]]*\])*\]\((?:[^()\n]|\([^()\n]*\))*\)`;
const CODE = String.raw`(?<!\x60)(?<ticks>\x60+)(?!\x60)[\s\S]*?(?<!\x60)\k<ticks>(?!\x60)`;
const SPAN_WITH_IAL = new RegExp(
  String.raw`(${LINK}|\x60[^\x60\n]+\x60|\*\*[^*\n]+\*\*|\*[^*\n]+\*|_[^_\n]+_)${IAL}`,
  "g",
);
/** What is not prose: escapes, code, formulas, tags, and the addresses of links. */
const OPAQUE = new RegExp(
  String.raw`\\\\\n|\\[^\n]|${CODE}|\$\$(?<formula>[\s\S]+?)\$\$|${SINGLE_FORMULA}|</?[a-zA-Z][\w:-]*(?:\s[^<>]*)?/?>|<\w+:[^\s<>]*>|\]\((?<address>(?:[^()\n]|\([^()\n]*\))*)\)`,
  "g",
);

/** An address with a space in it needs angle brackets. */
const bracketed = (address: string): string =>
  address.replace(/^\s*(?!<)(\S.*?)((?:\s+["'].*["'])?)\s*$/, (whole, url, title) =>
    /\s|\\\)/.test(url) ? `<${url}>${title}` : whole,
  );

/** Marks that CommonMark would not pair, for the space or punctuation just inside them. */
const PAIRED = /(\*\*|~~)(?![\s*~])([^*~\n]+?)(?<!\s)\1/g;

function prose(text: string): string {
  return text
    .replace(new RegExp(IAL, "g"), "")
    .replace(/^([ \t]*\d+)\)/gm, "$1\\)")
    .replace(/\.{4,}/g, (dots) => dots.replaceAll("...", "…"))
    .replace(/^(?![\s|:+>-]*$).*----.*/gm, (line) => line.replaceAll("---", "—").replaceAll("--", "–"))
    .replace(/(?<!~)~(?!~)(?=\S[^\n]*~)/g, "\\~")
    .replace(/<< ?/g, (mark) => mark.replace("<<", "«").replace(" ", "&nbsp;"))
    .replace(/(?<!^[ >]*) ?>>/gm, (mark) => mark.replace(">>", "»").replace(" ", "&nbsp;"));
}

/** Rewrites the spans of a block. */
export function inline(given: string): string {
  const held: string[] = [];
  const hold = (text: string) => `\ufdd3${held.push(text) - 1}\ufdd4`;
  const text = given
    .replace(SPAN_WITH_IAL, (whole, span: string, list: string, at: number) => {
      const isInCode = (given.slice(0, at).split("`").length - 1) % 2 === 1;
      if (isInCode) return whole;
      const html = parseInline(span.replace(/(?<=\]\()[\s\S]*(?=\)$)/, bracketed), { async: false });
      return html.replace(/%EF%B7%9[01]/g, decodeURI).replace(/^<\w+/, (tag) => tag + attributesOf(list));
    })
    .replace(OPAQUE, (whole, ...rest) => {
      const { formula, address } = rest.at(-1);
      if (address !== undefined) return hold(`](${bracketed(address)})`);
      if (formula !== undefined) return hold(sealed(`\\(${formula.trim().replace(/\n *>/g, "\n")}\\)`));
      // kramdown breaks a line at two backslashes, and keeps the one before these signs.
      return hold(whole.replace(/^\\(?=\\\n)/, "").replace(/^\\[%,;&^/?@]/, "\\$&"));
    });
  return prose(text)
    .replace(PAIRED, (whole, marks: string, inner: string, at: number, all: string) => {
      const isStuck = (mark = "", beside = "") =>
        /[\p{P}\p{S}\ufdd3\ufdd4]/u.test(mark) && /[\p{L}\p{N}]/u.test(beside);
      if (!isStuck(inner[0], all[at - 1]) && !isStuck(inner.at(-1), all[at + whole.length])) return whole;
      return marks === "**" ? `<strong>${inner}</strong>` : `<del>${inner}</del>`;
    })
    .replace(/\ufdd3(\d+)\ufdd4/g, (_, index) => held[Number(index)] as string);
}
