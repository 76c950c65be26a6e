/** A translator sees each macro result as a placeholder word. These let it handle the places where one needs care. */
export interface Hooks {
  /** Takes each link destination, unescaped, and gives the one to write. */
  link(url: string): string;
  /** Takes code or preformatted text, unescaped, and swaps its placeholders for their text. */
  code(text: string): string;
  /** Whether this trimmed line stands for block HTML, which must not be put in a paragraph. */
  isBlock(line: string): boolean;
}

/** Every path starts from the project's root and has forward slashes. */
export interface CodeOptions {
  file: string;
  exists(path: string): boolean;
  read(path: string): string;
  /** What to write for the URL of a file, which is then published if no target does that. */
  urlOf(path: string): string;
  warn(message: string, file: string, offset: number): void;
}

/** It reports a mistake by throwing a `TextError`, or a `FileError` for one in another file. */
export type CodeTranslator = (text: string, options: CodeOptions) => string | Promise<string>;
