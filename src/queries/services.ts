import { isCompiled, SOURCE_ENDING } from "../formats/index.ts";
import type { Services } from "../render/context.ts";
import { endingOf } from "../source/paths.ts";
import { alternatesOf } from "./alternates.ts";
import { listPages, loadPage } from "./collections.ts";
import { entryOf } from "./entry.ts";
import { listFiles } from "./files.ts";
import { isDecomposed, movedQuery, placedQuery, routeQuery, variantOf } from "./routes.ts";
import { spacingQuery } from "./spacing.ts";
import { treeOf } from "./tree.ts";

export const services: Services = {
  route: (source, context) => context.options.site.ask(routeQuery, `${variantOf(context)}\n${source}`, context.reader),
  async moved(address, { options: { site }, reader }) {
    const mayHaveMoved =
      isCompiled(address) || SOURCE_ENDING.test(address) || address.endsWith("/") || isDecomposed(address);
    return mayHaveMoved ? site.ask(movedQuery, address, reader) : undefined;
  },
  isPlaced: async (address, { options, reader }) =>
    (isCompiled(address) || !endingOf(address)) && options.site.ask(placedQuery, address, reader),
  spacing: (output, { options, reader }) => options.site.ask(spacingQuery(services), output, reader),
  pages: listPages,
  page: loadPage,
  listed: entryOf,
  tree: treeOf,
  alternates: alternatesOf,
  files: listFiles,
};
