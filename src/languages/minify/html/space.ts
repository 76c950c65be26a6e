const runs = /[\t\n\r ]{2,}|[\t\n\r]/g;
const eastAsian = /[\u200b\u2e80-\uffff]/;

/** Each run of white space as one character. */
export function collapse(text: string): string {
  if (text === "\n") return " ";
  if (!eastAsian.test(text)) return text.replace(runs, " ");
  // Some browsers show nothing for a line break between East Asian characters, though they show a space.
  return text.replace(runs, (run, at) =>
    /[\n\r]/.test(run) && eastAsian.test(text.charAt(at - 1) + text.charAt(at + run.length)) ? "\n" : " ",
  );
}

/** Unlike `trim`, these leave no-break spaces. They expect collapsed text. */
export const trimStart = (text: string): string => (/^[\n ]/.test(text) ? text.slice(1) : text);
export const trimEnd = (text: string): string => (endsInSpace(text) ? text.slice(0, -1) : text);

export const endsInSpace = (text: string): boolean => text.endsWith(" ") || text.endsWith("\n");

export const isBlank = (text: string): boolean => !/[^\t\n\r ]/.test(text);
