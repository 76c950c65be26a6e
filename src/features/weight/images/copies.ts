import { addressOf } from "../../../base/addresses.ts";
import { byText, nameOf } from "../../../base/paths.ts";
import type { OutputUrls } from "../../../base/site-urls.ts";
import type { ImageSettings } from "../../../config/settings.ts";
import type { Context } from "../../../engine/query.ts";
import { warnOfFault } from "../fault.ts";
import type { Saving } from "../names.ts";
import {
  type DerivedImage,
  derivedImage,
  encodedSizeQuery,
  imageQuery,
  outputOfImage,
  type SourceImage,
} from "./encode.ts";
import { fitsFormat, formatsFor, type Variant, variantSize } from "./image.ts";
import type { FindImage } from "./rewrite-images.ts";

export const DEFAULT_WIDTHS = [320, 640, 960, 1280, 1920];

/** The sizes of an original and of the lighter file that replaces it, by the original's path. */
export type Replaced = [path: string, Saving];

/** The images that one page or stylesheet names, and the lighter copies that are made of them. */
export class Images {
  readonly #images = new Map<string, SourceImage>();
  readonly #copies = new Map<string, { path: string; image: SourceImage; derived: DerivedImage; size?: number }>();

  constructor(
    private readonly urls: OutputUrls,
    private readonly settings: ImageSettings,
    private readonly work: Context,
  ) {}

  /** Reads the headers of these outputs' sources, and says whether any may be replaced. Only those can be found. */
  async inspect(sources: readonly [path: string, source: string][]): Promise<boolean> {
    // The answers are taken in order, so that messages do not depend on which came first.
    const asked = sources.map(async ([path, source]) => ({
      path,
      source,
      answer: await this.work.answer(imageQuery, source),
    }));
    for (const { path, source, answer } of await Promise.all(asked)) {
      const image = this.work.take(answer);
      if ("fault" in image) warnOfFault("image", source, image, this.work);
      else if (image.replaceable) this.#images.set(path, image);
    }
    return this.#images.size > 0;
  }

  readonly find: FindImage = async (url) => {
    const path = this.urls.pathOf(url) ?? "";
    const image = this.#images.get(path);
    if (!image) return undefined;
    const { format: asked = "webp", quality } = this.settings;
    const copy = async (variant: Variant) => {
      if (!fitsFormat(variantSize(image, variant), variant.format)) return undefined;
      const derived = derivedImage(image, variant);
      const size = await this.work.ask(encodedSizeQuery, derived);
      this.#copies.set(derived.path, { path, image, derived, size });
      return size === undefined ? undefined : { url: this.urls.urlTo(derived.path, url), bytes: size };
    };
    const variant = async (width: number) => {
      const formats = formatsFor(image, asked, quality);
      const copies = await Promise.all(formats.map((format) => copy({ format, quality, width })));
      return copies.filter((each) => each !== undefined).sort((a, b) => a.bytes - b.bytes)[0];
    };
    return { ...image, id: path, variant };
  };

  /** Emits the copies that the final text names. */
  publish(text: string): Replaced[] {
    const replaced: Replaced[] = [];
    for (const [name, { path, image, derived, size }] of [...this.#copies].sort(([a], [b]) => byText(a, b))) {
      if (!text.includes(addressOf(nameOf(name)))) continue;
      this.work.emit(outputOfImage(derived));
      if (size && derived.variant.width === image.width) replaced.push([path, { before: image.bytes, after: size }]);
    }
    return replaced;
  }
}
