/** Whether some line has at least that many characters. It looks at only a little of the text. */
export function hasLongLine(text: string, length: number): boolean {
  for (let start = 0; start + length <= text.length; ) {
    const next = text.lastIndexOf("\n", start + length - 1) + 1;
    if (next <= start) return true;
    start = next;
  }
  return false;
}
