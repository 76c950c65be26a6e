import type { Settings } from "../config/settings.ts";
import type { FileType } from "../languages/formats.ts";

/** One file to compile, copy or link, or one run of a step. */
export interface Job {
  /** Names it in the cache. */
  id: string;
  /** Its place in the plan. */
  index: number;
  /** The source of a `step` is mostly the config. */
  mode: "compile" | "copy" | "link" | "step";
  /** The name of its step. */
  step?: string;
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

/** The project's own code that a build runs. */
export interface OwnCode {
  hash: string;
  /** Its files, from the project root. Some may be missing. */
  inputs: string[];
}

/** What the config asks for, file by file. */
export interface Plan {
  jobs: Job[];
  /** Changes whenever a job does. */
  hash: string;
  /** The files of the components, by their tags' names. */
  components?: ReadonlyMap<string, string>;
  plugins?: OwnCode;
  /** The `variant` of every job that has one. */
  variants: string[];
  /** Some source's name is in decomposed Unicode, and its output's is not. */
  hasDecomposedNames?: boolean;
}

/** A kind of job by its name, and which one of that kind. `subject` is JSON. */
export interface Maker {
  name: string;
  subject?: unknown;
}

/** The question that runs a job. One that another starts has the settings of that planned job. */
export interface Request {
  name: string;
  key: [job: string, subject?: unknown];
}

export const requestFor = ({ name, subject }: Maker, { id }: Job): Request => ({
  name,
  key: subject === undefined ? [id] : [id, subject],
});

/** A file to publish: text, bytes, a source as it is, or what another job makes. */
export interface Output {
  path: string;
  content?: string | Uint8Array;
  /** A page whose `content` is bytes has this: its text, without the prose that holds no URL within the site. */
  skeleton?: string;
  copyOf?: string;
  madeBy?: Maker;
  /** The file that the report names for it, if not its job's source. */
  source?: string;
  /** How many bytes were read to make it. */
  sourceSize?: number;
  isExecutable?: boolean;
  /** Named by its content, so that many jobs may give the same one. */
  isShared?: boolean;
  /** It only leads to another page. */
  isRedirect?: boolean;
  /** For a compiled file. `fields` are the keys of its `page` variable. */
  page?: { fields: Record<string, unknown>; isDraft: boolean; isStatusPage: boolean };
  /** The includes that weigh most, for when it is over its budget. */
  heaviest?: [path: string, size: number][];
  /** Its size is not its author's fault, so its budget does not apply. */
  isExcused?: boolean;
  /** What steps must know of it, by their names, if that is known already. */
  summaries?: Record<string, unknown>;
}

/** The text in which to look for an output's URLs, scripts and metadata. Nothing if it is a copy, or is no text. */
export const skeletonOf = ({ skeleton, content }: Pick<Output, "skeleton" | "content">): string | undefined =>
  skeleton ?? (typeof content === "string" ? content : undefined);

/** An output without its bytes, as the cache knows it. */
export interface Written extends Pick<Output, "path" | "source" | "copyOf" | "isShared" | "summaries"> {
  size: number;
  sourceSize: number;
  /** Of its bytes. That of a copy is its source's stamp, so that no copy is read however large. */
  hash: string;
  /** It is not written until it has been rewritten, and this is what else that takes. */
  original?: Pick<Output, "isExecutable" | "heaviest">;
}

/** What a job gave. */
export interface Yield<Value = unknown> {
  outputs: Written[];
  /** The outputs that other jobs make. */
  started?: Pick<Output, "path" | "isShared" | "madeBy">[];
  value?: Value;
}
