/** A mistake in a piece of text. The thrower knows only that text; whoever catches this knows the file it came from. */
export class TextError extends Error {
  constructor(
    message: string,
    /** Where the mistake is in the text that was given, or -1 if only `snippet` can locate it. */
    readonly offset: number,
    readonly hint?: string,
    /** The words at fault, to search for when the text given was not the author's own. */
    readonly snippet?: string,
  ) {
    super(message);
  }
}

export interface FileOffset {
  file: string;
  offset: number;
}

/** A `TextError` from a translator that reads other files, any of which may be at fault. */
export class FileError extends TextError {
  constructor(
    message: string,
    readonly file: string,
    offset: number,
    /** The loads and calls that led there, nearest first. */
    readonly chain: FileOffset[] = [],
    hint?: string,
  ) {
    super(message, offset, hint);
  }
}
