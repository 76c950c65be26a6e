import { forbidsStyleAttributes, isPolicyTag } from "../../../markup/policy.ts";
import { findReferences, type Reference, rewriteCssUrls } from "../../../markup/references.ts";
import { type Edit, splice } from "../../../markup/splice.ts";
import { findAttribute, scanTags, type Tag, valueOfAttribute } from "../../../markup/tags.ts";
import { isAnalytics } from "../purge/words.ts";
import { isPreload, listOf, setAttributes } from "../tags.ts";
import { ancestorsOf, type Element, elementsOf, implied } from "./elements.ts";
import { type Size, variantSize } from "./image.ts";
import { imageScriptOf, reaches } from "./image-scripts.ts";
import { hasEffect, ignoresOrientation, imageStylesOf, mayLayOut } from "./image-styles.ts";
import { planSrcset, type SrcsetPlan, type Surroundings } from "./srcset.ts";

export interface ImageFile {
  /** The URL as it should be written in the page or stylesheet. */
  url: string;
  bytes: number;
}

/** A JPEG, PNG or GIF of the site that may be replaced. */
export interface LocalImage extends Size {
  /** The same for every URL that leads to this file. */
  id: string;
  bytes: number;
  isTurned: boolean;
  /** The image encoded at this width, or nothing if it cannot be. Not every variant that is asked for gets used. */
  variant(width: number): Promise<ImageFile | undefined>;
}

/** Gives nothing for a URL that is to be left alone. */
export type FindImage = (url: string) => Promise<LocalImage | undefined>;

export interface ImageOptions extends Surroundings {
  find: FindImage;
  widths: readonly number[];
  /** Whether the stylesheet or script at this URL is among `styles` or `scripts`. */
  isRead(url: string): boolean;
}

/** A copy that saves less is not worth its longer URL. So a counter's single pixel keeps its address, too. */
const LEAST_SAVED = 100;

/** The image at its full size: the encoded one, or the original where that is about as small. */
async function lightest(image: LocalImage, url: string): Promise<ImageFile> {
  const encoded = await image.variant(image.width);
  return encoded && encoded.bytes <= image.bytes - LEAST_SAVED ? encoded : { url, bytes: image.bytes };
}

/** Leads each `url()` of a stylesheet or a `style` attribute to the lighter image. */
export async function rewriteCssImages(css: string, find: FindImage): Promise<string> {
  const urls = new Map<string, string>();
  const search = ignoresOrientation(css) ? unturned(find) : find;
  // In `image-set()`, a `type()` says what format the file has.
  const hasType = ({ offset }: Reference) => /^[^,;{}]*\btype\(/i.test(css.slice(offset, offset + 500));
  const replace = async ({ url }: Reference) => {
    const image = await search(url);
    if (image) urls.set(url, (await lightest(image, url)).url);
  };
  await Promise.all(
    findReferences(css, "css")
      .filter((reference) => !hasType(reference))
      .map(replace),
  );
  return rewriteCssUrls(css, (url, reference) => (!hasType(reference) && urls.get(url)) || url);
}

const unturned =
  (find: FindImage): FindImage =>
  async (url) => {
    const image = await find(url);
    return image?.isTurned ? undefined : image;
  };

/** An `<img>` or a preload, and the file that it names. */
interface ImageUse {
  element: Element;
  url: string;
  image: LocalImage;
}

/**
 * Leads a page's images, preloads and inline styles to lighter files, with a `srcset` where no box can move.
 * `options` has the linked stylesheets and scripts. Those in the page are read here.
 */
export async function rewriteImages(html: string, options: ImageOptions): Promise<string> {
  if (!/<img|url\(|image-set\(|preload/i.test(html)) return html;
  const elements = [...elementsOf(html)];
  const mayIgnore = ignoresOrientation(html) || options.styles.some((sheet) => sheet.ignoresOrientation);
  const find = mayIgnore ? unturned(options.find) : options.find;
  const found = await Promise.all(elements.map((element) => findUse(element, find)));
  const uses = found.filter((use) => use !== undefined);
  const changes =
    uses.length > 0 ? decide(html, uses, { ...options, ...surroundingsOf(html, elements, options) }) : undefined;

  const editsOf = async (element: Element): Promise<Edit[]> => {
    const { tag } = element;
    if (isKept(tag)) return [];
    if (tag.name === "style") {
      const text = await rewriteCssImages(html.slice(tag.end, tag.rawEnd), find);
      return [{ start: tag.end, end: tag.rawEnd, text }];
    }
    const { style: added, ...values } = (await changes?.get(element)?.()) ?? {};
    const written = valueOfAttribute(tag, "style");
    const style = [added, written && (await rewriteCssImages(written, find))].filter(Boolean).join(";");
    return setAttributes(tag, style && style !== written ? { ...values, style } : values);
  };
  return splice(html, (await Promise.all(elements.map(editsOf))).flat());
}

const isKept = (tag: Tag) => listOf(tag, "data-webby").includes("keep");

async function findUse(element: Element, find: FindImage): Promise<ImageUse | undefined> {
  const { tag } = element;
  const url = (
    tag.name === "img" ? valueOfAttribute(tag, "src") : isPreload(tag, "image") ? valueOfAttribute(tag, "href") : ""
  )?.trim();
  const image = url && (await find(url));
  return image ? { element, url, image } : undefined;
}

/** These write the rules for a page's classes in the browser. */
const writesStyles = (url: string) =>
  /tailwind|twind|unocss|windi|\bless(?:\.min)?\.js|\/less\b|@master\/css|\.css\b/i.test(url);

function surroundingsOf(html: string, elements: readonly Element[], linked: ImageOptions): Surroundings {
  const tags = elements.map(({ tag }) => tag);
  const textsOf = (name: string) =>
    tags.filter((tag) => tag.name === name).map((tag) => html.slice(tag.end, tag.rawEnd));
  const handlers = tags.flatMap((tag) =>
    tag.attributes
      .filter(({ name }) => /^(?:on|@|x-on:)/.test(name))
      .map(({ name }) => valueOfAttribute(tag, name) ?? ""),
  );
  const inHandlers = imageScriptOf(handlers.join("\n"));
  const sheets = tags.filter((tag) => tag.name === "link" && listOf(tag, "rel").includes("stylesheet"));
  const policies = tags.filter(isPolicyTag);
  const scripts = [...linked.scripts, ...textsOf("script").map(imageScriptOf), inHandlers];
  const sources = [
    ...tags.flatMap((tag) => (tag.name === "script" && valueOfAttribute(tag, "src")) || []),
    ...scripts.flatMap(({ remote }) => remote),
  ].filter(mayLayOut);
  const hrefs = sheets.flatMap((tag) => valueOfAttribute(tag, "href") || []).filter(mayLayOut);
  return {
    styles: [...linked.styles, ...textsOf("style").map(imageStylesOf)],
    // A handler may name the image, and leave it to a function in a script to change it.
    scripts: scripts.map((script) =>
      script.library ? script : { ...script, names: [...script.names, ...inHandlers.names] },
    ),
    unknownStyles: linked.unknownStyles || hrefs.some((url) => !linked.isRead(url)) || sources.some(writesStyles),
    unknownScripts: sources.some((url) => !linked.isRead(url) && !isAnalytics(url)),
    strictPolicy:
      linked.strictPolicy || policies.some((tag) => forbidsStyleAttributes(valueOfAttribute(tag, "content") ?? "")),
  };
}

type Change = () => Promise<Record<string, string>>;

/** For each use that is not left alone, how to get its new attributes. */
function decide(html: string, uses: readonly ImageUse[], options: ImageOptions): Map<Element, Change> {
  const idsOf = (list: readonly ImageUse[]) => new Set(list.map(({ image }) => image.id));
  const preloaded = idsOf(uses.filter(({ element }) => element.tag.name === "link"));
  // A preload and an image must go on naming one file, or it is fetched twice.
  const fixed = idsOf(uses.filter((use) => preloaded.has(use.image.id) && isLeftAlone(use, options)));
  const isWide = ({ image }: ImageUse) => options.widths.some((width) => width < image.width);
  // A large image near the top is most likely what the visitor waits for.
  const fold = endOfFirstScreen(html);
  const first = uses.find((use) => use.element.tag.name === "img" && use.element.tag.start < fold && isWide(use));

  const changes = new Map<Element, Change>();
  for (const use of uses) {
    const { element, image } = use;
    if (fixed.has(image.id) || isLeftAlone(use, options)) continue;
    const [loading] = listOf(element.tag, "loading");
    const eager = loading ? loading !== "lazy" : listOf(element.tag, "fetchpriority").includes("high");
    const planFor = (eager: boolean) =>
      isWide(use) && !preloaded.has(image.id) ? planSrcset(element, image, eager, options) : undefined;
    const isFirst = use === first && !loading;
    // A photograph straight from a camera takes longer at its full size than it does to wait for layout.
    const mayWait = isFirst && !eager && image.width > HUGE;
    const plan = planFor(eager || isFirst) ?? (mayWait ? planFor(false) : undefined);
    changes.set(element, () => attributesFor(use, plan, options));
  }
  return changes;
}

const HUGE = 2000;
const SCREEN_OF_TEXT = 800;

/** Roughly where in the markup a window's worth of text has gone by. */
function endOfFirstScreen(html: string): number {
  let [characters, end] = [0, 0];
  for (const tag of scanTags(html)) {
    characters += html.slice(end, tag.start).trim().length;
    if (characters > SCREEN_OF_TEXT) return tag.start;
    end = tag.rawEnd;
  }
  return html.length;
}

function isLeftAlone({ element, url }: ImageUse, options: Surroundings): boolean {
  const { tag } = element;
  if (isKept(tag) || ["srcset", "imagesrcset", "integrity"].some((name) => findAttribute(tag, name))) return true;
  if (ancestorsOf(element).some((ancestor) => ancestor.tag.name === "picture")) return true;
  if (tag.name === "link") return false;
  if (isPixelArt(element, options)) return true;
  return isSelected(url, options) || options.scripts.some((script) => script.parsesSrc && reaches(script, element));
}

/** Enlarged pixels would show every flaw of a copy. The property is inherited. */
const isPixelArt = (image: Element, { styles }: Surroundings) =>
  [image, ...ancestorsOf(image), implied("body"), implied("html")].some((element) =>
    hasEffect(element, styles, "pixelated"),
  );

/** Whether a selector such as `img[src$=".png"]` may match this address. */
const isSelected = (url: string, { styles, scripts }: Surroundings) =>
  [...styles, ...scripts].some(({ attributeTests }) =>
    attributeTests.some(({ name, value }) => name === "src" && value && url.toLowerCase().includes(value)),
  );

async function attributesFor(
  use: ImageUse,
  plan: SrcsetPlan | undefined,
  options: ImageOptions,
): Promise<Record<string, string>> {
  const { element, url, image } = use;
  const full = await lightest(image, url);
  if (element.tag.name === "link") {
    if (full.url === url) return {};
    const type = findAttribute(element.tag, "type") && `image/${/\.avif\b/.test(full.url) ? "avif" : "webp"}`;
    return { href: full.url, ...(type && { type }) };
  }
  if (isSelected(full.url, options)) return {};
  const src: Record<string, string> = full.url === url ? {} : { src: full.url };
  if (!plan) return src;

  const isExact = (width: number) => variantSize(image, { width }).height * image.width === image.height * width;
  const widths = [...new Set(options.widths)]
    .filter((width) => width < image.width && (!plan.needsExactRatio || isExact(width)))
    .sort((a, b) => b - a);
  const files = await Promise.all(widths.map((width) => image.variant(width)));
  const candidates = [{ ...full, width: image.width }];
  for (const [index, file] of files.entries()) {
    // Scaling a flat graphic down adds colours, and often bytes.
    if (file && file.bytes < (candidates[0]?.bytes ?? 0)) candidates.unshift({ ...file, width: widths[index] ?? 0 });
  }
  if (candidates.length === 1) return src;
  // Understating a width makes the browser take a larger file. The full size keeps its own, which sets the natural size.
  const describe = (width: number) => (width < image.width ? Math.round(width / (plan.zoom ?? 1)) : width);
  const srcset = candidates
    .map(({ url, width }) => `${url.replace(/\s|^,|,$/g, encodeURIComponent)} ${describe(width)}w`)
    .join(",");
  return { ...src, srcset, ...plan.attributes, ...(plan.style && { style: plan.style }) };
}
