// Finds the lowest quality at which a picture still looks like itself.
import {
  type Encoding,
  encode,
  type ImageFormat,
  type ImageInfo,
  inspectImage,
  loadSharp,
  pixelsOf,
  withImage,
} from "./image.ts";
import { distance, MOST_SQUARED_ERROR, type Pixels, squaredError } from "./likeness.ts";
import { sampleOf } from "./sample.ts";

/** Below the first of these, bands in a sky and blur in strong colours show more than `distance` says. */
const QUALITIES = {
  webp: [60, 65, 70, 74, 77, 80, 83, 86, 89, 92, 95],
  avif: [42, 45, 48, 51, 54, 57, 60, 64, 68, 73, 78, 84, 90],
  jpeg: [65, 70, 75, 80, 85, 90, 95],
};

/** These leave WebP's alpha channel 10, 16 and 56 levels. */
const ALPHA_QUALITIES = [40, 70, 75];

/** From about 80 up, WebP's bytes climb much faster than its likeness does. */
const leeway = (format: ImageFormat, { quality = 0 }: Encoding) => (format === "webp" && quality >= 80 ? 1.35 : 1);

/** A small picture is drawn pixel for pixel and costs little. A large one is mostly drawn smaller than it is. */
function allowedDistance({ width, height }: ImageInfo): number {
  const side = Math.sqrt(width * height);
  return Math.min(4.7, 2.6 + side / 250);
}

/** Visitors get a camera's file at about this width. */
const SEARCHED_WIDTH = 1920;
const MOST_SEARCHED_PIXELS = 16_000_000;

/** Other files stay as they are, because scaling would blur the flat colours that lossless WebP needs. */
function searchedWidth({ format, width, height }: ImageInfo): number {
  const fitting = Math.floor(Math.sqrt((MOST_SEARCHED_PIXELS * width) / height));
  return Math.max(1, Math.min(width, fitting, format === "jpeg" ? SEARCHED_WIDTH : width));
}

/** The encodings that are worth trying for each copy of an image, as they keep its looks. Throws `UnusableFile`. */
export async function chooseEncodings(bytes: Uint8Array, format: ImageFormat): Promise<Encoding[]> {
  if (format === "png") return [{}];
  const info = await inspectImage(bytes);
  const sample = sampleOf(await withImage(bytes, info, format, (image) => pixelsOf(image.resize(searchedWidth(info)))));
  const attempt = (encoding: Encoding) => tryEncoding(sample, format, encoding);
  const allowed = allowedDistance(info);
  // A JPEG's colours are blurred already. Those of other files may have sharp edges.
  const colour: Encoding = info.format === "jpeg" ? {} : { smartSubsample: true, chromaSubsampling: "4:4:4" };

  const qualities = QUALITIES[format];
  let best: Attempt | undefined;
  for (let [low, high] = [0, qualities.length]; low < high; ) {
    const middle = (low + high) >> 1;
    const made = await attempt({ ...colour, quality: qualities[middle] });
    if (made.distance <= allowed * leeway(format, made.encoding)) [best, high] = [made, middle];
    else low = middle + 1;
  }
  // A lossless copy of a JPEG is far larger than the JPEG.
  if (format === "jpeg" || info.format === "jpeg") return [best?.encoding ?? { quality: qualities.at(-1) }];
  if (!best) return [{ lossless: true }];
  if (format === "avif") return [best.encoding];

  for (const alphaQuality of info.hasAlpha ? ALPHA_QUALITIES : []) {
    const made = await attempt({ ...best.encoding, alphaQuality });
    if (best.size - made.size < Math.max(1000, best.size / 10)) break;
    if (made.distance > Math.max(allowed, best.distance) * 1.1) continue;
    best = made;
    break;
  }
  const lossless = await attempt({ lossless: true });
  return lossless.size < best.size * 2 ? [best.encoding, lossless.encoding] : [best.encoding];
}

interface Attempt {
  encoding: Encoding;
  size: number;
  distance: number;
}

async function tryEncoding(sample: Pixels, format: ImageFormat, encoding: Encoding): Promise<Attempt> {
  const sharp = await loadSharp();
  const { data, width, height } = sample;
  const bytes = await encode(sharp(data, { raw: { width, height, channels: 4 } }), format, encoding);
  if (encoding.lossless) return { encoding, size: bytes.length, distance: 0 };
  const copy = await pixelsOf(sharp(bytes));
  const isFar = squaredError(sample, copy) > MOST_SQUARED_ERROR;
  return { encoding, size: bytes.length, distance: isFar ? Number.POSITIVE_INFINITY : distance(sample, copy) };
}
