import type { Query } from "../graph/site.ts";
import { cascadeQuery } from "../pages/drafts.ts";
import { imageQuery } from "../render/image.ts";
import { alternatesQuery } from "./alternates.ts";
import { columnQuery, listQuery } from "./collections.ts";
import { excerptQuery } from "./content.ts";
import { draftFoldersQuery, draftQuery } from "./draft-folders.ts";
import { eachQuery } from "./each.ts";
import { filesQuery } from "./files.ts";
import { itemQuery, loopQuery } from "./items.ts";
import { metadataQuery } from "./metadata.ts";
import { movedQuery, routeQuery } from "./routes.ts";
import { services } from "./services.ts";
import { spacingQuery } from "./spacing.ts";
import { treeQuery } from "./tree.ts";

const all: Query<unknown>[] = [
  metadataQuery,
  routeQuery,
  movedQuery,
  listQuery,
  columnQuery,
  treeQuery,
  filesQuery,
  alternatesQuery(services),
  cascadeQuery,
  draftQuery,
  draftFoldersQuery,
  excerptQuery(services),
  spacingQuery(services),
  eachQuery(services),
  itemQuery,
  loopQuery,
  imageQuery,
];

/** Every query by its kind, so that the next build can run one again to see if its answer has changed. */
export const queries = new Map(all.map((query) => [query.kind, query]));
