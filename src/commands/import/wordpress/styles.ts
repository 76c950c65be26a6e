/** WordPress's own palette. Any other name is a theme's, whose value neither an export nor a database holds. */
const COLOURS = {
  black: "#000",
  white: "#fff",
  "very-dark-gray": "#313131",
  "very-light-gray": "#eee",
  "cyan-bluish-gray": "#abb8c3",
  "pale-pink": "#f78da7",
  "vivid-red": "#cf2e2e",
  "luminous-vivid-orange": "#ff6900",
  "luminous-vivid-amber": "#fcb900",
  "light-green-cyan": "#7bdcb5",
  "vivid-green-cyan": "#00d084",
  "pale-cyan-blue": "#8ed1fc",
  "vivid-cyan-blue": "#0693e3",
  "vivid-purple": "#9b51e0",
};

const GRADIENTS = {
  "vivid-cyan-blue-to-vivid-purple": "#0693e3, #9b51e0",
  "light-green-cyan-to-vivid-green-cyan": "#7adcb4, #00d082",
  "luminous-vivid-amber-to-luminous-vivid-orange": "#fcb900, #ff6900",
  "luminous-vivid-orange-to-vivid-red": "#ff6900, #cf2e2e",
  "very-light-gray-to-cyan-bluish-gray": "#eee, #a9b8c3",
  "cool-to-warm-spectrum": "#4aeadc, #9778d1, #cf2aba, #ee2c82, #fb6962, #fef84c",
  "blush-light-purple": "#ffceec, #9896f0",
  "blush-bordeaux": "#fecda5, #fe2d2d, #6b003e",
  "luminous-dusk": "#ffcb70, #c751c0, #4158d0",
  "pale-ocean": "#fff5cb, #b6e3d4, #33a7b5",
  "electric-grass": "#caf880, #71ce7e",
  midnight: "#020381, #2874fc",
};

/** Classes such as `has-text-color` say only that there is a colour. */
const COLOUR_CLASS =
  /(?<!\S)has-(?!(?:text|link|border|inline|icon|icon-background)-color)(\S+?)-(?:(?:background-|border-)?color|gradient-background)(?!\S)/g;

export const themeColoursIn = (classes = ""): string[] =>
  Array.from(classes.matchAll(COLOUR_CLASS), ([, name = ""]) => name).filter(
    (name) => !Object.hasOwn(COLOURS, name) && !Object.hasOwn(GRADIENTS, name),
  );

const entries = (table: Record<string, string>, spell: (value: string) => string = String) =>
  Object.entries(table).reduce((text, [name, value]) => `${text}  "${name}": ${spell(value)},\n`, "\n");

/** The colours, and the layout of galleries and of the editor's commonest blocks, which WordPress supplied. */
export const STYLES = `// The classes in posts that came from WordPress.
@use "sass:list";

// Add your old theme's colours here.
$colours: (${entries(COLOURS)});
$gradients: (${entries(GRADIENTS, (stops) => `linear-gradient(135deg, ${stops})`)});
// The backgrounds that need white text.
$dark: "black", "very-dark-gray", "vivid-red", "vivid-purple", "midnight";

// These come first, so that a chosen colour overrides them.
.has-background { padding: 1rem; color: #000; }
.has-inline-color, .has-background code { padding: 0; background: none; color: inherit; }
:is(.has-background, .has-text-color) :where(a, blockquote, figcaption) { color: inherit; }
.wp-block-button__link { background: var(--accent); color: var(--paper); &:where(.has-background) { color: #fff; } }
:where(.is-style-outline) > .wp-block-button__link { border: 2px solid; &:where(:not(.has-background)) { background: none; color: inherit; } }
:where(.has-border-color) { border-style: solid; }

$known: '[style*="background"]';
@each $kind, $fills in ("background-color": $colours, "gradient-background": $gradients) {
  @each $name, $fill in $fills {
    $known: "#{$known}, .has-#{$name}-#{$kind}";
    .has-#{$name}-#{$kind} { background: $fill; @if list.index($dark, $name) { color: #fff; } @else { color: #000; } }
  }
}
@each $name, $colour in $colours {
  .has-#{$name}-color { color: $colour; }
  .has-#{$name}-border-color { border-color: $colour; }
}

// Without the background that it was chosen for, a colour could leave text unreadable.
.has-background:not(#{$known}) {
  background: var(--panel);
  &, .has-text-color:not(.has-background) { color: var(--ink) !important; }
}
$on-a-fill: '.has-background, .has-background *, .wp-block-cover, .wp-block-cover *, mark:not([style*="0, 0, 0, 0"]), .wp-block-button:not(.is-style-outline) > *';
.has-black-color, .has-white-color, .has-very-dark-gray-color, .has-very-light-gray-color {
  &:not(#{$on-a-fill}) { color: inherit; }
}

.has-text-align-center { text-align: center; }
.has-text-align-right { text-align: right; }
.has-small-font-size { font-size: 0.85em; }
.has-large-font-size { font-size: 1.5em; }
.has-x-large-font-size, .has-huge-font-size { font-size: 2em; }
.has-drop-cap::first-letter { float: inline-start; margin: 0.08em 0.1em 0 0; font-size: 5em; line-height: 0.75; }
.has-drop-cap { display: flow-root; }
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

.is-layout-flex, .is-layout-grid { gap: 0.5rem 1rem; margin-block: 1rem; > * { margin: 0; min-width: 0; } }
.is-layout-flex { display: flex; flex-wrap: wrap; align-items: center; }
.is-layout-grid { display: grid; grid-template-columns: repeat(var(--columns, auto-fill), minmax(min(12rem, 100% / (var(--columns, 1) + 1)), 1fr)); }
.is-nowrap { flex-wrap: nowrap; }
.is-vertical { flex-direction: column; align-items: start; }
@each $name, $value in (center: center, right: end, space-between: space-between, stretch: stretch) {
  .is-content-justification-#{$name} { justify-content: $value; &.is-vertical { justify-content: start; align-items: $value; } }
}
@each $name, $value in (top: start, center: center, bottom: end, stretch: stretch, space-between: space-between) {
  .is-layout-flex.is-vertically-aligned-#{$name} { &:not(.is-vertical) { align-items: $value; } &.is-vertical { justify-content: $value; } }
}

.wp-block-buttons, .wp-block-social-links { display: flex; flex-wrap: wrap; gap: 0.5rem 1rem; padding: 0; list-style: none; }
.wp-block-button { margin-block: 0.5rem; }
.wp-block-button__link { display: inline-block; padding: 0.5rem 1.25rem; border-radius: 2rem; text-decoration: none; }
.is-style-squared > .wp-block-button__link, .no-border-radius { border-radius: 0; }
@each $width in 25, 50, 75, 100 {
  .wp-block-button__width-#{$width} { width: calc($width * 1% - (100 - $width) * 0.01rem); a { width: 100%; text-align: center; } }
}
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
  &::before, > img, > video, > .wp-block-cover__background { position: absolute; inset: 0; z-index: -2; width: 100%; height: 100%; object-fit: cover; }
  &::before { content: ""; z-index: -1; background: #0008; }
  > .wp-block-cover__background { z-index: -1; opacity: 0.5; }
  // An overlay in a known colour replaces the dark one.
  &:has(> .wp-block-cover__background:is(#{$known})) {
    &::before { display: none; }
    &.is-light { color: #000; }
  }
  @for $tenths from 0 through 10 {
    > .wp-block-cover__background.has-background-dim-#{$tenths * 10} { opacity: $tenths * 0.1; }
  }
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
