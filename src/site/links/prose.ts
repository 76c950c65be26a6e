import { perOwner } from "../../base/memo.ts";
import type { Project } from "../../config/project.ts";
import { compact, escapedQuotesIn } from "../../languages/minify/html/compact.ts";
import { skipping } from "../../markup/tags.ts";
import { Prose } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";

// A translator writes no URLs but those of links and pictures, and spells them in one way.

/** The start of a URL that leads to a fragment or to another host, as a pattern. */
function elsewhere({ url }: Project): string {
  return `#|https?://(?!${url ? new URL(url).hostname.replace(/\W/g, "\\$&") : "$"})`;
}

/** Any HTML but the tags that may lead within the site. */
export const notLocal = perOwner((project: Project) => skipping(elsewhere(project)));

/** The same, but it also passes over links from the host's root. */
export const notRelative = perOwner((project: Project) => skipping(`/|${elsewhere(project)}`));

/** The start of a link or a picture that may lead within the site. */
const localTags = perOwner(
  (project: Project) => new RegExp(`(<(?:a href|img src)="?(?!"|${elsewhere(project)})[^>]*>)`, "gi"),
);

/** A translator's HTML, finished. */
export function proseOf(html: string, project: Project): Prose {
  const text = compact(html);
  return new Prose(Buffer.from(text), text.match(localTags(project))?.join(""), escapedQuotesIn(html));
}

/** The pieces with the `tags` of their prose set apart as text, so that their URLs can be changed. */
export const withTagsApart = (flat: Flat[], project: Project): Flat[] =>
  flat.flatMap((piece): Flat | Flat[] =>
    piece.kind === "prose" && piece.tags
      ? piece.text
          .split(localTags(project))
          .map((text, index) => (index % 2 === 0 ? new Prose(Buffer.from(text)) : { kind: "finished", text }))
      : piece,
  );
