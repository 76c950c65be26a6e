import type { ImageSettings } from "../../config/settings.ts";
import { subjobOf } from "../../graph/job.ts";
import type { Trace } from "../../graph/trace.ts";
import { type DerivedImage, derivedImage, imageJob, readImage, type SourceImage } from "../../render/image.ts";
import { diagnose } from "../../source/diagnostic.ts";
import { remember } from "../../source/memo.ts";
import { fitsFormat, formatsFor, type Variant, variantSize } from "../../weight/image.ts";
import type { FindImage } from "../../weight/rewrite-images.ts";
import { UNFINISHED } from "../encoder.ts";
import { type Build, derive, type SiteFile } from "./files.ts";
import type { Urls } from "./urls.ts";

export const DEFAULT_WIDTHS = [320, 640, 960, 1280, 1920];

/** An image, by its output's path, and one copy of it. */
export type Wanted = [path: string, variant: Variant];

/** The site's JPEG, PNG and GIF files, and the lighter ones that are made of them. */
export class Images {
  /** For each original that a lighter file replaces, the sizes of both. */
  readonly replaced = new Map<string, [before: number, after: number]>();
  readonly #sources = new Map<string, SourceImage>();
  readonly #encoded = new Set<string>();
  readonly #sizes = new Map<string, Promise<{ size?: number; isPutOff: boolean }>>();

  constructor(
    private readonly build: Build,
    private readonly files: ReadonlyMap<string, SiteFile>,
  ) {}

  /** Reads the headers of these outputs. Only those can then be found. */
  async inspect(paths: Iterable<string>): Promise<void> {
    const { build } = this;
    const inspectOne = async (path: string) => {
      const file = this.files.get(path);
      const source = file?.copyOf;
      if (!source || !/\.(?:jpe?g|jfif|png|gif)$/i.test(path) || file.job.settings.images === false) return;
      const image = await derive(build, "header", file, [], async ({ trace }) => {
        const found = await build.encoder.inTurn(() => readImage(source, build.site, trace.reader));
        if (!("fault" in found)) return found;
        return void trace.report(
          diagnose("warning", `this image is used as it is, because it ${found.fault}`, { at: source }),
        );
      });
      if (image?.replaceable) this.#sources.set(path, image);
    };
    await Promise.all([...new Set(paths)].map(inspectOne));
  }

  /** All that a text depends on if it names these outputs. */
  versionsOf(paths: readonly string[]): unknown[] {
    return paths.map((path) => this.#sources.get(path));
  }

  /** Finds the images at `paths`, and adds each file that is asked for to `wanted`, under its URL. */
  finder(
    paths: readonly string[],
    urls: Urls,
    settings: ImageSettings,
    trace: Trace,
    wanted: Map<string, Wanted>,
  ): FindImage {
    const known = new Set(paths);
    return async (url) => {
      const path = urls.pathOf(url) ?? "";
      const image = known.has(path) ? this.#sources.get(path) : undefined;
      if (!image) return undefined;
      const { format: asked = "webp", quality } = settings;
      const copy = async (variant: Variant) => {
        const derived = derivedImage(image, variant);
        if (!fitsFormat(variantSize(image, variant), variant.format)) return undefined;
        const { size, isPutOff } = await this.#measure(path, derived);
        if (isPutOff) trace.reader.dependencies.add(UNFINISHED);
        wanted.set(derived.path, [path, variant]);
        return size === undefined ? undefined : { url: urls.to(derived.path, url), bytes: size };
      };
      const variant = async (width: number) => {
        const formats = formatsFor(image, asked, quality);
        const copies = await Promise.all(formats.map((format) => copy({ format, quality, width })));
        return copies.filter((each) => each !== undefined).sort((a, b) => a.bytes - b.bytes)[0];
      };
      return { ...image, id: path, variant };
    };
  }

  /** Keeps the size of a file in the cache, so that no edit encodes it again, and publishes the file if it `isUsed`. */
  async keep([path, variant]: Wanted, isUsed: boolean): Promise<void> {
    const image = this.#sources.get(path) as SourceImage;
    const derived = derivedImage(image, variant);
    const { size } = await this.#measure(path, derived);
    if (!isUsed) return;
    if (size && variant.width === image.width) this.replaced.set(path, [image.bytes, size]);
    const job = { ...subjobOf((this.files.get(path) as SiteFile).job, imageJob(derived)), source: derived.source };
    await this.build.run(job, (context) => this.build.encoder.publish(derived, context));
  }

  /** Tells that no more will be encoded. */
  end(): void {
    this.build.onProgress(this.#sources.size, this.#sources.size);
  }

  #measure(path: string, derived: DerivedImage) {
    const { build } = this;
    return remember(this.#sizes, derived.path, async () => {
      const job = {
        ...(this.files.get(path) as SiteFile).job,
        id: `size ${derived.path} ${derived.source}`,
        source: derived.source,
      };
      const result = await build.run(job, async ({ trace }) => (await build.encoder.encode(derived, trace))?.length);
      this.#encoded.add(path);
      // The last image still has widths to come.
      build.onProgress(this.#encoded.size - 1, this.#sources.size);
      return { size: result.value as number | undefined, isPutOff: result.dependencies.includes(UNFINISHED) };
    });
  }
}
