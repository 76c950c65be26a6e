import { Mistake } from "../source/diagnostic.ts";
import type { Plugin, PluginContext, PluginPage } from "./api.ts";
import { describeValue, isRecord, toData } from "./data.ts";
import type { Call, Returned } from "./protocol.ts";

function returned(result: unknown, given: readonly object[]): Returned {
  const indexes = new Map(given.map((page, index) => [page, index]));
  const pages = new Map<number, object>();
  const value = toData(result, (object) => {
    const index = indexes.get(object);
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
export async function invoke(plugin: Plugin, call: Call, context: PluginContext): Promise<unknown> {
  switch (call.kind) {
    case "filter":
      return returned(await plugin.filters?.[call.name]?.(call.args[0], ...call.args.slice(1)), call.pages);
    case "function":
      return returned(await plugin.functions?.[call.name]?.(context, ...call.args), call.pages);
    case "translator": {
      const text = await plugin.translators?.[call.name]?.translate(call.text, context);
      if (typeof text !== "string") throw new Mistake(`gave ${describeValue(text)}, not text`);
      return text;
    }
    case "outputs":
      return outputsIn(await plugin.outputs?.(call.pages as PluginPage[], context));
  }
}
