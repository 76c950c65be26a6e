import type { Metadata, Sharp } from "sharp";
import { lazy } from "../source/memo.ts";

export type ImageFormat = "webp" | "avif" | "jpeg" | "png";

export interface Size {
  width: number;
  height: number;
}

/** The size is the upright one, as a browser shows it. */
export interface ImageInfo extends Size {
  /** By the bytes, whatever the file's name says. */
  format: string;
  animated: boolean;
  /** Whether this is a still JPEG or PNG that would look the same once it is encoded again. */
  replaceable: boolean;
}

export interface Variant {
  format: ImageFormat;
  quality: number;
  width?: number;
  /** With `width`, the image is cropped around its centre to this shape. */
  height?: number;
}

/** The image is damaged or too large. The message goes after the file's name. */
export class ImageError extends Error {}

/** An `ImageError` as data, which can be stored. Any other error is thrown again. */
export function faultOf(error: unknown): { fault: string } {
  if (error instanceof ImageError) return { fault: error.message };
  throw error;
}

/** The largest camera sensors give 200 million. */
export const MAX_PIXELS = 300_000_000;

const longestSide: Record<ImageFormat, number> = { webp: 16_383, avif: 16_384, jpeg: 65_500, png: MAX_PIXELS };

const loadSharp = lazy(async () => {
  const { default: sharp } = await import("sharp");
  // AVIF bytes depend on the number of threads. Separate images still run side by side.
  sharp.concurrency(1);
  sharp.cache(false);
  return sharp;
});

function damaged(error: unknown): never {
  const [reason = ""] = (error as Error).message.split("\n");
  throw new ImageError(`is damaged, or is not an image (${reason.replace(/[:\s]+$/, "")})`);
}

/** Reads only the header, so damage further on shows in `encodeImage`. Throws `ImageError`. */
export async function inspectImage(bytes: Uint8Array): Promise<ImageInfo> {
  const sharp = await loadSharp();
  const read = async () => sharp(bytes, { limitInputPixels: false, failOn: "error" }).metadata();
  const metadata = await read().catch(damaged);
  const { format, pages = 1, autoOrient } = metadata;
  const { width, height } = autoOrient;
  if (width * height > MAX_PIXELS) {
    throw new ImageError(`has ${width} × ${height} pixels, and the limit is ${MAX_PIXELS / 1e6} million`);
  }
  const chunks = format === "png" ? pngChunks(bytes) : new Map<string, Buffer>();
  const animated = pages > 1 || chunks.has("acTL");
  const replaceable = (format === "jpeg" || format === "png") && !animated && !hasOtherColours(metadata, chunks);
  return { format, width, height, animated, replaceable };
}

/** The chunks before the pixels. sharp takes an animated PNG for a still one. */
function pngChunks(bytes: Uint8Array): Map<string, Buffer> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks = new Map<string, Buffer>();
  for (let at = 8; at + 8 <= file.length; at += file.readUInt32BE(at) + 12) {
    const name = file.toString("latin1", at + 4, at + 8);
    if (name === "IDAT") break;
    chunks.set(name, file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  return chunks;
}

/** Browsers obey a PNG's gamma and sharp does not, and they differ on CMYK that has no profile. */
function hasOtherColours({ space, hasProfile }: Metadata, chunks: Map<string, Buffer>): boolean {
  if (hasProfile || chunks.has("sRGB")) return false;
  const gamma = chunks.get("gAMA");
  return (
    space === "cmyk" || chunks.has("cICP") || (gamma?.length === 4 && Math.abs(gamma.readUInt32BE() - 45_455) > 1000)
  );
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

/** Upright, in sRGB and with no metadata. The same input gives the same bytes. Throws `ImageError`. */
export async function encodeImage(bytes: Uint8Array, variant: Variant): Promise<Buffer> {
  const [sharp, info] = await Promise.all([loadSharp(), inspectImage(bytes)]);
  const { format, quality } = variant;
  const size = variantSize(info, variant);
  if (!fitsFormat(size, format)) {
    throw new ImageError(
      `would be ${size.width} × ${size.height} pixels, and ${format} ends at ${longestSide[format]}`,
    );
  }
  const encode = async (failOn: "warning" | "error") => {
    const open = () => sharp(bytes, { limitInputPixels: MAX_PIXELS, autoOrient: true, failOn });
    const fit = variant.width && variant.height ? "cover" : "fill";
    // Naming the colour space brings CMYK closer to what a browser shows.
    const image = open()
      .pipelineColourspace("srgb")
      .resize({ ...size, fit });
    if (format === "png") return image.png({ compressionLevel: 9, adaptiveFiltering: true }).toBuffer();
    // The slowest search saves a twentieth. That is too slow for a camera's files, and for transparency.
    const isSmallJpeg = info.format === "jpeg" && info.width * info.height <= 4_000_000;
    if (format === "webp" && isSmallJpeg) return image.webp({ quality, effort: 6 }).toBuffer();
    const flat = info.format !== "jpeg" && (await isFlat(open(), info));
    return (flat ? encodeFlat : encodePhoto)(image, format, quality);
  };
  return encode("warning")
    .catch((error: Error) => (HARMLESS.test(error.message) ? encode("error") : Promise.reject(error)))
    .catch(damaged);
}

/** Warnings about sound JPEGs from some cameras and phones. */
const HARMLESS = /extraneous bytes before marker|Invalid SOS parameters|unknown JFIF revision/;

type LossyFormat = Exclude<ImageFormat, "png">;

function encodePhoto(image: Sharp, format: LossyFormat, quality: number): Promise<Buffer> {
  if (format === "jpeg") return image.flatten({ background: "white" }).jpeg({ quality }).toBuffer();
  return image.toFormat(format, { quality }).toBuffer();
}

/** Lossy encoding smears the edges of text and lines, above all coloured ones. */
async function encodeFlat(image: Sharp, format: LossyFormat, asked: number): Promise<Buffer> {
  const quality = Math.max(asked, 90);
  if (format === "jpeg") {
    return image.flatten({ background: "white" }).jpeg({ quality, chromaSubsampling: "4:4:4" }).toBuffer();
  }
  if (format === "avif") return image.avif({ quality }).toBuffer();
  const lossless = await image.clone().webp({ lossless: true }).toBuffer();
  const lossy = await image.webp({ quality, smartSubsample: true }).toBuffer();
  return lossless.length <= lossy.length * 2 ? lossless : lossy;
}

/** Most of a screenshot or a diagram is long runs of one colour. A photograph has few, even with a small palette. */
async function isFlat(image: Sharp, { width, height }: Size): Promise<boolean> {
  const sample = { width: Math.min(width, 2048), height: Math.min(height, 128) };
  const rows = image.resize({ ...sample, fit: "fill", kernel: "nearest" }).toColourspace("srgb");
  const pixels = await rows.ensureAlpha().raw().toBuffer();
  let [visible, inRuns, run] = [0, 0, 0];
  for (let at = 4; at < pixels.length; at += 4) {
    if (pixels[at + 3] === 0) continue;
    visible++;
    run = pixels.readUInt32LE(at) === pixels.readUInt32LE(at - 4) ? run + 1 : 0;
    if (run >= LONG_RUN) inRuns += run === LONG_RUN ? LONG_RUN : 1;
  }
  return inRuns >= visible / 2;
}

const LONG_RUN = 12;
