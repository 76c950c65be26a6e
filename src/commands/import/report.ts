import { remember } from "../../base/memo.ts";
import { oneLine, shorten } from "../../features/comments/text.ts";

const SHOWN = 3;
const FILE = "import-report.txt";

/** Gathers what may recur in thousands of posts, so that each kind is one message. */
export class Report {
  readonly #places = new Map<string, Set<string>>();

  add(message: string, place: string): void {
    // Copies, since a slice of a post would keep all of it in memory.
    remember(this.#places, structuredClone(oneLine(message)), () => new Set()).add(structuredClone(oneLine(place)));
  }

  /** Writes every place to a file of the new project, and gives each message with its first few places. */
  finish(project: { write(path: string, text: string): void }): [message: string, places: string][] {
    const lists = [...this.#places].map(([message, places]) => [message, [...places]] as const);
    const text = lists.map(([message, places]) => `${message}:\n${places.map((place) => `  ${place}\n`).join("")}`);
    if (text.length > 0) project.write(FILE, text.join("\n"));
    return lists.map(([message, places]) => {
      const some = places.slice(0, SHOWN).map((place) => shorten(place, 160));
      const more = places.length > SHOWN ? ` and ${places.length - SHOWN} more in ${FILE}` : "";
      return [message, some.join(", ") + more];
    });
  }
}
