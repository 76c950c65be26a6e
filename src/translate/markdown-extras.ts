// One Marked instance serves many pages, so these take a getter for the hooks of the page in hand.
export { highlight } from "./highlight.ts";
export { math } from "./math.ts";
export { smart } from "./smart.ts";
