export interface Edit {
  start: number;
  end: number;
  text: string;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

export const byStart = (a: { start: number }, b: { start: number }): number => a.start - b.start;

/** Applies edits that are in order and do not overlap. */
export function splice(text: string, edits: Iterable<Edit>): string {
  let result = "";
  let done = 0;
  for (const edit of edits) {
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}
