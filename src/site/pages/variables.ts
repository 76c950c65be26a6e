import { isTable } from "../../base/data/data.ts";
import { lazy, perOwner } from "../../base/memo.ts";
import { passwordVariable } from "../../config/comments.ts";
import type { Project } from "../../config/project.ts";
import type { Settings } from "../../config/settings.ts";
import type { Context } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import { Scope, type Variables } from "../../template/scope.ts";
import { Lookup, type ReadContext, type Value } from "../../template/values.ts";
import { renderedField } from "../lists/content.ts";
import type { RenderContext } from "../render/context.ts";
import { defaultsFor } from "./layouts.ts";
import { fieldsOf, type Page } from "./page.ts";

class Environment extends Lookup {
  constructor(private readonly secret: string) {
    super();
  }

  // Windows ignores the case of these names.
  get = (name: string, { reader }: ReadContext) => (name.toUpperCase() === this.secret ? undefined : reader.env(name));
  keys = () => [];
}

/** The `page` variable. It has the keys of a listed page, and asks for those that take rendering only when they are read. */
export class CurrentPage extends Lookup {
  #fields?: Variables;

  constructor(
    readonly page: Page,
    private readonly project: Project,
  ) {
    super();
  }

  get fields(): Variables {
    this.#fields ??= fieldsOf(this.page, this.project);
    return this.#fields;
  }

  get(key: string, context: ReadContext): Value | Promise<Value> {
    if (key !== "content" && Object.hasOwn(this.fields, key)) return this.fields[key];
    if (key === "vars") return this.page.job.settings.vars;
    if (key !== "excerpt" && key !== "content") return undefined;
    return renderedField(this.page, key, context as RenderContext);
  }

  keys = () => Object.keys(this.fields);
  toJSON = () => this.fields;
}

const globals = perOwner(({ project }: Site) =>
  perOwner(({ vars }: Settings): Variables => {
    const known = { root: project.base, ...(project.url !== undefined && { url: project.url }) };
    const site = vars.site === undefined || isTable(vars.site) ? { ...known, ...vars.site } : vars.site;
    return { env: new Environment(passwordVariable(project.comments).toUpperCase()), ...vars, site };
  }),
);

/** The variables of a file that belongs to no page, such as an asset. */
export const siteScope = (site: Site, settings: Settings): Scope => new Scope(globals(site)(settings));

/** A page's variables, strongest first: `page`, `item` and `loop`, front matter, the config's, and the layouts'. */
export function pageScope(page: Page, work: Context): Scope {
  const { site } = work;
  const defaults = lazy(() => defaultsFor(page, work));
  const config = new Scope(globals(site)(page.job.settings), undefined, defaults);
  const own = new Scope({ page: new CurrentPage(page, site.project) }, new Scope(page.fields, config));
  return page.given ? new Scope(page.given, own) : own;
}
