import type { AvifOptions, JpegOptions, Sharp, WebpOptions } from "sharp";
import { lazy } from "../../../base/memo.ts";
import { UnusableFile } from "../fault.ts";
import { hasDensity, hasOtherColours, hasWideProfile, pngChunks, svgScale } from "./image-header.ts";
import { MOST_SQUARED_ERROR, type Pixels, squaredError } from "./likeness.ts";

export type ImageFormat = "webp" | "avif" | "jpeg" | "png";

export interface Size {
  width: number;
  height: number;
}

/** The size is the upright one, as a browser shows it. */
export interface ImageInfo extends Size {
  /** The format that the bytes have, whatever the file's name says. */
  format: string;
  animated: boolean;
  /** How many frames of it can be read. That is 1 for an animated PNG. */
  frames: number;
  hasAlpha: boolean;
  /** Whether it may be a logo or a diagram, as it is transparent or packs well without loss. */
  isGraphic: boolean;
  /** Whether EXIF turns or mirrors it. */
  isTurned: boolean;
  /** Whether its copies need its colour profile. */
  isWideGamut: boolean;
  /** Whether this is a JPEG, PNG or GIF that would look the same once it is encoded again. */
  replaceable: boolean;
}

export interface Variant {
  format: ImageFormat;
  /** Without a quality, each image gets the one that it needs. */
  quality?: number;
  width?: number;
  /** With `width`, the image is cropped around its centre to this shape. */
  height?: number;
}

/** The options of a format's encoder. */
export type Encoding = WebpOptions & AvifOptions & JpegOptions;

/** The largest camera sensors give 200 million. */
export const MAX_PIXELS = 300_000_000;

/** All the frames of an animation are in memory at once. */
const MAX_ANIMATED_PIXELS = 64_000_000;

const longestSide: Record<ImageFormat, number> = { webp: 16_383, avif: 16_384, jpeg: 65_500, png: MAX_PIXELS };

export const loadSharp = lazy(async () => {
  const { default: sharp } = await import("sharp");
  // AVIF bytes depend on the number of threads. Separate images still run side by side.
  sharp.concurrency(1);
  sharp.cache(false);
  return sharp;
});

function damaged(error: unknown): never {
  const [reason = ""] = (error as Error).message.split("\n");
  throw new UnusableFile(`is damaged, or is not an image (${reason.replace(/[:\s]+$/, "")})`);
}

/** Reads only the header, so damage further on shows in `encodeImage`. Throws `UnusableFile`. */
export async function inspectImage(bytes: Uint8Array): Promise<ImageInfo> {
  const sharp = await loadSharp();
  const read = async () => sharp(bytes, { limitInputPixels: false, failOn: "error" }).metadata();
  const metadata = await read().catch(damaged);
  const { format, pages = 1, autoOrient, hasAlpha, orientation = 1 } = metadata;
  const scale = format === "svg" ? svgScale(bytes) : 1;
  const [width, height] = [Math.round(autoOrient.width * scale), Math.round(autoOrient.height * scale)];
  if (width * height > MAX_PIXELS) {
    throw new UnusableFile(`has ${width} × ${height} pixels, and the limit is ${MAX_PIXELS / 1e6} million`);
  }
  const chunks = format === "png" ? pngChunks(bytes) : new Map<string, Buffer>();
  const hasFrames = pages > 1 && (format === "gif" || format === "webp");
  const animated = hasFrames || chunks.has("acTL");
  const frames = hasFrames && width * height * pages <= MAX_ANIMATED_PIXELS ? pages : 1;
  const replaceable =
    /^(?:jpeg|png|gif)$/.test(format) &&
    (!animated || frames > 1) &&
    !hasOtherColours(metadata, chunks) &&
    !hasDensity(metadata);
  const [isTurned, isWideGamut] = [orientation > 1, hasWideProfile(metadata)];
  const isGraphic = format !== "jpeg" && (hasAlpha || bytes.length < width * height);
  return { format, width, height, animated, frames, hasAlpha, isGraphic, isTurned, isWideGamut, replaceable };
}

/** The formats that may hold a copy of the image, where `asked` is wanted. The one with the smallest copy is used. */
export function formatsFor(image: ImageInfo, asked: ImageFormat, quality?: number): ImageFormat[] {
  if (asked !== "avif") return [asked];
  // sharp writes no animated AVIF, and a logo or a diagram is often smallest as a lossless WebP.
  if (image.frames > 1) return ["webp"];
  return image.isGraphic && quality === undefined ? ["avif", "webp"] : ["avif"];
}

/** The size that `encodeImage` will give. An image is never enlarged: a crop that is too large keeps only its shape. */
export function variantSize(image: Size, { width, height }: Partial<Size>): Size {
  const shape = width && height ? { width, height } : image;
  const wanted = width ? width / shape.width : height ? height / shape.height : 1;
  const scale = Math.min(wanted, image.width / shape.width, image.height / shape.height);
  const scaled = (length: number) => Math.max(1, Math.round(length * scale));
  return { width: scaled(shape.width), height: scaled(shape.height) };
}

export const fitsFormat = ({ width, height }: Size, format: ImageFormat): boolean =>
  Math.max(width, height) <= longestSide[format];

/** Warnings about sound JPEGs from some cameras and phones. */
const HARMLESS = /extraneous bytes before marker|Invalid SOS parameters|unknown JFIF revision/;

/** Gives `use` the upright image, with all its frames if the format can hold them. Throws `UnusableFile`. */
export async function withImage<T>(
  bytes: Uint8Array,
  info: ImageInfo,
  format: ImageFormat,
  use: (image: Sharp) => Promise<T>,
): Promise<T> {
  const sharp = await loadSharp();
  const animated = info.frames > 1 && format === "webp";
  // Naming the colour space brings CMYK closer to what a browser shows.
  const open = (failOn: "warning" | "error") =>
    sharp(bytes, { limitInputPixels: MAX_PIXELS, autoOrient: true, animated, failOn }).pipelineColourspace("srgb");
  // JPEG has no transparency.
  const flattened = (image: Sharp) => (format === "jpeg" ? image.flatten({ background: "white" }) : image);
  return use(flattened(open("warning")))
    .catch((error: Error) => (HARMLESS.test(error.message) ? use(flattened(open("error"))) : Promise.reject(error)))
    .catch(damaged);
}

/** The frames of an animation stand one below another. */
export async function pixelsOf(image: Sharp): Promise<Pixels> {
  const { data, info } = await image.toColourspace("srgb").ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

export function encode(image: Sharp, format: ImageFormat, encoding: Encoding): Promise<Buffer> {
  if (format === "png") return image.png({ compressionLevel: 9, adaptiveFiltering: true }).toBuffer();
  if (format === "jpeg") return image.jpeg(encoding).toBuffer();
  // AVIF's usual effort takes seven times as long, and saves a thirtieth.
  return image.toFormat(format, { effort: format === "avif" ? 2 : 4, ...encoding }).toBuffer();
}

/**
 * Upright, and with no metadata but a wide colour profile. Without a quality, it is the lightest of `encodings`.
 * The same input gives the same bytes. Throws `UnusableFile`.
 */
export async function encodeImage(
  bytes: Uint8Array,
  variant: Variant,
  encodings?: readonly Encoding[],
): Promise<Buffer> {
  const info = await inspectImage(bytes);
  const { format, quality } = variant;
  const size = variantSize(info, variant);
  if (!fitsFormat(size, format)) {
    throw new UnusableFile(
      `would be ${size.width} × ${size.height} pixels, and ${format} ends at ${longestSide[format]}`,
    );
  }
  return withImage(bytes, info, format, async (image) => {
    image.resize({ ...size, fit: variant.width && variant.height ? "cover" : "fill" });
    const copyWith = (encoding: Encoding) => {
      const copy = info.isWideGamut ? image.clone().keepIccProfile() : image.clone();
      return encode(copy, format, { ...tuningOf(info, size, format, encoding), ...encoding });
    };
    if (!encodings) return copyWith({ quality });
    const check = CHECKS[size.width < info.width ? "smaller" : "full"];
    const isChecked = format !== "png" && size.width * size.height * info.frames <= check.pixels;
    const source = lazy(() => pixelsOf(image.clone()));
    const isClose = async (copy: Buffer) => {
      const [was, is] = [await source(), await pixelsOf((await loadSharp())(copy, { animated: true }))];
      // The encoder joins frames that are alike, and the rest can then not be paired.
      return is.height !== was.height || squaredError(was, is) <= check.squaredError;
    };
    const weighed = async (encoding: Encoding): Promise<{ copy: Buffer; weight: number }> => {
      const copy = await copyWith(encoding);
      if (encoding.lossless) return { copy, weight: copy.length * LOSSLESS_DISCOUNT };
      return !isChecked || (await isClose(copy)) ? { copy, weight: copy.length } : weighed(better(encoding));
    };
    const isThumbnail = size.width <= info.width / 2 && size.width * size.height <= CHECKS.smaller.pixels;
    const copies = [];
    for (const encoding of encodings) copies.push(await weighed(isThumbnail ? forThumbnail(encoding) : encoding));
    return copies.reduce((lightest, each) => (each.weight < lightest.weight ? each : lightest)).copy;
  });
}

/** More pixels than this come from a camera. */
const LARGE = 4_000_000;

/** Where a copy of a JPEG is worth more or less time and memory than usual. */
function tuningOf(info: ImageInfo, size: Size, format: ImageFormat, { lossless }: Encoding): Encoding {
  if (info.format !== "jpeg") return {};
  // A lossless copy will lose to the original, however well it is packed.
  if (lossless) return { effort: 0 };
  // The slowest search saves a twentieth.
  if (format === "webp") return info.width * info.height > LARGE ? {} : { effort: 6 };
  return size.width * size.height > LARGE ? { chromaSubsampling: "4:2:0" } : {};
}

/** A copy with every pixel right is worth some more bytes. */
const LOSSLESS_DISCOUNT = 0.8;

/**
 * An encoding is chosen on a sample, at one size, so copies of up to these many pixels are held against their source.
 * Scaling down packs detail closer, which hides more: 300 is a PSNR of 23.4 dB.
 */
const CHECKS = {
  full: { pixels: LARGE, squaredError: MOST_SQUARED_ERROR },
  smaller: { pixels: 500_000, squaredError: 300 },
};

/** A much smaller copy is drawn pixel for pixel, and needs a little more than the size that was searched. */
const forThumbnail = ({ quality, ...rest }: Encoding): Encoding => ({
  ...rest,
  quality: quality && Math.min(quality + 5, 95),
});

/** The next to try where a copy strays too far. JPEG has nothing lossless, so its highest quality stands in. */
const better = ({ quality = 100 }: Encoding): Encoding =>
  quality < 92
    ? { quality: Math.min(95, Math.max(80, quality + 10)), smartSubsample: true, chromaSubsampling: "4:4:4" }
    : { quality: 100, chromaSubsampling: "4:4:4", lossless: true };
