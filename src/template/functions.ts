import type { Span } from "../base/diagnostic.ts";
import { resolvePath } from "../base/paths.ts";
import type { Maybe } from "../base/promises.ts";
import type { MacroContext } from "./context.ts";
import { stringOf, wholeNumberOf } from "./filters/filter.ts";
import type { Value } from "./values.ts";

export interface Builtin<Context = MacroContext> {
  /** How it is written, for messages. An argument in brackets may be left out. */
  args: string[];
  /** The plugin that it comes from. */
  plugin?: string;
  apply(args: Value[], context: Context, at?: Span): Maybe<Value>;
  /** By a filter's name: what that filter makes of the result, with fewer dependencies. Nothing leaves it to the filter. */
  piped?: Record<string, (args: Value[], filterArgs: Value[], context: Context) => Maybe<Value>>;
}

export const pathIn = (value: Value, user: string, context: MacroContext) =>
  resolvePath(stringOf(value, user), context.path);

export const functions: Record<string, Builtin> = {
  exists: { args: ["path"], apply: ([path], context) => context.reader.exists(pathIn(path, "exists", context)) },
  today: { args: [], apply: (_, context) => context.reader.today(context.timezone) },
  range: {
    args: ["first", "last"],
    apply(args, context) {
      const [first = 0, last = 0] = args.map((each) => wholeNumberOf(each, "range"));
      const length = Math.max(0, last - first + 1);
      context.spend(length);
      return Array.from({ length }, (_, index) => first + index);
    },
  },
};
