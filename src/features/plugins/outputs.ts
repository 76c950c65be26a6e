import type { Caller } from "./host.ts";

/** A plugin's `outputs`. */
export interface OutputMaker {
  /** Names it in messages. */
  subject: string;
  make(pages: object[], caller: Caller): Promise<[path: string, content: string | Uint8Array][]>;
}

/** What makes each plugin's outputs, by the path of the plugin's main file. Only plugins add rows to this table. */
export const outputMakers: Record<string, OutputMaker> = {};
