import type { IncomingMessage, ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { isTable } from "../../base/data/data.ts";
import { isSystemError, Mistake, reasonOf } from "../../base/diagnostic.ts";
import { limits } from "../../base/limits.ts";
import type { Project } from "../../config/project.ts";
import { findQuietly } from "../../engine/guard.ts";
import { diskOf } from "../../engine/site.ts";
import { labelsIn, type Stretch, stretchOf } from "../../template/text/editable.ts";
import type { Builder } from "../build/builder.ts";
import { caretIn } from "./caret.ts";
import { isFromThisMachine } from "./listen.ts";
import { changedOnDisk, Passage } from "./passage.ts";
import type { Preview } from "./preview.ts";
import { Refusal, send } from "./send.ts";

function admit(request: IncomingMessage): void {
  const { origin, host, "content-type": type, "content-length": length } = request.headers;
  if (request.method !== "POST") throw new Refusal(405, "an edit must be posted");
  if (origin !== `http://${host}`) throw new Refusal(403, "only the served site's own pages may edit");
  if (!isFromThisMachine(request)) throw new Refusal(403, "only a browser on the server's machine may edit");
  if (type !== "application/json") throw new Refusal(415, "an edit must be JSON");
  if (!(Number(length) <= limits.source)) throw new Refusal(413, "this text is too long for a source");
}

function requireSource(path: string, { project, inputs }: Builder): void {
  if (!findQuietly(diskOf(project), path)) {
    throw new Refusal(409, `${path} has been renamed, moved or deleted; put it back, or download your text`);
  }
  if (!inputs.has(path)) throw new Refusal(409, `${path} is no longer part of the site`);
}

/** Gives the browser the source of rendered Markdown, and saves what comes back. */
export class Editor {
  /** A request can name only what a served page has marked, never a file or a range of its own choice. */
  readonly #labels = new Set<string>();

  /** A save that fails to build leaves the old page in the browser. Its labels then lead to what was saved. */
  readonly #saved = new Map<string, Stretch>();

  constructor(
    private readonly preview: Preview,
    private readonly pageAt: (address: string) => Buffer | undefined,
  ) {}

  /** Lets requests name the labels of a page, and gives those. */
  offer(page: Buffer): string[] {
    const labels = [...new Set(labelsIn(page.toString("latin1")))];
    for (const label of labels) this.#labels.add(label);
    return labels;
  }

  #open(project: Project, marked: Stretch, saved?: Stretch): Passage {
    try {
      return new Passage(project, marked);
    } catch (error) {
      if (!saved) throw error;
      return new Passage(project, saved);
    }
  }

  /**
   * The label that a passage has now, for a browser whose page is older than this server or than the file. It is
   * known by its place among the passages that its page has from that file.
   */
  #relabel({ address, path, index, count }: Record<string, unknown>, builder: Builder): string {
    const { project } = builder;
    requireSource(String(path), builder);
    const page = this.pageAt(String(address));
    const labels = page ? this.offer(page).filter((each) => stretchOf(each).path === path) : [];
    const label = labels[Number(index)];
    // Once blocks have come or gone, only the body is sure to have kept its place.
    if (label && (labels.length === count || (index === 0 && new Passage(project, stretchOf(label)).isBody)))
      return label;
    throw new Refusal(409, "this Markdown is no longer on the page");
  }

  #reply(body: Record<string, unknown>, builder: Builder): object {
    const { label = body.address && this.#relabel(body, builder), version, text, before, after } = body;
    if (typeof label !== "string" || (text !== undefined && typeof text !== "string")) {
      throw new Refusal(400, "this is not an edit");
    }
    const stretch = this.#labels.has(label) ? stretchOf(label) : undefined;
    if (!stretch) throw new Refusal(403, "this is not Markdown of the current build; reload the page");
    const { path } = stretch;
    requireSource(path, builder);
    try {
      const passage = this.#open(builder.project, stretch, this.#saved.get(label));
      if (text === undefined) {
        const caret =
          typeof before === "string" && typeof after === "string" ? caretIn(passage.text, before, after) : 0;
        return { label, path, text: passage.text, version: passage.version, caret };
      }
      if (version !== passage.version) throw changedOnDisk(path);
      const saved = passage.replace(text);
      this.#saved.set(label, saved);
      return { isWritten: saved.version !== passage.stretch.version };
    } catch (error) {
      throw isSystemError(error) ? new Refusal(500, `cannot write to ${path}: ${reasonOf(error)}`) : error;
    }
  }

  /**
   * `{label, before, after}` asks for the text, its file's version and the place of the click. So does
   * `{address, path, index, count}`, where the label is out of date. `{label, version, text}` saves.
   */
  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    admit(request);
    const body = await json(request).catch(() => undefined);
    const { builder } = this.preview;
    if (!builder)
      throw new Refusal(503, "the site cannot be built; mend the error that the terminal shows, and save again");
    try {
      send(response, 200, "application/json", JSON.stringify(this.#reply(isTable(body) ? body : {}, builder)));
    } catch (error) {
      throw error instanceof Mistake ? new Refusal(409, error.message) : error;
    }
  }
}
