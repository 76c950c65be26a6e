import { crc32 } from "node:zlib";
import type { Page } from "playwright-core";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { UnusableFile } from "../../../src/features/weight/fault.ts";
import { encodeImage, inspectImage } from "../../../src/features/weight/images/image.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { photo, plain } from "./pictures.ts";

const webp = { format: "webp", quality: 80 };
const jpeg = await photo(600, 400).jpeg().toBuffer();
const png = await photo(600, 400).png().toBuffer();

function chunk(name, ...numbers) {
  const whole = Buffer.alloc(12 + numbers.length * 4);
  whole.writeUInt32BE(numbers.length * 4);
  whole.write(name, 4);
  for (const [index, number] of numbers.entries()) whole.writeUInt32BE(number, 8 + index * 4);
  whole.writeUInt32BE(crc32(whole.subarray(4, -4)), whole.length - 4);
  return whole;
}
const withChunk = (...given) => Buffer.concat([png.subarray(0, 33), chunk(...given), png.subarray(33)]);

test.each([
  [{}, 600, 400],
  [{ width: 320 }, 320, 213],
  [{ height: 100 }, 150, 100],
  [{ width: 100, height: 100 }, 100, 100],
  [{ width: 900 }, 600, 400],
  [{ width: 800, height: 800 }, 400, 400],
])("%o gives %i × %i", async (size, width, height) => {
  expect(await sharp(await encodeImage(jpeg, { ...webp, ...size })).metadata()).toMatchObject({ width, height });
});

test.each(["webp", "avif", "jpeg", "png"])("%s has the same bytes each time, and no EXIF", async (format) => {
  const tagged = await photo(90, 60)
    .withExif({ IFD3: { GPSLatitudeRef: "N" } })
    .withIccProfile("srgb")
    .jpeg()
    .toBuffer();
  const [one, two] = await Promise.all([1, 2].map(() => encodeImage(tagged, { format, quality: 80 })));
  expect(one.equals(two)).toBe(true);
  const { exif, icc, mediaType } = await sharp(one).metadata();
  expect([exif, icc, mediaType]).toEqual([undefined, undefined, `image/${format}`]);
  expect(sharp.concurrency()).toBe(1);
});

test.each(["webp", "avif", "jpeg", "png"])("%s keeps a profile that is wider than sRGB", async (format) => {
  const wide = await photo(90, 60).withIccProfile("p3").jpeg().toBuffer();
  const copy = await encodeImage(wide, { format }, [{ quality: 80 }]);
  expect((await sharp(copy).metadata()).icc).toEqual((await sharp(wide).metadata()).icc);
  const [was, is] = await Promise.all([wide, copy].map((bytes) => sharp(bytes).stats()));
  expect(is.channels[0].mean).toBeCloseTo(was.channels[0].mean, -0.5);
});

/** EXIF that gives 144 pixels to the inch, and says how wide the picture is. */
function withDensity(width) {
  const entry = (tag, type, value) => `${tag}000${type}00000001${value.toString(16).padStart(8, "0")}`;
  const tiff = `4d4d002a000000080002${entry("011a", 5, 56)}${entry("8769", 4, 38)}000000000001${entry("a002", 4, width)}000000000000009000000001`;
  return Buffer.concat([jpeg.subarray(0, 2), Buffer.from(`ffe10048457869660000${tiff}`, "hex"), jpeg.subarray(2)]);
}

test("a JPEG that browsers draw at another size than its pixels is not replaceable", async () => {
  expect(await inspectImage(withDensity(300))).toMatchObject({ replaceable: false });
  expect(await inspectImage(withDensity(600))).toMatchObject({ replaceable: true });
});

test.each([
  ['width="1in" height="0.5in"', 96],
  ['width="100" height="50" stroke-width="1mm"', 100],
])("an SVG with %s is %i pixels wide", async (size, width) => {
  const svg = Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" ${size}/>`);
  expect(await inspectImage(svg)).toMatchObject({ width });
  expect(await inspectImage(await encodeImage(svg, webp))).toMatchObject({ width });
});

test("only a JPEG, PNG or GIF whose colours can be kept is replaceable", async () => {
  const frames = await Promise.all(["red", "blue"].map((colour) => plain(8, 8, colour).png().toBuffer()));
  const gif = await sharp(frames, { join: { animated: true } })
    .gif()
    .toBuffer();
  expect(await inspectImage(png)).toMatchObject({ format: "png", animated: false, replaceable: true });
  expect(await inspectImage(gif)).toMatchObject({ height: 8, frames: 2, replaceable: true });
  expect(await inspectImage(withChunk("acTL", 2, 0))).toMatchObject({ animated: true, replaceable: false });
  expect(await inspectImage(withChunk("gAMA", 45_455))).toMatchObject({ replaceable: true });
  expect(await inspectImage(withChunk("gAMA", 100_000))).toMatchObject({ replaceable: false });
  const primaries = (...green) => withChunk("cHRM", 31_270, 32_900, 64_000, 33_000, ...green, 15_000, 6000);
  expect(await inspectImage(primaries(30_000, 60_000))).toMatchObject({ replaceable: true });
  expect(await inspectImage(primaries(21_000, 71_000))).toMatchObject({ replaceable: false });
  const tagged = await photo(60, 40).withIccProfile("p3").png().toBuffer();
  const overruled = Buffer.concat([tagged.subarray(0, 33), chunk("cICP", 0x09100001), tagged.subarray(33)]);
  expect(await inspectImage(overruled)).toMatchObject({ replaceable: false });
});

test.each([
  ["nothing", Buffer.alloc(0)],
  ["text", Buffer.from("version https://git-lfs.github.com/spec/v1")],
  ["half a JPEG", jpeg.subarray(0, jpeg.length / 2)],
  ["half a PNG", png.subarray(0, png.length / 2)],
])("%s is damaged", async (_, bytes) => {
  const error = await encodeImage(bytes, { ...webp, width: 320 }).catch((error) => error);
  expect(error).toBeInstanceOf(UnusableFile);
  expect(error.message).toMatch(/^is damaged, or is not an image \(.+\)$/);
});

test("padding between a JPEG's segments is no damage", async () => {
  const at = jpeg.indexOf("ffda", "hex");
  const padded = Buffer.concat([jpeg.subarray(0, at), Buffer.from([1, 2]), jpeg.subarray(at)]);
  expect((await encodeImage(padded, webp)).equals(await encodeImage(jpeg, webp))).toBe(true);
});

test("too many pixels are refused from the header", async () => {
  const huge = Buffer.from(png);
  huge.writeUInt32BE(20_000, 16);
  huge.writeUInt32BE(20_000, 20);
  huge.writeUInt32BE(crc32(huge.subarray(12, 29)), 29);
  await expect(encodeImage(huge, webp)).rejects.toThrow("has 20000 × 20000 pixels, and the limit is 300 million");
});

test("a panorama that is too wide for WebP can still be scaled down", async () => {
  const wide = await plain(17_000, 20, "red").jpeg().toBuffer();
  await expect(encodeImage(wide, webp)).rejects.toThrow("would be 17000 × 20 pixels, and webp ends at 16383");
  expect(await inspectImage(await encodeImage(wide, { ...webp, width: 1700 }))).toMatchObject({ height: 2 });
});

let tab: Page;

/** The size, and the colour of the top left corner over white, as the browser draws them. */
const shown = (bytes) =>
  tab.evaluate(async (data) => {
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${data}` });
    await image.decode();
    const canvas = new OffscreenCanvas(8, 8).getContext("2d");
    canvas.fillStyle = "white";
    canvas.fillRect(0, 0, 8, 8);
    canvas.drawImage(image, 0, 0);
    return { size: [image.width, image.height], colour: [...canvas.getImageData(4, 4, 1, 1).data] };
  }, bytes.toString("base64"));

const orange = () => plain(64, 32, "#d06020");
const corner = await plain(16, 16, "navy").png().toBuffer();
const marked = await orange()
  .composite([{ input: corner, gravity: "southwest" }])
  .removeAlpha()
  .png()
  .toBuffer();

describeWith(["chromium"], "in Chromium", () => {
  beforeAll(async () => {
    const browser = await launchChromium();
    tab = await browser.newPage();
    return () => browser.close();
  });

  test.each([
    ["a rotated JPEG", sharp(marked).withMetadata({ orientation: 6 }).jpeg()],
    ["a mirrored JPEG", sharp(marked).withMetadata({ orientation: 4 }).jpeg()],
    ["a rotated PNG", sharp(marked).withMetadata({ orientation: 6 }).png()],
    ["Display P3", orange().withIccProfile("p3").jpeg()],
    ["CMYK with a profile", orange().toColourspace("cmyk").withIccProfile("cmyk").jpeg()],
    ["16 bits", orange().toColourspace("rgb16").png()],
    ["16 bits in Display P3", orange().toColourspace("rgb16").withIccProfile("p3").png()],
    ["16 bits with an sRGB profile", orange().toColourspace("rgb16").withIccProfile("srgb").png()],
    ["16 bits of grey", orange().toColourspace("grey16").png()],
    ["grey with transparency", orange().ensureAlpha(0.5).toColourspace("b-w").png()],
    ["transparency", orange().ensureAlpha(0.5).png()],
    ["a palette", orange().png({ palette: true })],
  ])("%s looks the same in a browser", async (_, image) => {
    const bytes = await image.toBuffer();
    const before = await shown(bytes);
    const { width, height } = await inspectImage(bytes);
    expect([width, height]).toEqual(before.size);
    for (const format of ["webp", "jpeg"]) {
      const after = await shown(await encodeImage(bytes, { format, quality: 80 }));
      expect(after.size).toEqual(before.size);
      const differences = after.colour.map((value, at) => Math.abs(value - before.colour[at]));
      expect(Math.max(...differences), `${before.colour} became ${after.colour}`).toBeLessThan(8);
    }
  });
});
