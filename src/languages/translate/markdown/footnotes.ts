import { fingerprint } from "../../../base/hash.ts";
import { remember } from "../../../base/memo.ts";
import { escapeCode } from "./escape.ts";

export const LABEL = String.raw`\[\^([^\]\n]{1,200})\]`;
const definitions = new RegExp(`${LABEL}:`, "g");

/** Labels match whatever their letter case and spacing. */
const fold = (label: string): string => label.trim().replace(/\s+/g, " ").toLowerCase().toUpperCase();

interface Footnote {
  number: number;
  id: string;
  /** The ids of the marks that refer to it. */
  marks: string[];
}

/** Writes the marks and the list of one text's footnotes, numbered in the order of their first marks. */
export class Footnotes {
  readonly #notes = new Map<string, Footnote>();
  readonly #spellings = new Map<string, string>();
  readonly #given = new Set<string>();

  constructor(
    /** Whatever looks like a defined label, in code too. */
    readonly labels: readonly string[],
    private readonly prefix: string,
    private readonly ids: Set<string>,
  ) {
    ids.add(`${prefix}label`);
    this.#given.add(`${prefix}label`);
    for (const label of labels) {
      remember(this.#spellings, fold(label), () => label);
      for (const kind of ["", "ref-"]) ids.add(prefix + kind + encodeURIComponent(label));
    }
  }

  /** The label as its definition spells it. */
  spelling(label: string): string {
    return this.#spellings.get(fold(label)) ?? label;
  }

  /** `isReserved` says that no heading can have taken this id. */
  #claim(name: string, isReserved: boolean): string {
    const wanted = this.prefix + name;
    let id = wanted;
    for (let number = 1; (isReserved && id === wanted ? this.#given : this.ids).has(id); number++)
      id = `${wanted}-${number}`;
    this.#given.add(id);
    this.ids.add(id);
    return id;
  }

  mark(label: string): string {
    const name = encodeURIComponent(label);
    const make = () => ({ number: this.#notes.size + 1, id: this.#claim(name, true), marks: [] });
    const { number, id, marks }: Footnote = remember(this.#notes, label, make);
    const own =
      marks.length === 0 ? this.#claim(`ref-${name}`, true) : this.#claim(`ref-${name}-${marks.length + 1}`, false);
    marks.push(own);
    const { prefix } = this;
    return `<sup><a id="${own}" href="#${id}" data-${prefix}ref aria-describedby="${prefix}label">${number}</a></sup>`;
  }

  /** The notes that have a mark. `render` gives the HTML of one, and may add further marks. */
  list(render: (label: string) => string): string {
    const bodies: string[] = [];
    for (const label of this.#notes.keys()) bodies.push(render(label).trimEnd());
    if (bodies.length === 0) return "";
    const items = [...this.#notes].map(([label, { id, marks }], index) => {
      const body = bodies[index] as string;
      const end = body.endsWith("</p>") ? "</p>" : "";
      const links = marks.map((mark, count) => {
        const attributes = `href="#${mark}" data-${this.prefix}backref aria-label="Back to reference ${escapeCode(label)}"`;
        return ` <a ${attributes}>↩${count > 0 ? `<sup>${count + 1}</sup>` : ""}</a>`;
      });
      return `<li id="${id}">\n${body.slice(0, body.length - end.length)}${links.join("")}${end}\n</li>\n`;
    });
    // A hidden heading still describes the marks to a screen reader.
    const heading = `<h2 hidden id="${this.prefix}label" class="sr-only">Footnotes</h2>`;
    return `<section class="footnotes" data-footnotes>\n${heading}\n<ol>\n${items.join("")}</ol>\n</section>\n`;
  }
}

/** Nothing if the text defines no footnote. Those of an included text get ids of their own, apart from the page's. */
export function footnotesOf(text: string, isPage: boolean, ids: Set<string>): Footnotes | undefined {
  const labels = (text.match(definitions) ?? []).map((found) => found.slice("[^".length, -"]:".length));
  if (labels.length === 0) return undefined;
  return new Footnotes(labels, isPage ? "footnote-" : `footnote-${fingerprint(text).slice(0, 4)}-`, ids);
}
