import type { Settings } from "../config/settings.ts";
import type { FileType } from "../source/file-types.ts";

/** One unit of a build: a source and what to do with it. */
export interface Job {
  /** The last three have the config as their source. */
  mode: "compile" | "copy" | "link" | "feed" | "sitemap" | "script";
  source: string;
  type: FileType;
  /** From the output folder, before front matter and `clean_urls` have their say. */
  output: string;
  /** A target named this very output, so `clean_urls` leaves it alone. */
  isExact?: boolean;
  /** A folder's setting has it compiled, so it is copied after all if it is not text. */
  mayBeBinary?: boolean;
  settings: Settings;
}

/** A file to publish: some text, or a source as it is. */
export interface Output {
  path: string;
  text?: string;
  copyOf?: string;
  /** How many bytes were read to make it. */
  sourceSize?: number;
  isDraft?: boolean;
  /** Named by its content, so that many jobs may give the same one. */
  isShared?: boolean;
  /** The includes that weigh most, for when it is over its budget. */
  heaviest?(): [path: string, size: number][];
}

export const idOf = ({ mode, source, type, output }: Job): string => `${mode} ${type} ${source}\0${output}`;
