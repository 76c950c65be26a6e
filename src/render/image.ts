import type { Subjob } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { stringOf, wholeNumberOf } from "../macros/filters/filter.ts";
import { kindOf, type Value } from "../macros/values.ts";
import { addressOf } from "../source/addresses.ts";
import { isTable } from "../source/data.ts";
import { Mistake } from "../source/diagnostic.ts";
import { digest, fingerprint } from "../source/hash.ts";
import { endingOf, nameOf, withoutEnding } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { suggest } from "../source/suggest.ts";
import type { ImageFormat, ImageInfo, Variant } from "../weight/image.ts";
import { addAsset } from "./assets.ts";
import type { RenderContext } from "./context.ts";

export const LARGEST_IMAGE_FILE = 500_000_000;

export interface SourceImage extends ImageInfo {
  source: string;
  /** The digest of its bytes. */
  version: string;
  bytes: number;
}

/** All that it takes to encode one file. It is named by this, so a page has its URL before it is encoded. */
export interface DerivedImage {
  path: string;
  source: string;
  version: string;
  variant: Variant;
}

export async function readImage(source: string, site: Site, reader: Reader): Promise<SourceImage | { fault: string }> {
  const bytes = reader.bytes(source, LARGEST_IMAGE_FILE);
  const version = digest(bytes);
  const info = await site.store.derive("image header", [version], async () => {
    const { inspectImage, faultOf } = await import("../weight/image.ts");
    return inspectImage(bytes).catch(faultOf);
  });
  return "fault" in info ? info : { ...info, source, version, bytes: bytes.length };
}

/** A query, so that editing a gallery's page reads none of its photographs again. */
export const imageQuery: Query<SourceImage | { fault: string }> = { kind: "image", run: readImage };

/** A source's file name without its ending, in the Unicode form that outputs have. */
export const stemOf = (source: string): string => withoutEnding(nameOf(source)).normalize();

export function derivedImage({ source, version }: SourceImage, variant: Variant): DerivedImage {
  const { format, quality, width, height } = variant;
  const hash = fingerprint(JSON.stringify([version, format, quality, width, height]));
  const path = `assets/${stemOf(source)}.${hash}.${format === "jpeg" ? "jpg" : format}`;
  return { path, source, version, variant };
}

export const imageJob = (image: DerivedImage): Subjob => ({ mode: "image", subject: JSON.stringify(image) });

const KEYS = ["width", "height", "format", "quality"];
const FORMATS: ImageFormat[] = ["webp", "avif", "jpeg", "png"];

function variantOf(options: Value = {}): Variant {
  if (!isTable(options))
    throw new Mistake(`image needs a table of options such as {width: 400}, but this is ${kindOf(options)}`);
  const unknown = Object.keys(options).find((key) => !KEYS.includes(key));
  if (unknown) {
    throw new Mistake(`image has no option ${unknown}`, { hint: suggest(unknown, KEYS) ?? `use ${KEYS.join(", ")}` });
  }
  const name = stringOf(options.format ?? "webp", "image's format");
  const format = FORMATS.find((each) => each === (name === "jpg" ? "jpeg" : name));
  if (!format) throw new Mistake(`image cannot write ${name}`, { hint: `use ${FORMATS.join(", ")}` });
  const side = (key: string) =>
    options[key] === undefined ? undefined : wholeNumberOf(options[key], `image's ${key}`, 1);
  const quality = options.quality === undefined ? undefined : wholeNumberOf(options.quality, "image's quality", 1, 100);
  return { format, quality, width: side("width"), height: side("height") };
}

/** The function `image()`. A job of its own encodes the file. */
export async function imageValue(source: string, options: Value, context: RenderContext): Promise<Value> {
  const { site } = context.options;
  const variant = variantOf(options);
  context.requireServices();
  const image = await site.ask(imageQuery, source, context.reader).catch((error) => {
    // A query that fails records nothing, and the watcher must learn of the file that would mend the build.
    context.reader.exists(source);
    throw error;
  });
  if ("fault" in image) {
    context.warn(`this image is used as it is, because it ${image.fault}`, source);
    const bytes = context.reader.bytes(source, LARGEST_IMAGE_FILE);
    const address = addAsset(stemOf(source), `.${endingOf(source)}`, bytes, { copyOf: source }, context.trace);
    return { url: site.project.base + address, width: variant.width ?? null, height: variant.height ?? null };
  }
  const { variantSize, fitsFormat, formatsFor } = await import("../weight/image.ts");
  [variant.format = variant.format] = formatsFor(image, variant.format);
  // To ask for a JPEG or a PNG is to ask for a still picture.
  if (image.animated && image.frames === 1 && /webp|avif/.test(variant.format)) {
    context.warn("this animation gives only its first frame, because it is a PNG or is too long", source);
  }
  const size = variantSize(image, variant);
  if (!fitsFormat(size, variant.format)) {
    const message = `${source} would be ${size.width} × ${size.height} pixels, which is too large for ${variant.format}`;
    throw new Mistake(message, { hint: "give a smaller width or height" });
  }
  const derived = derivedImage(image, variant);
  context.trace.assets.set(derived.path, { path: derived.path, madeBy: imageJob(derived) });
  return { url: site.project.base + addressOf(derived.path), ...size };
}
