/** The layout of galleries and of the editor's commonest blocks, which WordPress supplied. */
export const STYLES = `// The classes in posts that came from WordPress.
.has-text-align-center { text-align: center; }
.has-text-align-right { text-align: right; }
.has-small-font-size { font-size: 0.85em; }
.has-large-font-size { font-size: 1.5em; }
.has-x-large-font-size, .has-huge-font-size { font-size: 2em; }
.has-background { padding: 1rem; }
.screen-reader-text { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
figure.aligncenter { margin-inline: auto; }

.gallery, .wp-block-gallery, .blocks-gallery-grid {
  display: grid;
  grid-template-columns: repeat(var(--columns, 3), minmax(0, 1fr));
  gap: 0.75rem;
  margin-block: 1.5rem;
  padding: 0;
  list-style: none;
  figure { margin: 0; }
  > figcaption, > ul { grid-column: 1 / -1; margin: 0; }
}

@for $count from 1 through 9 {
  .columns-#{$count} { --columns: #{$count}; }
}

.wp-block-buttons, .wp-block-social-links { display: flex; flex-wrap: wrap; gap: 0.5rem 1rem; padding: 0; list-style: none; }
.wp-block-button { margin-block: 0.5rem; }
.wp-block-button__link { display: inline-block; padding: 0.5rem 1.25rem; border-radius: 2rem; background: var(--accent); color: var(--paper); text-decoration: none; }
.wp-block-file__button { margin-inline-start: 1em; }

.wp-block-cover, .wp-block-cover-image {
  position: relative;
  isolation: isolate;
  display: grid;
  place-content: center;
  min-height: 18rem;
  margin-block: 1.5rem;
  padding: 1rem;
  background: #444 center / cover;
  color: #fff;
  a { color: inherit; }
  &::before, > img, > video { position: absolute; inset: 0; z-index: -2; width: 100%; height: 100%; object-fit: cover; }
  &::before { content: ""; z-index: -1; background: #0008; }
}

@media (min-width: 36rem) {
  .wp-block-columns, .wp-block-media-text {
    display: flex;
    gap: 1.5rem;
    > * { flex: 1; min-width: 0; }
  }
  .has-media-on-the-right { flex-direction: row-reverse; }
}
`;
