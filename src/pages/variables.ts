import { passwordVariable } from "../config/comments.ts";
import type { Settings } from "../config/settings.ts";
import type { Site } from "../graph/site.ts";
import { Scope, type Variables } from "../macros/scope.ts";
import { Lookup, type ReadContext } from "../macros/values.ts";
import { isTable } from "../source/data.ts";
import { lazy, perOwner } from "../source/memo.ts";
import { defaultsOf, type Layout } from "./layouts.ts";
import { fieldsOf, type Page } from "./page.ts";

class Environment extends Lookup {
  constructor(private readonly secret: string) {
    super();
  }

  // Windows ignores the case of these names.
  get = (name: string, { reader }: ReadContext) => (name.toUpperCase() === this.secret ? undefined : reader.env(name));
  keys = () => [];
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

/** From strongest to weakest: `item` and `loop`, front matter, the config's, `page`, and the layouts' front matter. */
export function pageScope(page: Page, layouts: () => readonly Layout[], site: Site): Scope {
  const weakest = new Scope(
    { page: fieldsOf(page, site.project) },
    undefined,
    lazy(() => defaultsOf(layouts())),
  );
  return new Scope(page.given ?? {}, new Scope(page.fields, new Scope(globals(site)(page.job.settings), weakest)));
}
