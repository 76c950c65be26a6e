/** `true` never changes the page; `"max"` is smaller and takes documented risks. */
export type Level = boolean | "max";

export type MinifyType = "html" | "css" | "js" | "xml" | "json";

export interface MinifyOptions {
  /** A page's inline styles and scripts follow the levels of `css` and `js`. */
  levels: Record<MinifyType, Level>;
  /** A browserslist query. CSS is lowered and prefixed for it at every level. */
  browsers?: string;
  /** The text may be part of something larger, so it must keep its meaning there and draw no syntax warning. */
  fragment?: boolean;
  /** Selectors that keep white space, from the stylesheets and scripts that a page links or imports. */
  spacedSelectors?: readonly string[];
  /** The class and attribute names that scripts elsewhere in the page may set. */
  scripted?: readonly string[];
  /** The hashes in the security policies that the host sends as headers. */
  headerHashes?: readonly string[];
  /** A word in a page, whose surroundings are to be described. */
  slot?: string;
  /** The text is a body, and stands in this slot. */
  within?: Slot;
  /** Minifies a page's script or style, for a caller that keeps the results. */
  minifyCode?(code: InlineCode): Minified | Promise<Minified>;
}

/** A script or a style in a page. */
export interface InlineCode extends Pick<MinifyOptions, "levels" | "browsers"> {
  code: string;
  kind: "sheet" | "declarations" | "script" | "module" | "handler";
}

/** All that the HTML minifier must know of a stylesheet or a script. */
export interface Spacing {
  imports: string[];
  /** The selectors of the elements whose white space it may show or read. */
  selectors: string[];
  /** The classes that a script seems to give to elements. */
  classes?: string[];
}

/** All that the minifier must know of a layout to minify what goes into it. */
export interface Slot {
  /** The elements around the slot, outermost first. */
  around: { nodeName: string; attrs: readonly { name: string; value: string }[] }[];
  selectors: string[];
  scripted: string[];
}

export interface Note {
  /** A warning is the author's mistake. A note says what fell back and why, and shows with `--verbose`. */
  severity: "warning" | "note";
  message: string;
  /** The place in the text given to the minifier. */
  offset: number;
}

export interface Minified {
  text: string;
  notes: Note[];
  slot?: Slot;
  /** The body cannot be minified apart from its layout. */
  isRefused?: boolean;
}

export type Minifier = (text: string, options: MinifyOptions) => Minified | Promise<Minified>;
