/** A translator sees each macro result as a stand-in word. These let it handle the places where one needs care. */
export interface Hooks {
  /** Takes each link destination, unescaped, and gives the one to write. */
  link(url: string): string;
  /** Takes code or preformatted text, unescaped, and swaps its stand-ins for their text. */
  code(text: string): string;
  /** Whether this trimmed line stands for block HTML, which must not be put in a paragraph. */
  isBlock(line: string): boolean;
}
