import { formatSize } from "../../base/limits.ts";
import { CATEGORIES, type Category } from "../../features/weight/weigh/weigh.ts";

export interface Screen {
  columns: number;
  hasColour: boolean;
}

export interface Bar {
  label: string;
  parts: Partial<Record<Category, number>>;
}

/** Without colour, each kind has a shade of its own. */
const looks: Record<Category, { name: string; colour: number; shade: string }> = {
  html: { name: "HTML", colour: 36, shade: "█" },
  css: { name: "CSS", colour: 35, shade: "▓" },
  scripts: { name: "scripts", colour: 33, shade: "▒" },
  images: { name: "images", colour: 32, shade: "░" },
  fonts: { name: "fonts", colour: 34, shade: "▚" },
  other: { name: "other", colour: 90, shade: "·" },
};

const [SIZE_WIDTH, LONGEST_BAR] = [9, 50];

export const styled = (code: number, text: string, { hasColour }: Screen): string =>
  hasColour && text ? `\x1b[${code}m${text}\x1b[0m` : text;

// A block that is not quite full leaves a gap between the rows.
const cells = (kind: Category, count: number, screen: Screen): string =>
  styled(looks[kind].colour, (screen.hasColour ? "▇" : looks[kind].shade).repeat(count), screen);

const totalOf = (parts: Bar["parts"]): number => Object.values(parts).reduce((sum, bytes) => sum + bytes, 0);

const WIDE = /[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/u;

const widthOf = (text: string): number =>
  [...text].reduce((sum, character) => sum + (WIDE.test(character) ? 2 : /\p{M}/u.test(character) ? 0 : 1), 0);

/** A long path loses its start, as its end tells it from the others. */
function fitted(label: string, width: number): string {
  const characters = [...label.replace(/\p{Cc}/gu, "?")];
  let text = characters.join("");
  for (let start = 1; widthOf(text) > width; start++) text = `…${characters.slice(start).join("")}`;
  return text + " ".repeat(width - widthOf(text));
}

/** Rounding the running total, and not each part, keeps a heavier bar from being shorter. */
function draw(parts: Bar["parts"], scale: number, screen: Screen): string {
  let [sum, drawn, text] = [0, 0, ""];
  for (const kind of CATEGORIES) {
    sum += parts[kind] ?? 0;
    const end = Math.round(sum * scale);
    text += cells(kind, end - drawn, screen);
    drawn = end;
  }
  const heaviest = CATEGORIES.reduce((a, b) => ((parts[b] ?? 0) > (parts[a] ?? 0) ? b : a));
  return text || styled(looks[heaviest].colour, "▏", screen);
}

/** A line for each bar: its label, its size, and its parts to the scale of the longest. */
export function chart(bars: readonly Bar[], screen: Screen): string[] {
  const room = Math.max(screen.columns, 30) - SIZE_WIDTH - 4;
  const labelWidth = Math.min(Math.max(...bars.map(({ label }) => widthOf(label))), Math.floor(room * 0.6));
  const scale = Math.min(room - labelWidth, LONGEST_BAR) / Math.max(1, ...bars.map(({ parts }) => totalOf(parts)));
  return bars.map(({ label, parts }) => {
    const size = formatSize(totalOf(parts)).padStart(SIZE_WIDTH);
    return `${fitted(label, labelWidth)} ${size}  ${draw(parts, scale, screen)}`;
  });
}

/** Joins pieces into lines that fit the screen. */
export function wrap(pieces: readonly string[], gap: string, { columns }: Screen, indent = ""): string[] {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: colours take no room
  const fits = (line: string) => widthOf(line.replace(/\x1b\[\d+m/g, "")) < columns;
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.at(-1);
    if (last !== undefined && fits(last + gap + piece)) lines[lines.length - 1] = last + gap + piece;
    else lines.push(last === undefined ? piece : indent + piece);
  }
  return lines;
}

/** The key to the kinds in these bars, with their totals if it `hasSizes`. */
export function legend(bars: readonly Bar[], screen: Screen, hasSizes = false): string[] {
  const entries = CATEGORIES.flatMap((kind) => {
    const bytes = bars.reduce((sum, { parts }) => sum + (parts[kind] ?? 0), 0);
    return bytes > 0 ? `${cells(kind, 2, screen)} ${looks[kind].name}${hasSizes ? ` ${formatSize(bytes)}` : ""}` : [];
  });
  return wrap(entries, "   ", screen);
}
