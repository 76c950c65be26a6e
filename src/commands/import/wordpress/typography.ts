const marks =
  /\bxn--|-{2,}|(?<=^|\s)-(?=\s|$)|\.\.\.|``|''|["']|(?<= )\(tm\)|(?<=\b[1-9][\d.,]{0,12})x(?=\d[\d.,]*\b)/g;
const fixed: Partial<Record<string, string>> = {
  "-": "–",
  "---": "—",
  "...": "…",
  "``": "“",
  "''": "”",
  "(tm)": "™",
  x: "×",
};
const shortenedWord = /^(?:\d\d(?![\d'%]|[.,]\d)|(?:tis|twas|twere|twill|til|bout|nuff|round|cause|em)\b(?!'))/;

/** Curls quotes and sets dashes by WordPress's rules. One is made for each text, as a quote may span elements. */
export class Typesetter {
  /** The character before the text at hand. */
  last = " ";
  readonly #isOpen = { '"': false, "'": false };

  #quote(mark: '"' | "'", before: string, after: string): string {
    const [opening, closing, prime] = mark === '"' ? "“”″" : "‘’′";
    if (mark === "'" && shortenedWord.test(after)) return "’";
    if (/[\s([{<“‘–—-]/.test(before) && !/^\s/.test(after)) {
      this.#isOpen[mark] = true;
      return opening as string;
    }
    if (mark === "'" && /^\p{L}/u.test(after)) return "’";
    const isMeasure = /\d/.test(before) && !this.#isOpen[mark];
    this.#isOpen[mark] = false;
    return (isMeasure ? prime : closing) as string;
  }

  set(text: string): string {
    let previous = { end: 0, text: this.last };
    const result = text.replace(marks, (mark, at: number) => {
      const before = (previous.end === at ? previous.text : text).charAt(previous.end === at ? 0 : at - 1);
      const after = text.slice(at + mark.length, at + mark.length + 8);
      let set = fixed[mark] ?? mark;
      if (mark === '"' || mark === "'") set = this.#quote(mark, before, after);
      if (mark === "--") set = /\s/.test(before) && /^(?:\s|$)/.test(after) ? "—" : "–";
      if (mark === "-" && (!/\s/.test(before) || after === "")) set = mark;
      previous = { end: at + mark.length, text: set };
      return set;
    });
    this.last = result.at(-1) ?? this.last;
    return result;
  }
}
