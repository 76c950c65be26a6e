import { partsOfScript } from "../script-parts.ts";
import { isRemote, listOf } from "../tags.ts";
import { ancestorsOf, type Element } from "./elements.ts";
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
  /** It sets widths, as a slider does. */
  resizes: boolean;
  /** The stylesheets and scripts of other sites that it may load. */
  remote: string[];
  attributeTests: AttributeTest[];
}

const SRC = String.raw`(?:\.(?:src|currentSrc)\b|(?:getAttribute|attr|prop)\(\s*["'\x60]src["'\x60]\s*\)|\[["'\x60]src["'\x60]\])`;
const NAME = String.raw`(?<![\w$])[\w$]+`;
const STRING_METHOD = String.raw`\.(?:replace|replaceAll|split|slice|substr|substring|match|search|includes|startsWith|endsWith|indexOf|lastIndexOf)\(`;
const changesEnding = /\.(?:replace|replaceAll|split)\(\s*(?:\/[^/\n]{0,80}|["'`][^"'`\n]{0,80})(?:png|jpe?\??g|gif)\b/;
const assignment = new RegExp(String.raw`(${NAME})\s*[=:](?![=>])(?=([^;,\n{]{1,200}))`, "g");
const call = new RegExp(String.raw`(${NAME})\((?=([^;\n{]{1,200}))`, "g");
const definition = new RegExp(
  String.raw`(${NAME})\s*(?:=\s*(?:async\s*)?(?:function\s*)?)?\(([\w$,\s]{1,200})\)\s*(?:\{|=>)|(${NAME})\s*=\s*([\w$]+)\s*=>`,
  "g",
);

const wordsIn = (code: string): string[] => code.match(/[\w$]+/g) ?? [];

/** A pattern for an image's address: where it is read, and the variables and parameters that it passes into. */
function addressIn(code: string): string {
  const parameters = new Map<string, string[]>();
  for (const [, a, b, name = a ?? "", list = b ?? ""] of code.matchAll(definition)) {
    parameters.set(name, wordsIn(list));
  }
  const flows = [
    ...Array.from(code.matchAll(assignment), ([, name = "", value = ""]) => ({ from: wordsIn(value), to: [name] })),
    ...Array.from(code.matchAll(call), ([, name = "", value = ""]) => ({
      from: wordsIn(value),
      to: parameters.get(name),
    })),
  ];
  const holders = new Set(["src", "currentSrc"]);
  for (const holder of holders) {
    for (const { from, to = [] } of flows) if (from.includes(holder)) for (const name of to) holders.add(name);
  }
  return String.raw`(?:${SRC}|(?<![\w$])(?:${[...holders].join("|").replaceAll("$", "\\$")})(?![\w$]))`;
}

/** A library's variables are not followed, since a minifier gives the same names to many. */
function parsesSrc(code: string, isLibrary: boolean): boolean {
  if (!new RegExp(String.raw`${SRC}|\{[\w\s,]{0,80}\bsrc\b[\w\s,:]{0,80}\}\s*[=)]`).test(code)) return false;
  const address = isLibrary ? SRC : addressIn(code);
  const uses = [
    String.raw`${address}[\s)]*(?:\.\w+(?:\(\))?){0,2}\s*${STRING_METHOD}`,
    String.raw`${address}\s*[!=]==?\s*["'\x60][^"'\x60]`,
    ...(isLibrary ? [] : [String.raw`(?:\.(?:test|exec)\(|\bswitch\s*\(|[\w$]\[)[\w$.]{0,80}?${address}`]),
  ];
  return changesEnding.test(code) || new RegExp(uses.join("|")).test(code);
}

const defeats =
  /\.src\s*=(?!=)|\[["'`]src["'`]\]\s*=(?!=)|(?:setAttribute|attr|prop)\(\s*(?:["'`](?:src|style)["'`]\s*,|\{[^}]{0,400}\bsrc\b)|removeAttr\w*\(\s*["'`](?:src|style)|\.(?:cssText|style)\s*=(?!=)|naturalWidth|naturalHeight|drawImage|\.complete\b|\bimagesLoaded\(/;
/** The first `src` that follows the making of an element, under the same variable, is that element's. */
const fillsNewElement =
  /(?<=[\s,;({]|^)([\w$]+)\s*=\s*(?:new Image|[\w$]+\.createElement)\b(?:(?!\.src\b).){0,400}?(?<![\w$.])\1\.src\s*=/gs;
const findsAll =
  /document\.images\b|(?:document\.\w+|\$|jQuery)\(\s*["'`](?:(?:body|main|article|section|figure|div|p|a)[\s>]+)*img\b(?![.#])[^"'`]*["'`]\s*\)/i;
const resizes =
  /\.style\.(?:width|flexBasis)\s*=(?!=)|\.width\((?!\))|\.css\(\s*(?:["'`]width["'`]\s*,|\{[^}]{0,400}\bwidth\b)/;

export function imageScriptOf(script: string): ImageScript {
  const { code, isLibrary: library, strings: all } = partsOfScript(script);
  const strings = all.filter((text) => !text.startsWith("data:"));
  const names = new Set(
    strings
      .join(" ")
      .toLowerCase()
      .match(/[\w-]+/g),
  );
  // This library fetches the `src` of each image in a container, on top of what a `srcset` chose.
  if (/\bimagesLoaded\(/.test(code)) names.add("img");
  // An element's id is also a global variable.
  if (!library) for (const [, name = ""] of code.matchAll(/(?<![\w$])([\w$]+)\.src\b/g)) names.add(name.toLowerCase());
  return {
    names: [...names].sort(),
    library,
    findsAll: findsAll.test(code),
    defeatsSrcset: defeats.test(code.replace(fillsNewElement, "")),
    parsesSrc: parsesSrc(code, library),
    resizes: resizes.test(code),
    remote: library ? [] : strings.filter((text) => isRemote(text) && /\.(?:css|m?js)(?:\?|$)/.test(text)),
    attributeTests: attributeTestsIn(strings.join("\n")).filter(({ value }) => value),
  };
}

/** Whether the script mentions one of the element's classes, its id, its name or one of its `data-` attributes. */
export function mentions({ names }: ImageScript, { tag }: Element): boolean {
  const data = tag.attributes.map(({ name }) => name).filter((name) => name.startsWith("data-"));
  return [...listOf(tag, "class"), ...listOf(tag, "id"), ...listOf(tag, "name"), ...data].some((name) =>
    names.includes(name),
  );
}

const SLIDER = /slide|swiper|slick|carousel|splide|glide|flickity|^owl-|^tns-/;

/** Whether the image's width may change once scripts have run. A browser would then fetch a second candidate. */
export function mayBeResized(image: Element, scripts: readonly ImageScript[]): boolean {
  const around = [image, ...ancestorsOf(image)];
  const isSlide = around.some(({ tag }) => listOf(tag, "class").some((name) => SLIDER.test(name)));
  return scripts.some(
    (script) => script.resizes && (isSlide || (!script.library && around.some((each) => mentions(script, each)))),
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
