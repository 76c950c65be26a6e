import { keysIn } from "../../base/data/data.ts";
import type { Maybe } from "../../base/promises.ts";
import type { Dependency } from "../../base/reader.ts";
import type { Project } from "../../config/project.ts";
import type { Job } from "../../engine/job.ts";
import type { Variables } from "../../template/scope.ts";
import { Lookup, type ReadContext, type Value } from "../../template/values.ts";
import { fieldsOf, type Page } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";
import { renderedField } from "./content.ts";

/** A page as templates see it. Reading any of its fields records `dependency`. */
export class Entry extends Lookup {
  #fields?: Variables;

  constructor(
    readonly page: Page,
    readonly project: Project,
    readonly dependency?: Dependency,
    /** The page's date, in milliseconds. */
    readonly time?: number,
  ) {
    super();
  }

  get job(): Job {
    return this.page.job;
  }

  get id(): string {
    return `${this.page.index}\n${this.page.job.id}`;
  }

  get fields(): Variables {
    // A job with no id belongs to no target.
    this.#fields ??= this.job.id
      ? fieldsOf(this.page, this.project)
      : { ...fieldsOf(this.page, this.project), url: undefined };
    return this.#fields;
  }

  /** Gives a field without recording the read. `vars` is not among `keys`, or `json` would print the config. */
  field(key: string): Value {
    const { fields, job } = this;
    return Object.hasOwn(fields, key) ? fields[key] : key === "vars" && job.id ? job.settings.vars : undefined;
  }

  get(key: string, context: ReadContext): Maybe<Value> {
    if (this.dependency) context.reader.dependencies.add(this.dependency);
    const isRendered =
      key === "content" || ((key === "excerpt" || key === "title") && !Object.hasOwn(this.fields, key));
    return isRendered ? renderedField(this.page, key, context as RenderContext) : this.field(key);
  }

  keys(): string[] {
    return keysIn(this.fields);
  }
}
