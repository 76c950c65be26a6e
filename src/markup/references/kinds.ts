/** What a URL is for. */
export type UrlKind =
  // The visitor may go there, or only other programs read it.
  | "link"
  | "metadata"
  | "source map"
  // The browser loads it with the page.
  | "stylesheet"
  | "script"
  | "image"
  | "font"
  | "media"
  | "manifest"
  | "other"
  // It names no file: the page's `<base>`, a folder that other URLs start with, or a bare module specifier.
  | "base"
  | "prefix"
  | "package"
  // It stands in a `data-*` attribute, and is a URL only if it names a file of the site.
  | "data";

export interface Reference {
  /** The URL with its format's escapes undone. */
  url: string;
  kind: UrlKind;
  offset: number;
  /** A relative module specifier must start with `./` or `../`. */
  isSpecifier?: boolean;
  /** The URL is in a call of `import()`. */
  isDynamic?: boolean;
}

/** Gives the URL to write in place of one. */
export type ChangeUrl = (url: string, reference: Reference) => string;

/** Passes each URL in a text through `change`, and leaves all else as it is. The text itself starts at `offset`. */
export type Rewrite = (text: string, change: ChangeUrl, offset: number) => string;

export const changed = (change: ChangeUrl, reference: Reference): string =>
  reference.url ? change(reference.url, reference) : "";

/** Rewrites a source map's URL inside a comment in a script or a stylesheet. */
export const inSourceMapComment: Rewrite = (comment, change, offset) =>
  comment.replace(
    /^((?:\/\*)?[#@] ?sourceMappingURL=)([^\s*]+)/,
    (_, lead: string, url: string) => lead + change(url, { url, kind: "source map", offset: offset + lead.length }),
  );
