import type { Place } from "../../base/diagnostic.ts";
import type { OwnCode } from "../../engine/job.ts";
import type { PluginTranslator } from "./api.ts";

// The messages between a thread of the build and the thread in which it runs plugins.

/** What a plugin has, without its code. */
export interface Description {
  /** The plugin's name, as the config has it. */
  name: string;
  /** The plugin's main file, from the project root. */
  path: string;
  filters: string[];
  functions: string[];
  translators: [name: string, Omit<PluginTranslator, "translate">][];
  hasOutputs: boolean;
  /** The plugin loads code or files that only running it would find, so none of its results may be cached. */
  isVolatile: boolean;
}

/** A project's plugins, as plain data that can cross threads. */
export interface Manifest extends OwnCode {
  plugins: Description[];
}

/** A list among a call's arguments, without the pages that the thread keeps. */
export interface SharedList {
  items: unknown[];
  /** For each item, its place among the kept pages, or -1 if it is the next of `items`. */
  ids: Int32Array;
}

export type PluginCall =
  | { kind: "filter" | "function"; name: string; args: unknown[]; pages: object[]; lists: SharedList[] }
  | { kind: "translator"; name: string; text: string }
  | { kind: "outputs"; pages: object[] };

/** `plugin` is a place in the config's list. */
export type PluginRequest = { kind: "scan" } | (({ kind: "load" } | PluginCall) & { plugin: number });

/** What a filter or function gave, and which pages stand in that. The kept pages are counted after the call's own. */
export interface Returned {
  value: unknown;
  pages: [index: number, page: object][];
}

export interface Problem {
  /** The message follows the name of what failed, as in "the plugin x `does not exist`". */
  message: string;
  hint?: string;
  /** The place in the plugin's code. */
  place?: Place;
}

export type ToThread =
  | (PluginRequest & { seconds: number; newPages: object[] })
  | { kind: "file"; id: number; content?: string | Uint8Array; problem?: Problem };

export type FromThread =
  | { kind: "read"; id: number; path: string; asBytes: boolean }
  | { kind: "volatile" }
  | { kind: "child"; pid: number; isRunning: boolean }
  | { kind: "warn"; message: string }
  | { kind: "done"; value: unknown }
  | { kind: "failed"; problem: Problem };
