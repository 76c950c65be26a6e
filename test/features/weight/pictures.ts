import sharp from "sharp";
import { encodeImage, inspectImage } from "../../../src/features/weight/images/image.ts";
import { imageScriptOf } from "../../../src/features/weight/images/image-scripts.ts";
import { imageStylesOf } from "../../../src/features/weight/images/image-styles.ts";
import { rewriteImages } from "../../../src/features/weight/images/rewrite-images.ts";

/** Soft shapes with grain, which compress as a photograph does. */
export function photo(width: number, height: number) {
  let seed = 1;
  const pixels = Buffer.alloc(width * height * 3).map((_, at) => {
    seed = (seed * 48271) % 2147483647;
    return 120 + 90 * Math.sin((at % (width * 3)) / 150 + (at % 3)) * Math.cos(at / width / 120) + (seed % 9);
  });
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

export const plain = (width: number, height: number, background: string | object) =>
  sharp({ create: { width, height, channels: 3, background } });

/** A photograph that moves, in three frames. */
export async function animation() {
  const frames = [0, 20, 40].map((left) =>
    photo(200, 80).extract({ left, top: 0, width: 160, height: 80 }).png().toBuffer(),
  );
  return sharp(await Promise.all(frames), { join: { animated: true } })
    .gif({ delay: [50, 200, 90], loop: 3 })
    .toBuffer();
}

/** Finds images among `files`, and adds to them each variant that is asked for. */
export function finder(files: Record<string, Buffer>) {
  const made = new Map();
  const encode = async (url, width) => {
    const name = `${url.replace(/\.\w+$/, "")}-${width}.webp`;
    files[name] = await encodeImage(files[url], { format: "webp", quality: 80, width });
    return { url: name, bytes: files[name].length };
  };
  return async (written: string) => {
    const url = written.replace(/^\.\//, "");
    if (!files[url]) return undefined;
    const variant = (width) => made.get(url + width) ?? made.set(url + width, encode(url, width)).get(url + width);
    return { id: url, ...(await inspectImage(files[url])), bytes: files[url].length, variant };
  };
}

export const rewriter =
  (find) =>
  (html: string, { css = "", script = "", ...more } = {}) =>
    rewriteImages(html, {
      find,
      widths: [320, 640, 960, 1280],
      isRead: (url) => url === "a.css",
      styles: [imageStylesOf(css)],
      scripts: [imageScriptOf(script)],
      ...more,
    });
