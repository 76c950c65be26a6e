import type { Span } from "../source/diagnostic.ts";
import { resolvePath } from "../source/paths.ts";
import type { Context } from "./context.ts";
import { stringOf, wholeNumberOf } from "./filters/filter.ts";
import { isTrue, type Value } from "./values.ts";

export interface Builtin {
  /** How it is written, for messages. An argument in brackets may be left out. */
  args: string[];
  /** The plugin that it comes from. */
  plugin?: string;
  apply(args: Value[], context: Context, at?: Span): Value | Promise<Value>;
}

const pathOf = (value: Value, user: string, context: Context) => resolvePath(stringOf(value, user), context.path);

export const functions: Record<string, Builtin> = {
  load: { args: ["path"], apply: ([path], context) => context.load(pathOf(path, "load", context)) },
  pages: {
    args: ["folder", "[true]"],
    apply: ([path, withSelf], context) => context.pages(pathOf(path, "pages", context), isTrue(withSelf)),
  },
  tree: { args: ["folder"], apply: ([path], context) => context.tree(pathOf(path, "tree", context)) },
  files: { args: ["glob"], apply: ([path], context) => context.files(pathOf(path, "files", context)) },
  alternates: { args: [], apply: (_, context) => context.alternates() },
  exists: { args: ["path"], apply: ([path], context) => context.reader.exists(pathOf(path, "exists", context)) },
  image: {
    args: ["path", "[options]"],
    apply: ([path, options], context) => context.image(pathOf(path, "image", context), options),
  },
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
  comments: { args: [], apply: (_, context) => context.comments("data") },
};
