import { createReadStream, createWriteStream, readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { brotliCompressSync, constants, createBrotliCompress, createGzip, gzipSync } from "node:zlib";
import { Mistake } from "../base/diagnostic.ts";
import { formatSize } from "../base/limits.ts";
import type { Output } from "./job.ts";
import type { Sized, Stage } from "./stage.ts";

/** An output's bytes, or the file that holds them. */
export type Content = Buffer | string;

const GZIP = { level: 9 };
/** Brotli's best takes over a second for each megabyte. */
const brotliFor = (size: number) => ({ params: { [constants.BROTLI_PARAM_QUALITY]: size > 2_000_000 ? 6 : 11 } });
const COMPRESSIBLE =
  /\.(?:html?|xhtml|css|[mc]?js|json|webmanifest|map|xml|svg|rss|atom|txt|md|gmi|csv|wasm|ico|ttf|otf)$/i;

async function gzippedSize(content: Content): Promise<number> {
  if (typeof content !== "string") return gzipSync(content, GZIP).length;
  let size = 0;
  await pipeline(createReadStream(content), createGzip(GZIP), async (chunks) => {
    for await (const chunk of chunks) size += chunk.length;
  });
  return size;
}

export async function checkBudget(
  { path, heaviest }: Output,
  content: Content,
  size: number,
  budget: number,
): Promise<void> {
  // Gzip adds a little to what it cannot shrink.
  if (size * 1.001 + 30 <= budget) return;
  const weight = await gzippedSize(content);
  if (weight <= budget) return;
  const includes = heaviest?.map(([file, length]) => `${file} (${formatSize(length)})`) ?? [];
  const [shown, most] =
    formatSize(weight) === formatSize(budget) ? [`${weight} B`, `${budget} B`] : [weight, budget].map(formatSize);
  throw new Mistake(`${path} weighs ${shown} gzipped, over its budget of ${most}`, {
    hint: includes.length > 0 ? `its heaviest includes, before minifying: ${includes.join(", ")}` : undefined,
  });
}

/** The `.gz` and `.br` beside an output, unless its format is compressed already. */
export async function precompress(
  { path, size, hash }: Sized,
  content: Content,
  stage: Stage,
  isFree: (path: string) => boolean,
): Promise<Sized[]> {
  const twins: Sized[] = [];
  for (const [ending, compress, createStream] of COMPRESSIBLE.test(path) ? compressors(size) : []) {
    const twin = `${path}.${ending}`;
    if (!isFree(twin)) continue;
    const write = (temporary: string) =>
      pipeline(createReadStream(content), createStream(), createWriteStream(temporary, { flags: "wx" }));
    twins.push(
      typeof content === "string" ? await stage.stream(twin, hash, write) : stage.content(twin, compress(content)),
    );
  }
  return twins;
}

const compressors = (size: number) =>
  [
    ["gz", (bytes: Buffer) => gzipSync(bytes, GZIP), () => createGzip(GZIP)],
    ["br", (bytes: Buffer) => brotliCompressSync(bytes, brotliFor(size)), () => createBrotliCompress(brotliFor(size))],
  ] as const;

/** A stream costs more than a small file does. */
export const gzippedSizeOfFile = (path: string, size: number): Promise<number> =>
  gzippedSize(size < 1_000_000 ? readFileSync(path) : path);

/** The bytes that a server sends for a file. */
export const transferSize = (path: string, size: number, read: (path: string) => Buffer): number =>
  COMPRESSIBLE.test(path) ? gzipSync(read(path), GZIP).length : size;
