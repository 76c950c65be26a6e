import { type Diagnostic, isError } from "../source/diagnostic.ts";
import type { Fact } from "../source/reader.ts";

/** An output, as the writer and the cache know it. */
export interface Written {
  path: string;
  size: number;
  sourceSize: number;
  /** Of its text. A copy has none, and is compared with its source instead. */
  print?: string;
  /** Of the file in its place, while that is known to be this output. */
  stamp?: string;
  isShared?: boolean;
  isDraft?: boolean;
  /** Until it is published: the temporary file that holds it, unless the one in its place is already right. */
  staged?: { temporary: string; replaces: boolean };
}

/** What a job gave, and all that it read to give it. */
export interface Result {
  source: string;
  outputs: Written[];
  facts: Fact[];
  diagnostics: Diagnostic[];
}

export const hasFailed = ({ diagnostics }: Pick<Result, "diagnostics">): boolean => diagnostics.some(isError);
