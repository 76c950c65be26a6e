import { entriesIn, isTable } from "../../base/data/data.ts";
import { isList } from "../values.ts";
import type { Filter } from "./filter.ts";

/** Front matter often gives one value where another page has several, as in `tags: tea`. */
export const list: Filter = {
  args: [],
  apply(input) {
    if (isTable(input)) return entriesIn(input).map(([key, value]) => ({ key, value }));
    return isList(input) ? input : input === null || input === "" || input === false ? [] : [input];
  },
};
