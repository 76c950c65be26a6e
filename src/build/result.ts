import type { Subjob } from "../graph/job.ts";
import { type Diagnostic, isError } from "../source/diagnostic.ts";
import type { Dependency } from "../source/reader.ts";

/** An output, as the writer and the cache know it. */
export interface Written {
  path: string;
  size: number;
  sourceSize: number;
  /** Of its text. A copy has none, and is compared with its source instead. */
  hash?: string;
  /** Of the file in its place, while that is known to be this output. */
  stamp?: string;
  isShared?: boolean;
  /** The source that it is a copy of. It is recorded only where `optimize/` needs it. */
  copyOf?: string;
  /** What each whole-site step must know of it, by the step's name. */
  summaries?: Record<string, unknown>;
  /** Until it is published: the temporary file that holds it, unless the one in its place is already right. */
  staged?: { temporary: string; replaces: boolean };
}

/** A page or stylesheet that `optimize/` has yet to finish. Its text is in the store, under its hash. */
export interface Held extends Written {
  isExecutable?: boolean;
  heaviest?: [path: string, size: number][];
  /** Only during the build that made it. */
  content?: string;
}

/** What a job gave, and all that it read to give it. */
export interface Result {
  source: string;
  outputs: Written[];
  held?: Held[];
  dependencies: Dependency[];
  diagnostics: Diagnostic[];
  /** How many of its pages were held back. */
  drafts?: number;
  /** It did not run, as its source lies in a draft's folder. */
  isWithheld?: boolean;
  started?: Subjob[];
  /** The hashes that its outputs give in an `integrity`. */
  integrity?: string[];
  /** The output paths that they refer to, and that are published only if something does. */
  demands?: string[];
  /** What a task gave, as JSON. */
  value?: unknown;
}

export const hasFailed = ({ diagnostics }: Pick<Result, "diagnostics">): boolean => diagnostics.some(isError);
