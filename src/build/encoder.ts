import { availableParallelism } from "node:os";
import type { Site } from "../graph/site.ts";
import { Store } from "../graph/store.ts";
import type { Trace } from "../graph/trace.ts";
import { type DerivedImage, LARGEST_IMAGE_FILE } from "../render/image.ts";
import { diagnose } from "../source/diagnostic.ts";
import { remember } from "../source/memo.ts";
import { dependencyOn } from "../source/reader.ts";
import type { Encoding } from "../weight/image.ts";
import { limit } from "./limit.ts";
import type { TaskContext } from "./run.ts";

/** Takes over work that a preview should not wait for, unless it answers false. */
export type Postpone = (key: string, work: () => Promise<unknown>) => boolean;

/** No build finds that this holds, so a result that depends on it is made again. */
export const UNFINISHED = dependencyOn("unfinished", "", "");

class NotNow extends Error {}

/** sharp works on Node's own pool of threads, so more images than that at once would only take memory. */
export const imagesAtOnce = (jobs = availableParallelism()): number =>
  Math.min(jobs, Number(process.env.UV_THREADPOOL_SIZE) || 4);

/** Encodes the images of one build, several at once, through the store. */
export class Encoder {
  /** For all work that holds an image's bytes. */
  readonly inTurn: ReturnType<typeof limit>;
  readonly #encoded = new Set<string>();
  readonly #encodings = new Map<string, Promise<Encoding[]>>();

  constructor(
    private readonly site: Site,
    jobs?: number,
    private readonly postpone?: Postpone,
  ) {
    this.inTurn = limit(imagesAtOnce(jobs));
  }

  /** Nothing if the image is damaged, which is a warning, or if it is left for a later build. */
  async encode(image: DerivedImage, trace: Trace): Promise<Buffer | undefined> {
    try {
      const made = await this.inTurn(() => this.#derive(image, this.postpone));
      if (!("fault" in made)) return made;
      trace.report(diagnose("warning", `this image is used as it is, because it ${made.fault}`, { at: image.source }));
    } catch (error) {
      if (!(error instanceof NotNow)) throw error;
      trace.reader.dependencies.add(UNFINISHED);
    }
    return undefined;
  }

  /** The job of one image. Where there is no result the original stands in, as browsers go by bytes and not by names. */
  async publish(image: DerivedImage, { trace, emit }: TaskContext): Promise<void> {
    const content = await this.encode(image, trace);
    await emit({
      path: image.path,
      sourceSize: 0,
      isShared: true,
      ...(content ? { content } : { copyOf: image.source }),
    });
  }

  async #derive(image: DerivedImage, postpone?: Postpone): Promise<Buffer | { fault: string }> {
    const { path, source, version, variant } = image;
    let { store } = this.site;
    // A forced build reads nothing from the store, but need not encode twice what it has just put there.
    if (store.isWriteOnly && this.#encoded.has(path)) {
      store.flush();
      store = new Store(store.folder);
    }
    return store.derive(
      "image",
      [version, variant.format, variant.quality, variant.width, variant.height],
      async () => {
        if (postpone?.(path, () => this.#derive(image).finally(() => this.site.store.flush()))) throw new NotNow();
        const { bytes, hash } = this.site.disk.read(source, LARGEST_IMAGE_FILE);
        // It was saved again during the build, and must not be stored as the version that it was.
        if (!hash.includes(version)) throw new NotNow();
        const { encodeImage, faultOf } = await import("../weight/image.ts");
        this.#encoded.add(path);
        return this.#encodingsOf(image, bytes)
          .then((encodings) => encodeImage(bytes, variant, encodings))
          .catch(faultOf);
      },
    );
  }

  /** One search serves every size of an image. */
  async #encodingsOf({ version, variant }: DerivedImage, bytes: Uint8Array): Promise<Encoding[] | undefined> {
    const { format, quality } = variant;
    if (quality !== undefined) return undefined;
    const { chooseEncodings } = await import("../weight/quality.ts");
    return remember(this.#encodings, `${version} ${format}`, () =>
      this.site.store.derive("image encodings", [version, format], () => chooseEncodings(bytes, format)),
    );
  }
}
