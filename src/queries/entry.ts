import type { Job } from "../graph/job.ts";
import { partOf } from "../macros/pieces.ts";
import { Lookup, Markup, type ReadContext, type Value } from "../macros/values.ts";
import { withOwnFootnotes } from "../pages/excerpt.ts";
import { hasEach, type Page } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";
import { transform } from "../render/placeholders.ts";
import { fingerprint } from "../source/hash.ts";
import type { Dependency } from "../source/reader.ts";
import { contentOf, openingOf } from "./content.ts";
import type { Metadata } from "./metadata.ts";

/** A page as templates see it. Reading any of its fields records `dependency`. */
export class Entry extends Lookup {
  constructor(
    readonly job: Job,
    readonly metadata: Metadata,
    readonly dependency?: Dependency,
    /** Its date, in milliseconds. */
    readonly time?: number,
  ) {
    super();
  }

  get id(): string {
    return `${this.metadata.index}\n${this.job.id}`;
  }

  /** Without recording the read. */
  field(key: string): Value {
    if (Object.hasOwn(this.metadata.fields, key)) return this.metadata.fields[key];
    // A job with no id belongs to no target. `vars` is not among `keys`, or `json` would print the config.
    return key === "vars" && this.job.id ? this.job.settings.vars : undefined;
  }

  get(key: string, context: ReadContext): Value | Promise<Value> {
    if (this.dependency) context.reader.dependencies.add(this.dependency);
    if (key !== "content" && Object.hasOwn(this.metadata.fields, key)) return this.metadata.fields[key];
    return key === "content" || key === "excerpt" || key === "title"
      ? this.#rendered(key, context as RenderContext)
      : this.field(key);
  }

  keys(): string[] {
    return Object.keys(this.metadata.fields);
  }

  async #rendered(key: string, context: RenderContext): Promise<Value> {
    // Only the job of an item can render its body.
    if (this.metadata.hasEach) return undefined;
    if (key !== "content") {
      const { part, title } = await openingOf(this, context);
      return key === "title" ? title : new Markup(part);
    }
    const part = await contentOf(this, context);
    if (!part.pieces.some((piece) => "text" in piece && piece.text.includes("footnote-"))) return new Markup(part);
    const word = fingerprint(this.metadata.id).slice(0, 6);
    const pieces = await transform(await context.flatten(part.pieces, "html"), (html) => withOwnFootnotes(html, word));
    return new Markup(partOf("html", pieces, { path: part.path, isWhole: true }));
  }
}

/** The page that is being rendered, and so is not held back. */
export const entryOf = (page: Page): Entry =>
  new Entry(page.job, {
    ...page,
    index: page.document.blocks.indexOf(page.block),
    isDraft: false,
    hasEach: hasEach(page),
  });
