import { valueOfAttribute } from "../../../markup/tags.ts";
import { listOf } from "../tags.ts";
import { ancestorsOf, type Element, implied } from "./elements.ts";
import type { Size } from "./image.ts";
import { type ImageScript, mayBeResized, mentions, reaches } from "./image-scripts.ts";
import { type Effect, effectsOn, type ImageStyles } from "./image-styles.ts";

/** What acts on a page's images. */
export interface Surroundings {
  styles: readonly ImageStyles[];
  scripts: readonly ImageScript[];
  /** Whether styles that could not be read may act on the page. */
  unknownStyles?: boolean;
  /** The same for scripts. */
  unknownScripts?: boolean;
  /** Whether a security policy forbids `style` attributes. */
  strictPolicy?: boolean;
}

/** What an `<img>` needs beside a `srcset` for its box to stay as it is. */
export interface SrcsetPlan {
  attributes: Record<string, string>;
  /** Goes before the author's own declarations. */
  style?: string;
  /** Nothing holds the box's ratio, so a candidate whose height was rounded would move what is below it. */
  needsExactRatio?: boolean;
  /** How many times wider than its box a cropped image may be drawn. */
  zoom?: number;
}

/**
 * A `srcset` replaces an image's natural size with one that follows from `sizes`. This finds a way to put the natural
 * size back, or gives nothing where none is sure. An `eager` image must not be made to load late.
 */
export function planSrcset(image: Element, size: Size, eager: boolean, around: Surroundings): SrcsetPlan | undefined {
  if (isScripted(image, around) || isInComponent(image) || mayBeSizedUnseen(image, around)) return undefined;
  const own = effectsOf(image, around);
  if (own.has("conflicts")) return undefined;
  const mayBeFlexItem = effectsOf(image.parent ?? implied("body"), around).has("flex");
  const mayBeLazy = !eager && !around.strictPolicy;
  if (mayBeFlexItem && (!mayBeLazy || mayShrink(image, own))) return undefined;
  const plan = mayBeLazy ? byBox(image, size, own, mayBeFlexItem) : byWindow(image, size, own, around);
  const added = { ...plan?.attributes, srcset: "", ...(plan?.style && { style: plan.style }) };
  const tests = [...around.styles, ...around.scripts].flatMap(({ attributeTests }) => attributeTests);
  const isSelected = Object.entries(added).some(([name, text]) =>
    tests.some((test) => test.name === name && text.includes(test.value) && valueOfAttribute(image.tag, name) !== text),
  );
  return isSelected ? undefined : plan;
}

/** The browser picks by the box's width. It then applies size containment, so the style gives the size back. */
function byBox(image: Element, size: Size, own: Set<Effect>, mayBeFlexItem: boolean): SrcsetPlan {
  const { width, height } = size;
  // Containment takes away the minimum size that keeps a flex item from shrinking.
  const rigid = mayBeFlexItem ? ";flex-shrink:0" : "";
  const hasHeight = own.has("derivedWidth") || valueOfAttribute(image.tag, "height") !== undefined;
  // A browser that does not know `auto` takes the natural width from the rest of `sizes`.
  const isFluid = own.has("fluid") && !own.has("unbounded");
  return {
    attributes: { loading: "lazy", sizes: `auto,${sizesOf(image, width, own, isFluid)}` },
    style: `contain-intrinsic-size:${width}px ${height}px;aspect-ratio:auto ${width}/${height}${rigid}`,
    // The box's shape is unknown, and few are taller than a square.
    zoom: own.has("cropped") && hasHeight ? Math.max(1, width / height) : 1,
  };
}

/** The widest that the image is drawn, as far as its markup and styles tell. */
function sizesOf({ tag }: Element, natural: number, own: Set<Effect>, isFluid: boolean): string {
  const written = /^\s*([1-9]\d*)(?:px)?\s*$/.exec(valueOfAttribute(tag, "width") ?? "")?.[1];
  const isOverruled =
    own.has("relativeWidth") || own.has("absoluteWidth") || own.has("derivedWidth") || own.has("flexible");
  const widest = written && !isOverruled ? written : natural;
  return isFluid ? `(max-width:${widest}px) 100vw,${widest}px` : `${widest}px`;
}

/** Whether `flex-shrink: 0` may differ from the natural minimum: a flex item that is given a size can shrink to it. */
function mayShrink({ tag, alone }: Element, own: Set<Effect>): boolean {
  if (own.has("flexible") || own.has("derivedWidth") || own.has("absoluteWidth")) return true;
  const width = valueOfAttribute(tag, "width");
  if (valueOfAttribute(tag, "height") !== undefined || (width !== undefined && !width.includes("%"))) return true;
  const isRelative = own.has("relativeWidth") || width !== undefined;
  return isRelative && (!alone || own.has("padded") || own.has("sideMargins"));
}

/** The browser picks by the window's width, before layout. A `width` attribute stands in for the natural width. */
function byWindow(
  image: Element,
  { width, height }: Size,
  own: Set<Effect>,
  around: Surroundings,
): SrcsetPlan | undefined {
  const written = valueOfAttribute(image.tag, "width");
  if (own.has("derivedWidth") || (written === undefined && valueOfAttribute(image.tag, "height") !== undefined))
    return undefined;
  if (written !== undefined && !/^\s*[1-9]/.test(written)) return undefined;
  // The attribute would count the padding in, which the natural width does not.
  if (written === undefined && own.has("padded") && own.has("borderBox")) return undefined;
  const isRelative = own.has("relativeWidth") || written?.includes("%");
  const shrinksToFit = (element: Element) =>
    /^(?:td|th|button|dialog|fieldset|legend)$/.test(element.tag.name) ||
    effectsOf(element, around).has("shrinksToFit");
  if (isRelative && [...ancestorsOf(image), implied("body")].some(shrinksToFit)) return undefined;

  const sizes = sizesOf(image, width, own, own.has("fluid") || Boolean(isRelative));
  const attributes = { sizes, ...(written === undefined && { width: String(width) }) };
  // A ratio without `auto` may apply to the border box.
  if (around.strictPolicy || own.has("padded")) return { attributes, needsExactRatio: true };
  return { attributes, style: `aspect-ratio:${width}/${height}` };
}

function effectsOf(element: Element, { styles, scripts }: Surroundings) {
  const scripted = scripts.filter((script) => !script.library && mentions(script, element));
  const names = new Set(scripted.flatMap((script) => script.names));
  const effects = effectsOn(element, styles, names);
  // Utility classes may get their rules from a script, as Tailwind's do.
  const classes = valueOfAttribute(element.tag, "class") ?? "";
  if (names.has("flex") || names.has("inline-flex") || /\bflex\b/.test(classes)) effects.add("flex");
  if (/\b(?:object|aspect)-/.test(classes)) effects.add("conflicts");
  return effects;
}

function isScripted(image: Element, { scripts }: Surroundings): boolean {
  // Lazy loaders, rollovers and frameworks keep the next address in an attribute.
  const swaps = image.tag.attributes.some(
    ({ name, raw }) =>
      (name !== "src" && /src|^sizes$|:style$/.test(name)) ||
      (name.startsWith("data-") && /\.(?:jpe?g|png|gif|webp|avif|svg)\b/i.test(raw)) ||
      (name.startsWith("on") && /\bthis\b(?!\.src\s*[,)])|\bsrc\s*=/.test(raw)),
  );
  return (
    swaps || mayBeResized(image, scripts) || scripts.some((script) => script.defeatsSrcset && reaches(script, image))
  );
}

/** A template's content goes elsewhere, and a custom element has styles of its own. */
const isInComponent = (image: Element) =>
  image.parent?.tag.name.includes("-") || ancestorsOf(image).some(({ tag }) => tag.name === "template");

/** Whether styles or scripts that cannot be read may size this image. Scripts leave plain paragraphs alone. */
function mayBeSizedUnseen(image: Element, { styles, unknownStyles, unknownScripts }: Surroundings): boolean {
  if (unknownStyles || styles.some(({ incomplete }) => incomplete)) return true;
  if (!unknownScripts) return false;
  const [parent, grandparent] = ancestorsOf(image).map(({ tag }) => tag);
  const paragraph = parent?.name === "a" ? grandparent : parent;
  return (
    paragraph?.name !== "p" ||
    [image.tag, parent, paragraph].some((tag) => tag && [...listOf(tag, "class"), ...listOf(tag, "id")].length > 0)
  );
}
