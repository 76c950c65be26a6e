import { addressOf } from "../../../base/addresses.ts";
import { isTable } from "../../../base/data/data.ts";
import { Mistake } from "../../../base/diagnostic.ts";
import { limits } from "../../../base/limits.ts";
import { endingOf } from "../../../base/paths.ts";
import { suggest } from "../../../base/suggest.ts";
import { addAsset } from "../../../site/assets/assets.ts";
import type { RenderContext } from "../../../site/render/context.ts";
import { stringOf, wholeNumberOf } from "../../../template/filters/filter.ts";
import { kindOf, type Value } from "../../../template/values.ts";
import { fileStem } from "../names.ts";
import { derivedImage, imageQuery, outputOfImage } from "./encode.ts";
import type { ImageFormat, Variant } from "./image.ts";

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
  const { site } = context;
  const variant = variantOf(options);
  const image = await context.ask(imageQuery, source);
  if ("fault" in image) {
    context.warn(`this image is used as it is, because it ${image.fault}`, source);
    const bytes = context.reader.bytes(source, limits.image);
    const address = addAsset(fileStem(source), `.${endingOf(source)}`, bytes, { copyOf: source }, context.work);
    return { url: site.project.base + address, width: variant.width ?? null, height: variant.height ?? null };
  }
  const { variantSize, fitsFormat, formatsFor } = await import("./image.ts");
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
  context.work.emit(outputOfImage(derived));
  return { url: site.project.base + addressOf(derived.path), ...size };
}
