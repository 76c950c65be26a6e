// Builds a site of 12-megapixel photographs with `images`, beside a bare sharp script that uses one quality for all.
// It needs GNU time, about 10 MB of disk for each photograph, and a machine that is doing nothing else.
//   node bench/photos.js [COUNT] [webp|avif]
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import sharp from "sharp";
import { measure, WEBBY, work } from "./measure.js";

const [WIDTH, HEIGHT] = [4000, 3000];
const WIDTHS = [WIDTH, 1920, 1280, 960, 640, 320];
const PER_PAGE = 10;
const BARE = { webp: { quality: 80 }, avif: { quality: 50, effort: 2 } };

/** As many at once as there are cores. */
const inParallel = (items, each) =>
  Promise.all(
    Array.from({ length: availableParallelism() }, async () => {
      while (items.length > 0) await each(items.pop());
    }),
  );

async function bare(from, to, format) {
  sharp.concurrency(1);
  sharp.cache(false);
  mkdirSync(to);
  await inParallel(readdirSync(from), async (name) => {
    const bytes = readFileSync(join(from, name));
    for (const width of WIDTHS) {
      await sharp(bytes, { autoOrient: true })
        .resize(width)
        .toFormat(format, BARE[format])
        .toFile(join(to, `${name}.${width}.${format}`));
    }
  });
}

/** Enlarged noise under a fine grain, which takes about the bytes of a camera's file. */
async function photograph() {
  const noise = (width, height, sigma) =>
    sharp({ create: { width, height, channels: 3, noise: { type: "gaussian", mean: 128, sigma } } });
  const shapes = await noise(200, 150, 60).png().toBuffer();
  const grain = await noise(500, 500, 6).png().toBuffer();
  const layers = [{ input: grain, tile: true, blend: "overlay" }];
  return sharp(shapes).resize(WIDTH, HEIGHT).composite(layers).jpeg({ quality: 92 }).toBuffer();
}

async function makeSite(site, count, format) {
  mkdirSync(join(site, "photos"), { recursive: true });
  writeFileSync(join(site, "site.toml"), `images = { format = "${format}" }\n[[target]]\npath = "."\n`);
  const jpeg = await photograph();
  for (let n = 0; n < count; n++) {
    // Decoders ignore what follows the image, but it makes each file a different one to webby.
    writeFileSync(join(site, `photos/${n}.jpg`), Buffer.concat([jpeg, Buffer.from(String(n))]));
    const post = join(site, `${Math.floor(n / PER_PAGE)}.md`);
    writeFileSync(post, `Photograph ${n}.\n\n![](photos/${n}.jpg)\n\n`, { flag: "a" });
  }
  return jpeg.length;
}

async function compare(count, format) {
  const site = join(work, "site");
  const size = await makeSite(site, count, format);
  console.log(`${count} photographs of ${(size / 1e6).toFixed(1)} MB, on ${availableParallelism()} cores\n`);
  console.log("| Run | Time | Memory | Images written |\n| --- | --- | --- | --- |");
  function run(name, command, folder) {
    const started = Date.now();
    const { time, memory } = measure(command, site);
    const written = readdirSync(folder).filter((file) => statSync(join(folder, file)).mtimeMs >= started);
    console.log(`| ${name} | ${(time / 1000).toFixed(2)} s | ${Math.round(memory)} MB | ${written.length} |`);
    return time;
  }
  const [own, assets] = [join(work, "bare"), join(site, "webby/assets")];
  const floor = run("Bare sharp", [process.execPath, fileURLToPath(import.meta.url), "photos", format, own], own);
  const cold = run("Cold build", WEBBY, assets);
  run("Next build", WEBBY, assets);
  writeFileSync(join(site, "0.md"), "An edit.\n", { flag: "a" });
  run("After an edit", WEBBY, assets);
  console.log(`\nThe cold build takes ${(cold / floor).toFixed(2)} times as long as bare sharp.`);
}

const [first = 200, format = "webp", to] = process.argv.slice(2);
await (to ? bare(first, to, format) : compare(Number(first), format));
