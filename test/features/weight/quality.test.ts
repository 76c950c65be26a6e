import sharp from "sharp";
import { expect, test } from "vitest";
import { encodeImage, pixelsOf } from "../../../src/features/weight/images/image.ts";
import { distance, squaredError } from "../../../src/features/weight/images/likeness.ts";
import { chooseEncodings } from "../../../src/features/weight/images/quality.ts";
import { sampleOf } from "../../../src/features/weight/images/sample.ts";
import { photo, plain } from "./pictures.ts";

const lightest = async (bytes, format = "webp", width = undefined) =>
  encodeImage(bytes, { format, width }, await chooseEncodings(bytes, format));
const pixels = (bytes) => pixelsOf(sharp(bytes));
const errorOf = async (source, copy) => squaredError(await pixels(source), await pixels(copy));
const drawing = (width, height, shapes) =>
  sharp(Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${shapes}</svg>`));
const stripes = Array.from({ length: 20 }, (_, at) => `<path d="M${at * 3} 0l9 60" stroke="#f0${at % 10}"/>`).join("");

test("the distance is 0 for the same picture, and grows as the quality falls", async () => {
  const source = await pixelsOf(photo(200, 150));
  const copies = [95, 60, 5].map(async (quality) => pixels(await photo(200, 150).webp({ quality }).toBuffer()));
  const distances = [source, ...(await Promise.all(copies))].map((copy) => distance(source, copy));
  expect(distances[0]).toBe(0);
  expect([...new Set(distances)].sort((a, b) => a - b)).toEqual(distances);
});

test.each(["webp", "avif", "jpeg"])("a small colourful logo keeps its colours as %s", async (format) => {
  const logo = await drawing(60, 60, stripes).flatten({ background: "#0c4" }).png().toBuffer();
  expect(await errorOf(logo, await sharp(logo).webp({ quality: 80 }).toBuffer())).toBeGreaterThan(200);
  expect(await errorOf(logo, await lightest(logo, format))).toBeLessThan(90);
});

test("a copy is checked, though the sample missed what is hard about it", async () => {
  const logo = await drawing(60, 60, stripes).flatten({ background: "#0c4" }).png().toBuffer();
  expect(await errorOf(logo, await encodeImage(logo, { format: "webp" }, [{ quality: 50 }]))).toBeLessThan(90);
});

test("a screenshot keeps every pixel", async () => {
  const flat = await drawing(900, 700, stripes).flatten({ background: "blue" }).png().toBuffer();
  expect(await errorOf(flat, await lightest(flat))).toBe(0);
});

test("an easy picture gets fewer bytes than one quality for all would give it, and the same each time", async () => {
  const jpeg = await drawing(900, 600, '<circle cx="450" cy="300" r="250" fill="#444"/>')
    .flatten({ background: "#ccc" })
    .jpeg({ quality: 98 })
    .toBuffer();
  const copy = await lightest(jpeg);
  expect(copy.length).toBeLessThan((await encodeImage(jpeg, { format: "webp", quality: 80 })).length);
  expect(copy.equals(await lightest(jpeg))).toBe(true);
});

test("noise in the alpha channel is dropped where it does not show", async () => {
  const grain = await photo(700, 500).extractChannel(0).linear(0.5, 60).png().toBuffer();
  const veil = await sharp(await plain(700, 500, "#888").png().toBuffer())
    .joinChannel(grain)
    .png()
    .toBuffer();
  expect((await chooseEncodings(veil, "webp"))[0].alphaQuality).toBeLessThan(100);
});

test("a sample is small, and has no blank tile", async () => {
  const sample = sampleOf(await pixelsOf(drawing(2000, 1000, stripes).flatten({ background: "white" })));
  expect([sample.width, sample.height]).toEqual([128, 128]);
  expect(sampleOf(await pixelsOf(photo(1000, 700))).height).toBe(12 * 128);
});

test.each([
  [1, 1],
  [3, 900],
  [16_000, 20],
])("a picture of %i × %i is encoded", async (width, height) => {
  const copy = await lightest(await photo(width, height).png().toBuffer());
  expect(await sharp(copy).metadata()).toMatchObject({ width, height });
});
