import { list } from "./filters/as-list.ts";
import { dateFilters } from "./filters/dates.ts";
import type { Filter } from "./filters/filter.ts";
import { groupFilters } from "./filters/group.ts";
import { listFilters } from "./filters/lists.ts";
import { navigationFilters } from "./filters/navigation.ts";
import { numberFilters } from "./filters/numbers.ts";
import { pathFilters } from "./filters/paths.ts";
import { proseFilters } from "./filters/prose.ts";
import { related } from "./filters/related.ts";
import { sort } from "./filters/sort.ts";
import { textFilters } from "./filters/text.ts";

export const filters: Record<string, Filter> = {
  ...textFilters,
  ...proseFilters,
  ...numberFilters,
  ...dateFilters,
  ...pathFilters,
  ...listFilters,
  list,
  sort,
  ...groupFilters,
  ...navigationFilters,
  related,
};
