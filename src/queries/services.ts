import { SOURCE_ENDING } from "../formats/index.ts";
import type { Services } from "../render/context.ts";
import { alternatesOf } from "./alternates.ts";
import { listPages, loadPage } from "./collections.ts";
import { listFiles } from "./files.ts";
import { isDecomposed, movedQuery, routeQuery, variantOf } from "./routes.ts";
import { stylesheetQuery } from "./stylesheets.ts";
import { treeOf } from "./tree.ts";

export const services: Services = {
  route: (source, context) => context.options.site.ask(routeQuery, `${variantOf(context)}\n${source}`, context.reader),
  async moved(address, { options: { site }, reader }) {
    const mayHaveMoved =
      SOURCE_ENDING.test(address) ||
      (site.movesPages && address.endsWith(".html")) ||
      (site.hasPermalinks && address.endsWith("/")) ||
      (site.plan.hasDecomposedNames && isDecomposed(address));
    return mayHaveMoved ? site.ask(movedQuery, address, reader) : undefined;
  },
  stylesheet: (output, { options, reader }) => options.site.ask(stylesheetQuery(services), output, reader),
  pages: listPages,
  page: loadPage,
  tree: treeOf,
  alternates: alternatesOf,
  files: listFiles,
};
