import { distance } from "fastest-levenshtein";
import { lazy, remember } from "../../base/memo.ts";
import { folderOf, nameOf, withoutEnding } from "../../base/paths.ts";

/** How many pairs of names to compare in all. Past that only exact likenesses count, so that time stays linear. */
const EFFORT = 1_000_000;

const folded = (text: string): string => text.normalize().toLowerCase();

/** `a.md`, `A.html`, `a/` and `a/index.html` are all `a`. */
const looseNameOf = (path: string): string => withoutEnding(folded(path).replace(/(?:^|\/)(?:index\.\w+)?$/, ""));

/** Guesses what a broken link was meant to reach. */
export class Guesser {
  #effort = EFFORT;
  readonly #index;

  constructor(paths: readonly string[]) {
    const by = (keyOf: (path: string) => string) => {
      const groups = new Map<string, string[]>();
      for (const path of paths) remember(groups, keyOf(path), () => []).push(path);
      return groups;
    };
    this.#index = lazy(() => ({
      stem: by(looseNameOf),
      name: by((path) => nameOf(looseNameOf(path))),
      folder: by((path) => folderOf(looseNameOf(path))),
    }));
  }

  /** The same file in another case or with another ending, else in another folder, else a neighbour spelled alike. */
  file(path: string): string | undefined {
    const [{ stem, name, folder }, wanted] = [this.#index(), looseNameOf(path)];
    const twins = stem.get(wanted) ?? name.get(nameOf(wanted));
    if (twins) return this.#nearest(folded(path), twins, folded, Number.POSITIVE_INFINITY) ?? twins[0];
    return this.#nearest(nameOf(wanted), folder.get(folderOf(wanted)) ?? [], (each) => nameOf(looseNameOf(each)));
  }

  anchor(fragment: string, anchors: Iterable<string>): string | undefined {
    return this.#nearest(folded(fragment), anchors, folded);
  }

  #nearest(
    wanted: string,
    known: Iterable<string>,
    wordOf: (each: string) => string,
    most = Math.max(Math.min(2, wanted.length >> 1), wanted.length / 3),
  ): string | undefined {
    let [best, least] = [undefined as string | undefined, Math.floor(most) + 1];
    for (const each of known) {
      if (this.#effort-- <= 0) return undefined;
      const apart = distance(wanted, wordOf(each));
      if (apart < least) [best, least] = [each, apart];
    }
    return best;
  }
}
