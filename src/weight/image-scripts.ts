import { ancestorsOf, type Element, listOf } from "./elements.ts";
import { type AttributeTest, attributeTestsIn } from "./image-styles.ts";

/** What a script may do to images. It is plain data, so that it can be cached. */
export interface ImageScript {
  /** The words in its strings, in lower case, by which it may find an element. */
  names: string[];
  /** A library acts only on elements that are marked for it, though it mentions `img`. */
  library: boolean;
  /** It looks for images in the whole document. */
  findsAll: boolean;
  /** It sets `src`, which a `srcset` would override, or replaces `style`, reads the pixels, or waits for them to load. */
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
  /\.src\s*=(?!=)|\[["'`]src["'`]\]\s*=(?!=)|(?:setAttribute|attr|prop)\(\s*(?:["'`](?:src|style)["'`]\s*,|\{[^}]*\bsrc\b)|removeAttr\w*\(\s*["'`](?:src|style)|\.(?:cssText|style)\s*=(?!=)|naturalWidth|naturalHeight|drawImage|\.complete\b|\bimagesLoaded\(/;
/** The first `src` that follows the making of an element, under the same variable, is that element's. */
const fillsNewElement =
  /(?<=[\s,;({]|^)([\w$]+)\s*=\s*(?:new Image|[\w$]+\.createElement)\b(?:(?!\.src\b).){0,400}?(?<![\w$.])\1\.src\s*=/gs;
const findsAll =
  /document\.images\b|(?:document\.\w+|\$|jQuery)\(\s*["'`](?:(?:body|main|article|section|figure|div|p|a)[\s>]+)*img\b(?![.#])[^"'`]*["'`]\s*\)/i;
const libraryMark = /^\s*\/\*!|@license|\bdefine\.amd\b|\.fn\.(?:\w+\s*=\s*function|extend\()/;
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
  const library = script.length > LONGEST_HAND_WRITTEN || libraryMark.test(script);
  // This library fetches the `src` of each image in a container, on top of what a `srcset` chose.
  if (/\bimagesLoaded\(/.test(script)) names.add("img");
  // An element's id is also a global variable.
  if (!library) for (const [, name = ""] of script.matchAll(/([\w$]+)\.src\b/g)) names.add(name.toLowerCase());
  return {
    names: [...names].sort(),
    library,
    findsAll: findsAll.test(script),
    defeatsSrcset: defeats.test(script.replace(fillsNewElement, "")),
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
  const ancestors = ancestorsOf(image);
  // From a parent a script can step to its child without saying `img`.
  const starts = script.names.includes("img") ? ancestors : ancestors.slice(0, 1);
  return script.findsAll || starts.some((element) => mentions(script, element));
}
