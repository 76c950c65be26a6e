import type { FileOffset } from "../../../base/text-error.ts";

export interface EntryPoint {
  /** The file that holds it. */
  path: string;
  text: string;
  /** The script is not that whole file, so an import of the file is another module. */
  isInline?: boolean;
  /** Other modules may import it, so it keeps its exports. */
  isImportable?: boolean;
  /** The script's file type, which the config may have set against its ending. */
  type?: string;
  /** For the specifiers that came with an include or a layout, the file that they start from. */
  importers: Record<string, string>;
  /** A specifier with this word in it is a URL from a macro. */
  placeholder: string;
}

export interface Remark extends FileOffset {
  message: string;
  hint?: string;
}

export interface Bundled {
  code: string;
  /** Any other result is a classic script, which has only lost its types. */
  isModule: boolean;
  errors: Remark[];
  warnings: Remark[];
}

/** The name of an inline entry in a `Remark`. */
export const INLINE = "<script>";

/** A URL is left to the browser, whether it was typed or a macro gave it. */
export const staysImport = (specifier: string, placeholder: string): boolean =>
  /^(?:\/|(?!node:)[a-z][a-z\d+.-]*:)/i.test(specifier) || specifier.includes(placeholder);
