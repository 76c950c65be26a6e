import { Mistake } from "../../base/diagnostic.ts";
import { lazy } from "../../base/memo.ts";
import type { Plugin, PluginContext, PluginPage } from "./api.ts";
import { describeValue, isRecord, toData } from "./data.ts";
import type { PluginCall, Returned } from "./protocol.ts";

/** Much faster than `structuredClone`, for plain data. */
function copyOf<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  const copy = { ...value };
  for (const key in value) if (typeof value[key] === "object") copy[key] = copyOf(value[key]);
  return copy;
}

/** Fills the gaps in a call's lists, runs it, and finds the pages in what it gives. */
async function apply(
  call: Extract<PluginCall, { lists: unknown }>,
  kept: readonly object[],
  run: () => unknown,
): Promise<Returned> {
  const copies = new Array<object | undefined>(call.lists.length > 0 ? kept.length : 0);
  for (const { items, ids } of call.lists) {
    const own = items.splice(0).reverse();
    items.length = ids.length;
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at] as number;
      if (id >= 0) copies[id] ??= copyOf(kept[id]);
      items[at] = id < 0 ? own.pop() : copies[id];
    }
  }
  const result = await run();
  const indexes = lazy(() => new Map([...call.pages, ...copies].map((page, index) => [page, index])));
  const pages = new Map<number, object>();
  const value = toData(result, (object) => {
    const index = indexes().get(object);
    if (index === undefined) return undefined;
    pages.set(index, object);
    return object;
  });
  return { value, pages: [...pages] };
}

function outputsIn(result: unknown): [string, string | Uint8Array][] {
  if (!isRecord(result))
    throw new Mistake(`gave ${describeValue(result)}`, { hint: 'give an object, such as { "a.txt": "text" }' });
  return Object.entries(result).map(([path, content]) => {
    if (typeof content === "string" || content instanceof Uint8Array) return [path, content];
    throw new Mistake(`gave ${describeValue(content)} for ${path}`, { hint: "give text, or bytes in a Uint8Array" });
  });
}

/** Calls one part of a plugin, and checks what it gives. */
export async function invoke(
  plugin: Plugin,
  call: PluginCall,
  context: PluginContext,
  kept: readonly object[],
): Promise<unknown> {
  switch (call.kind) {
    case "filter":
      return apply(call, kept, () => plugin.filters?.[call.name]?.(call.args[0], ...call.args.slice(1)));
    case "function":
      return apply(call, kept, () => plugin.functions?.[call.name]?.(context, ...call.args));
    case "translator": {
      const text = await plugin.translators?.[call.name]?.translate(call.text, context);
      if (typeof text !== "string") throw new Mistake(`gave ${describeValue(text)}, not text`);
      return text;
    }
    case "outputs":
      return outputsIn(await plugin.outputs?.(call.pages as PluginPage[], context));
  }
}
