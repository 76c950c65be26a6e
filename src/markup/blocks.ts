/** The elements that stand as blocks, and whose start tag ends a paragraph. */
export const BLOCK_ELEMENTS: readonly string[] =
  `address article aside blockquote center dd details dialog div dl dt fieldset figcaption figure footer form
  h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre search section summary table ul`.split(/\s+/);
