import type { Settings } from "../config/settings.ts";
import type { FileType } from "../formats/index.ts";
import type { Variables } from "../macros/scope.ts";

/** One unit of a build. It is cached alone, and may run on any thread. */
export interface Job {
  /** Names it in the cache. */
  id: string;
  /** Its place in the plan, or that of the planned job that led to it. */
  index: number;
  /** An `item` is one page of an `each`. A `step` is a whole-site step, whose source is the config. */
  mode: "compile" | "copy" | "link" | "item" | "image" | "step";
  /** Which item, image or step. */
  subject?: string;
  source: string;
  type: FileType;
  /** From the output folder, before front matter and `clean_urls` move it. */
  output: string;
  settings: Settings;
  /** If several targets publish this source: where this job's target publishes, such as `de`. */
  variant?: string;
  /** A target named this very output, so `clean_urls` leaves it alone. */
  isExact?: boolean;
  /** It is the index of its target's own folder, so `permalink` leaves it alone. */
  isHome?: boolean;
  /** It is one of a series of numbered pages, so `404.html` is no status page here. */
  isNumbered?: boolean;
  /** No `mode` was given, and it is copied for its ending. */
  isCopiedByDefault?: boolean;
  /** A folder's setting has it compiled, so it is copied after all if it is not text. */
  mayBeBinary?: boolean;
  /** It is compiled only for its macros, so it is copied after all if it has none. */
  mayBePlain?: boolean;
}

/** A job that another starts. All else about it is as in the planned job. */
export type Subjob = Required<Pick<Job, "mode" | "subject">>;

export const subjobOf = (planned: Job, { mode, subject }: Subjob): Job => ({
  ...planned,
  id: `${mode} ${subject}`,
  mode,
  subject,
});

/** A file to publish: text, bytes, or a source as it is. */
export interface Output {
  path: string;
  content?: string | Uint8Array;
  copyOf?: string;
  /** For an asset that another job makes. */
  madeBy?: Subjob;
  /** How many bytes were read to make it. */
  sourceSize?: number;
  isExecutable?: boolean;
  /** Named by its content, so that many jobs may give the same one. */
  isShared?: boolean;
  /** It only leads to another page. */
  isRedirect?: boolean;
  /** For a compiled file. `fields` are the keys of its `page` variable. */
  page?: { fields: Variables; isDraft: boolean; isStatusPage: boolean };
  /** What the whole-site steps must know of it, if that was worked out before it was held. */
  summaries?: Record<string, unknown>;
  /** The includes that weigh most, for when it is over its budget. */
  heaviest?(): [path: string, size: number][];
}

/** Where a running job puts what it makes. */
export interface JobOutputs {
  emit(output: Output): Promise<void>;
  start(job: Subjob): void;
}
