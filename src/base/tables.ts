import type { AsyncLocalStorage } from "node:async_hooks";

// A project's plugins add rows to the tables of filters, functions and formats. One process may build several projects
// at once, so the tables themselves never change: the added rows follow the build that they belong to.

/** The added rows by name, for each built-in table. */
export type AddedRows = ReadonlyMap<object, ReadonlyMap<string, unknown>>;

const NONE = new Map<string, never>();

/** Made only for a project with plugins, since it slows every promise. */
let storage: AsyncLocalStorage<AddedRows | undefined> | undefined;
let threadRows: AddedRows | undefined;

/** Runs `work`, and all that it starts, with these rows and no others. */
export function withRows<T>(rows: AddedRows | undefined, work: () => T): T {
  if (rows) storage ??= new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
  return storage ? storage.run(rows, work) : work();
}

/** Adds rows for good in a worker thread, which serves one build all its life. */
export function setThreadRows(rows: AddedRows): void {
  threadRows = rows;
}

export const addedTo = <Row>(table: Record<string, Row>) =>
  ((storage?.getStore() ?? threadRows)?.get(table) ?? NONE) as ReadonlyMap<string, Row>;

/** An added row wins, so that a new built-in breaks no site whose plugin already had that name. */
export const rowOf = <Row>(table: Record<string, Row>, name: string): Row | undefined =>
  addedTo(table).get(name) ?? (Object.hasOwn(table, name) ? table[name] : undefined);

export const rowNames = (table: Record<string, unknown>): string[] => [
  ...new Set([...Object.keys(table), ...addedTo(table).keys()]),
];
