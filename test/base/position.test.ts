import { crc32, deflateSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { bytesOf } from "../../src/base/photos/edits.ts";
import { positionEdits, withoutPosition } from "../../src/base/photos/position.ts";
import { buildIn, folderWith, readTree, WHOLE_FOLDER } from "../support/sites.ts";

const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:e="http://ns.adobe.com/exif/1.0/" xmlns:d="urn:drone" e:GPSLatitude="48,51.25N" d:GpsLongtitude='2.2944' e:Flash="no">
<e:GPSLongitude>2,17.66E</e:GPSLongitude><e:GPSAltitude/><e:UserComment>Kept words</e:UserComment></rdf:Description></rdf:RDF></x:xmpmeta>`;
const GPS = { GPSLatitudeRef: "N", GPSLatitude: "48/1 51/1 15/1" };

const picture = () => sharp({ create: { width: 300, height: 200, channels: 3, background: "green" } });
const photo = (format) =>
  picture()
    .withExif({ IFD0: { Copyright: "The growers" }, IFD3: GPS })
    .withXmp(XMP)
    .toFormat(format)
    .toBuffer();
const pixels = (bytes) => sharp(bytes).raw().toBuffer();

const LATITUDE = Buffer.from(new Uint32Array([48, 1, 51, 1]).buffer);
const hasPosition = (bytes) =>
  bytes.includes(LATITUDE) || bytes.includes(Buffer.from(LATITUDE).swap32()) || /48,51|2\.2944|2,17/.test(bytes);

const jpeg = await photo("jpeg");
const exif = (await sharp(jpeg).metadata()).exif;

/** A grey TIFF of one pixel, with a latitude and XMP. */
function tiff(order, word) {
  const [file, countSize] = [Buffer.alloc(600 + XMP.length), word === 8 ? 8 : 2];
  const put = (at, size, value) =>
    file[`writeUInt${order}`](value, order === "BE" && size > 4 ? at + 4 : at, Math.min(size, 4));
  function directory(start, entries) {
    put(start, countSize, entries.length);
    for (const [index, [tag, type, count, value]] of entries.entries()) {
      const at = start + countSize + index * (4 + 2 * word);
      put(at, 2, tag);
      put(at + 2, 2, type);
      put(at + 4, word, count);
      put(at + 4 + word, type === 4 ? 4 : word, value);
    }
  }
  file.write(order === "LE" ? "II" : "MM");
  put(2, 2, word === 8 ? 43 : 42);
  if (word === 8) put(4, 2, 8);
  put(word, word, 16);
  const image = { 256: 1, 257: 1, 258: 8, 262: 1, 273: 590, 279: 1 };
  const tags = Object.entries(image).map(([tag, value]) => [Number(tag), 4, 1, value]);
  directory(16, [...tags, [700, 1, XMP.length, 600], [0x8825, 4, 1, 400], [0xc000, 4, 1, 7]]);
  directory(400, [[2, 5, 3, 500]]);
  for (const [index, value] of [48, 1, 51, 1, 15, 1].entries()) put(500 + index * 4, 4, value);
  file[590] = 99;
  file.write(XMP, 600);
  return file;
}

describe("a photo loses its position, and keeps its pixels and other data", () => {
  test.each(["jpeg", "png", "webp", "avif"])("in %s", async (format) => {
    const before = await photo(format);
    const after = withoutPosition(before);
    const [old, { exif, xmp }] = await Promise.all([before, after].map((each) => sharp(each).metadata()));
    expect([old.exif, old.xmp, exif, xmp, after].map(hasPosition)).toEqual([true, true, false, false, false]);
    expect(String(exif)).toContain("The growers");
    expect(String(xmp)).toMatch(/"urn:drone" +e:Flash="no">\s+<e:UserComment>Kept words</);
    expect((await pixels(after)).equals(await pixels(before))).toBe(true);
  });

  test.each([
    ["LE", 4],
    ["BE", 4],
    ["LE", 8],
    ["BE", 8],
  ])("in a TIFF in order %s with offsets of %i bytes", async (order, word) => {
    const after = withoutPosition(tiff(order, word));
    expect([tiff(order, word), after].map(hasPosition)).toEqual([true, false]);
    expect(after.includes("Kept words")).toBe(true);
    expect((await pixels(after))[0]).toBe(99);
  });

  test("in the text chunks that ImageMagick writes to a PNG", async () => {
    function chunk(type, ...parts) {
      const bytes = Buffer.concat(["....", type, ...parts, "...."].map((part) => Buffer.from(part)));
      bytes.writeUInt32BE(bytes.length - 12);
      bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
      return bytes;
    }
    const plain = await picture().png().toBuffer();
    const profile = chunk(
      "zTXt",
      "Raw profile type exif\0\0",
      deflateSync(`\nexif\n${exif.length}\n${exif.toString("hex")}`),
    );
    const text = chunk("tEXt", "exif:GPSLatitude\0", "48,51");
    const after = withoutPosition(Buffer.concat([plain.subarray(0, -12), profile, text, plain.subarray(-12)]));
    const stream = after.subarray(after.indexOf("exif\0\0") + 6, -16);
    const kept = Buffer.from(String(inflateSync(stream)).split("\n").slice(3).join(""), "hex");
    expect([kept.length, kept.includes("The growers")]).toEqual([exif.length, true]);
    expect([kept, after].map(hasPosition)).toEqual([false, false]);
  });

  test("in a preview and a film after the pixels", () => {
    const film = Buffer.from("\0\0\0\x1e\xa9xyz\0\x12\x15\xc7+48.8541+002.2944/", "latin1");
    expect(hasPosition(withoutPosition(Buffer.concat([jpeg, jpeg, film])))).toBe(false);
  });
});

describe("a damaged photo", () => {
  test.each(["jpeg", "png", "webp"])(
    "in %s loses its position wherever it is cut, or a length is wrong",
    async (format) => {
      const whole = await photo(format);
      const cut = Array.from(whole.keys(), (end) => whole.subarray(0, end));
      const astray = Buffer.from(whole).fill(0x7f, ...{ jpeg: [4, 5], png: [8, 9], webp: [16, 17] }[format]);
      expect([...cut, astray].map(withoutPosition).filter(hasPosition)).toHaveLength(0);
    },
  );

  test("never makes the reader throw, or changes its length", () => {
    const damage = fc.array(fc.tuple(fc.nat(450), fc.nat(255)), { maxLength: 20 });
    const property = fc.property(fc.constantFrom(jpeg, tiff("BE", 4), tiff("LE", 8)), damage, (whole, changes) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      return withoutPosition(bytes).length === bytes.length;
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

test.each(["jpeg", "png", "webp", "tiff"])("the pixels of a %s with no position are not read", async (format) => {
  const noise = { type: "gaussian", mean: 128, sigma: 60 };
  const file = bytesOf(
    await sharp({ create: { width: 400, height: 400, channels: 3, noise } })
      .toFormat(format)
      .toBuffer(),
  );
  let count = 0;
  function read(start, length) {
    count += file.read(start, length).length;
    return file.read(start, length);
  }
  expect(positionEdits({ size: file.size, read })).toEqual([]);
  expect(count).toBeLessThan(file.size / 20);
});

describe("a build", () => {
  const published = async (config, files) => {
    const { report, messages } = await buildIn(folderWith({ "site.toml": config, ...files }));
    expect(messages).toEqual([]);
    return readTree(report.out, null);
  };

  test("publishes no position in an original, an asset or Base64", async () => {
    const page = '<img src="p.jpg" alt=""><a href="#!ASSET(_q.jpg)"></a>';
    const files = { "a.html": page, "b.html": "#!INCLUDE_BASE64(_q.jpg)", "c.html": "#!DATA_URI(_q.jpg)" };
    const out = await published(`images = true\n${WHOLE_FOLDER}`, {
      ...files,
      "p.jpg": jpeg,
      "_q.jpg": jpeg,
      "r.dat": jpeg,
    });
    const clean = withoutPosition(jpeg);
    const asset = Object.keys(out).find((path) => path.startsWith("assets/_q."));
    expect([out["p.jpg"], out["r.dat"], out[asset]]).toEqual([clean, clean, clean]);
    for (const path of ["b.html", "c.html"]) expect(String(out[path])).toContain(clean.toString("base64"));
  });

  test.each(["copy", "link"])("keeps the bytes of a photo that a target says to %s", async (mode) => {
    expect((await published(`${WHOLE_FOLDER}mode = "${mode}"`, { "p.jpg": jpeg }))["p.jpg"]).toEqual(jpeg);
  });
});
