import { Mistake } from "../source/diagnostic.ts";
import type { Description } from "./protocol.ts";

/**
 * The names that were built in when plugins were introduced. Never add to these: a plugin may already have the name of a
 * newer built-in, and keeps it.
 */
export const reserved = {
  filter:
    "absolute around chunk date flat folder group html join json length limit lower map month number paginate quote related replace reverse round skip slug sort split stem text trail truncate unique upper url_name where words year",
  function: "alternates and comments exists false files has image lacks load not null or pages today tree true",
  translator: "css gemtext gmi html js json markdown md none outline sass scss svg text textile txtweb xml",
  ending:
    "atom cjs css gemtext gmi htm html js json markdown md mjs mts rss sass scss svg textile ts webmanifest xhtml xml",
};

/** Who has each name. */
export class Names {
  readonly #owners = new Map<string, string>(
    Object.entries(reserved).flatMap(([kind, names]) => names.split(" ").map((name) => [`${kind} ${name}`, "webby"])),
  );

  claim({ name: plugin, filters, functions, translators }: Description): void {
    const claims = [
      ...filters.map((name) => `filter ${name}`),
      ...functions.map((name) => `function ${name}`),
      ...translators.flatMap(([name, { endings }]) => [
        `translator ${name}`,
        ...endings.map((each) => `ending ${each}`),
      ]),
    ];
    for (const claim of claims) {
      const owner = this.#owners.get(claim);
      if (owner) throw new Mistake(`the ${claim} of the plugin ${plugin} is already taken by ${owner}`);
      this.#owners.set(claim, `the plugin ${plugin}`);
    }
  }
}
