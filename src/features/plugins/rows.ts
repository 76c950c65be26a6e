import { Mistake, type Span } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import type { AddedRows } from "../../base/tables.ts";
import { TextError } from "../../base/text-error.ts";
import { type Format, formats } from "../../languages/formats.ts";
import type { ProseTranslator } from "../../languages/translate/markdown/types.ts";
import type { RenderContext } from "../../site/render/context.ts";
import type { MacroContext } from "../../template/context.ts";
import { filters } from "../../template/filters.ts";
import { functions } from "../../template/functions.ts";
import { ANY_ARGUMENTS } from "../../template/parse-expression.ts";
import type { Value } from "../../template/values.ts";
import { type Caller, type Host, subjectOf } from "./host.ts";
import { type OutputMaker, outputMakers } from "./outputs-step.ts";
import type { Manifest, PluginCall, Returned } from "./protocol.ts";
import { type KeptPages, PlainValues } from "./values.ts";

/** Calls one plugin. */
type Send = (call: PluginCall, caller: Caller) => Promise<unknown>;

function applier(send: Send, kept: KeptPages, plugin: string, call: { kind: "filter" | "function"; name: string }) {
  return async (values: Value[], context: MacroContext, at?: Span): Promise<Value> => {
    const { path, reader, options } = context as MacroContext & RenderContext;
    const plain = new PlainValues(context, kept);
    const args: unknown[] = [];
    for (const value of values) args.push(await plain.of(value));
    const warn = (message: string) => context.warn(message, at);
    const caller = { path, reader, encoding: options.settings.encoding, warn };
    const lists = await plain.lists();
    const returned = (await send({ ...call, args, lists, pages: plain.pages }, caller)) as Returned;
    try {
      return plain.restore(returned);
    } catch (error) {
      if (error instanceof Mistake) error.message = `${subjectOf(plugin, call)} ${error.message}`;
      throw error;
    }
  };
}

function translator(send: Send, plugin: string, name: string): ProseTranslator {
  const call = { kind: "translator", name } as const;
  return async (text, { file, warn, isDamaged }) => {
    try {
      const caller = { ...(file as NonNullable<typeof file>), warn: (message: string) => warn(message, "") };
      const result = (await send({ ...call, text }, caller)) as string;
      if (!isDamaged?.(result)) return result;
      throw new Mistake(`${subjectOf(plugin, call)} changed a placeholder`, {
        hint: "a word such as wby0q0z stands for what a macro gave, and must come out as it went in",
      });
    } catch (error) {
      throw error instanceof Mistake ? new TextError(error.message, 0, error.details.hint) : error;
    }
  };
}

/** What the plugins add to the tables that hold the built-ins. */
export function pluginRows({ hash, plugins }: Manifest, host: Host): AddedRows {
  const rows = new Map<object, Map<string, unknown>>();
  function add<Row>(table: Record<string, Row>, name: string, row: NoInfer<Row>): void {
    remember(rows, table, () => new Map()).set(name, row);
  }
  for (const [index, { name: plugin, ...has }] of plugins.entries()) {
    const send: Send = (call, caller) => {
      if (has.isVolatile) caller.reader.volatile();
      return host.call(index, call, caller);
    };
    const row = { args: ANY_ARGUMENTS, plugin };
    for (const name of has.filters) {
      const apply = applier(send, host.kept, plugin, { kind: "filter", name });
      add(filters, name, { ...row, apply: (input, args, context, at) => apply([input, ...args], context, at) });
    }
    for (const name of has.functions) {
      add(functions, name, { ...row, apply: applier(send, host.kept, plugin, { kind: "function", name }) });
    }
    for (const [name, { endings, becomes: language }] of has.translators) {
      const prose = translator(send, plugin, name);
      add(formats as Record<string, Format>, name, { endings, language, pluginHash: hash, toHtml: async () => prose });
    }
    if (has.hasOutputs) {
      add(outputMakers, has.path, {
        subject: subjectOf(plugin, { kind: "outputs" }),
        make: (pages, caller) => send({ kind: "outputs", pages }, caller) as ReturnType<OutputMaker["make"]>,
      });
    }
  }
  return rows;
}
