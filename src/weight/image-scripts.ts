import { ancestorsOf, type Element, listOf } from "./elements.ts";
import { type AttributeTest, attributeTestsIn } from "./image-styles.ts";

/** What a script may do to images. It is plain data, so that it can be cached. */
export interface ImageScript {
  /** The words in its strings, in lower case, by which it may find an element. */
  names: string[];
  /** A library acts only on elements that are marked for it, though it mentions `img`. */
  library: boolean;
  /** It sets `src`, which a `srcset` would override, or replaces `style`, or reads the pixels. */
  defeatsSrcset: boolean;
  /** It takes `src` apart or compares it, so the file's name matters. */
  parsesSrc: boolean;
  attributeTests: AttributeTest[];
}

const SRC = String.raw`(?:\.src\b|(?:getAttribute|attr|prop)\(\s*["'\x60]src["'\x60]\s*\))`;
const STRING_METHOD = String.raw`\.(?:replace|replaceAll|split|slice|substr|substring|match|includes|endsWith|indexOf|lastIndexOf)\(`;
const parses = new RegExp(
  String.raw`${SRC}\s*(?:${STRING_METHOD}|[!=]==?\s*["'\x60][^"'\x60])|\.(?:replace|replaceAll|split)\(\s*(?:/[^/\n]*|["'\x60][^"'\x60\n]*)(?:png|jpe?\??g)\b`,
);
const defeats =
  /\.src\s*=(?!=)|\[["'`]src["'`]\]\s*=(?!=)|(?:setAttribute|attr|prop)\(\s*(?:["'`](?:src|style)["'`]\s*,|\{[^}]*\bsrc\b)|removeAttr\w*\(\s*["'`](?:src|style)|\.(?:cssText|style)\s*=(?!=)|naturalWidth|naturalHeight|drawImage/;
const LONGEST_HAND_WRITTEN = 30_000;

export function imageScriptOf(script: string): ImageScript {
  // Quotes are not paired, since one in a comment or a pattern would turn all later strings inside out.
  const strings = script.match(/["'`][^"'`\n;{}]{1,200}(?=["'`{])/g)?.filter((text) => !/^.\s*[),:]/.test(text)) ?? [];
  const names = new Set(
    strings
      .join(" ")
      .toLowerCase()
      .match(/[\w-]+/g),
  );
  if (/document\.images\b/.test(script)) names.add("img");
  const library = script.length > LONGEST_HAND_WRITTEN || /^\s*\/\*!|@license/.test(script);
  // An element's id is also a global variable.
  if (!library) for (const [, name = ""] of script.matchAll(/([\w$]+)\.src\b/g)) names.add(name.toLowerCase());
  return {
    names: [...names].sort(),
    library,
    defeatsSrcset: defeats.test(script),
    parsesSrc: new RegExp(SRC).test(script) && parses.test(script),
    attributeTests: attributeTestsIn(strings.length > 0 ? script : "").filter(({ value }) => value),
  };
}

/** Whether the script mentions one of the element's classes, its id, its name or one of its `data-` attributes. */
export function mentions({ names }: ImageScript, { tag }: Element): boolean {
  const data = tag.attributes.map(({ name }) => name).filter((name) => name.startsWith("data-"));
  return [...listOf(tag, "class"), ...listOf(tag, "id"), ...listOf(tag, "name"), ...data].some((name) =>
    names.includes(name),
  );
}

/** Whether the script may get hold of this image. */
export function reaches(script: ImageScript, image: Element): boolean {
  if (mentions(script, image)) return true;
  if (script.library) return false;
  // A script may also step from a parent to its child, or take an event's target.
  return (
    script.names.includes("img") ||
    ancestorsOf(image)
      .slice(0, 1)
      .some((parent) => mentions(script, parent))
  );
}
