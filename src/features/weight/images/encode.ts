import { digest, fingerprint } from "../../../base/hash.ts";
import { limits } from "../../../base/limits.ts";
import { lazy, perOwner } from "../../../base/memo.ts";
import type { Output } from "../../../engine/job.ts";
import { jobKind } from "../../../engine/jobs.ts";
import { type Context, query } from "../../../engine/query.ts";
import type { Site } from "../../../engine/site.ts";
import { faultOf, type Unusable, warnOfFault } from "../fault.ts";
import { fileStem } from "../names.ts";
import type { Encoding, ImageFormat, ImageInfo, Variant } from "./image.ts";

export interface SourceImage extends ImageInfo {
  source: string;
  /** The digest of its bytes. */
  version: string;
  bytes: number;
}

/** All that it takes to encode one file. It is named by this, so a page has its URL before it is encoded. */
export interface DerivedImage {
  path: string;
  source: string;
  version: string;
  variant: Variant;
}

export function derivedImage({ source, version }: SourceImage, variant: Variant): DerivedImage {
  const { format, quality, width, height } = variant;
  const hash = fingerprint(JSON.stringify([version, format, quality, width, height]));
  const path = `assets/${fileStem(source)}.${hash}.${format === "jpeg" ? "jpg" : format}`;
  return { path, source, version, variant };
}

/** sharp works on Node's own pool of threads, so more images than that at once would only take memory. */
export const imagesAtOnce = (threads = process.getBuiltinModule("node:os").availableParallelism()): number =>
  Math.min(threads, Number(process.env.UV_THREADPOOL_SIZE) || 4);

const limitOf = perOwner(async (site: Site) => (await import("p-limit")).default(imagesAtOnce(site.threads)));

/** All work that holds an image's bytes waits for its turn. */
const inTurn = async <T>(site: Site, work: () => Promise<T>): Promise<T> => (await limitOf(site))(work);

const loadImage = lazy(() => import("./image.ts"));
const loadQuality = lazy(() => import("./quality.ts"));

const headerQuery = query<{ version: string; bytes: Buffer }, ImageInfo | Unusable>({
  name: "image header",
  keep: "store",
  id: ({ version }) => version,
  run: async ({ bytes }) => (await loadImage()).inspectImage(bytes).catch(faultOf),
});

/** An image's header is in the cache, so that editing a gallery's page reads none of its photographs again. */
export const imageQuery = query<string, SourceImage | Unusable>({
  name: "image",
  keep: "cache",
  run: (source, work) =>
    inTurn(work.site, async () => {
      const bytes = work.reader.bytes(source, limits.image);
      const version = digest(bytes);
      const info = await work.ask(headerQuery, { version, bytes });
      return "fault" in info ? info : { ...info, source, version, bytes: bytes.length };
    }),
});

/** One search serves every size of an image. */
const encodingsQuery = query<{ version: string; format: ImageFormat; bytes: Buffer }, Encoding[]>({
  name: "image encodings",
  keep: "store",
  id: ({ version, format }) => `${version} ${format}`,
  run: async ({ bytes, format }) => (await loadQuality()).chooseEncodings(bytes, format),
});

const progressOf = perOwner((_: Site) => ({ done: 0, total: 0 }));

/** The file's bytes, or why there are none. It is `null` while the file is left for a later build. */
const encodeQuery = query<DerivedImage, Buffer | Unusable | null>({
  name: "encoded image",
  keep: "store",
  id: ({ version, variant: { format, quality, width, height } }) => String([version, format, quality, width, height]),
  meanwhile: () => null,
  async run({ source, version, variant }, work) {
    const { site } = work;
    const { format, quality } = variant;
    const progress = progressOf(site);
    progress.total++;
    const made = await inTurn(site, async () => {
      const { bytes, hash } = site.disk.read(source, limits.image);
      // It was saved again during the build, and must not be stored as the version that it was.
      if (!hash.includes(version)) return void work.reader.volatile();
      const encodings = quality === undefined ? await work.ask(encodingsQuery, { version, format, bytes }) : undefined;
      return (await loadImage()).encodeImage(bytes, variant, encodings);
    }).catch(faultOf);
    if (!site.postpone) site.onProgress?.(++progress.done, progress.total, "images");
    return made ?? null;
  },
});

/** Nothing if the image is damaged, which is a warning, or if it is left for a later build. */
async function encoded(image: DerivedImage, work: Context): Promise<Buffer | undefined> {
  const made = await work.ask(encodeQuery, image);
  return !made ? undefined : "fault" in made ? warnOfFault("image", image.source, made, work) : made;
}

/** Its answer is in the cache, so that an edit to a page loads none of its images. */
export const encodedSizeQuery = query<DerivedImage, number | undefined>({
  name: "encoded size",
  keep: "cache",
  run: async (image, work) => (await encoded(image, work))?.length,
});

/** Where there is no result the original stands in, as browsers go by bytes and not by names. */
const imageJob = jobKind<DerivedImage>({
  name: "derived image",
  runs: "together",
  async make(_, image, work) {
    const { path, source } = image;
    const content = await encoded(image, work);
    work.emit({ path, source, sourceSize: 0, isShared: true, ...(content ? { content } : { copyOf: source }) });
  },
});

export const outputOfImage = (image: DerivedImage): Output => ({
  path: image.path,
  isShared: true,
  madeBy: imageJob(image),
});
