import { slug } from "github-slugger";

/** GitHub's ids for the headings of one page. The library's own class is several times slower at finding repeats. */
export class HeadingIds {
  /** For each id, the last number that was added to it. */
  taken = new Map<string, number>();

  add(heading: string): string {
    const stem = slug(heading);
    let id = stem;
    let number = this.taken.get(stem) ?? 0;
    while (this.taken.has(id)) id = `${stem}-${++number}`;
    this.taken.set(id, 0).set(stem, number);
    return id;
  }
}
