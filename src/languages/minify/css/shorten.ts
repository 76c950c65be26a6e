import { remember } from "../../../base/memo.ts";
import type { Note } from "../types.ts";
import { loadLightning, unreadable } from "./lightning.ts";
import { isOpaque, plainDeclaration } from "./plain.ts";
import type { Declaration } from "./tree.ts";

/** Values with nothing like this are as short as they get, and need no library. */
const MAY_SHRINK =
  /#\w{6}|rgb\(|(?<![\d.])0[a-z]|\dms|\.\d*0(?!\d)|white|black|yellow|bold$|^(?:margin|padding|border-).* /i;

/** lightningcss would respell strings and escapes, and round what it calculates, so it is not shown them. */
const AS_WRITTEN = /["'\\]|(?<!rgba?|var|gradient)\(|\/\*|\P{ASCII}/u;

const PART = /rgb\([\d, ]+\)|[\w#.%+-]+|\S/g;
const NUMBER = /^([+-]?[\d.]+(?:e[+-]?\d+)?)([a-z%]*)$/i;
const FOUR_SIDES = /^(?:margin|padding|inset|border-(?:width|style|color|radius)):[\w#.% -]+$/;

/** Here a bare 0 is a number, which is not the same as a length of 0. */
const TAKES_NUMBERS = /flex:|line-height|tab-size|border-image|mask-b|columns:|^font:/i;

/**
 * Gives each declaration its shortest checked spelling. lightningcss sees one declaration at a time,
 * so it cannot merge, reorder or drop any.
 */
export function shortener(notes: Note[]): (node: Declaration) => string {
  const known = new Map<string, string>();
  return (node) => {
    const plain = plainDeclaration(node);
    return remember(known, plain, () => {
      const worthTrying = MAY_SHRINK.test(plain) && !AS_WRITTEN.test(plain) && !isOpaque(node);
      return worthTrying ? shorten(plain, node.offset, notes) : plain;
    });
  };
}

function shorten(declaration: string, offset: number, notes: Note[]): string {
  const [plain = "", important = ""] = declaration.split(/(!.*)/);
  const lightning = loadLightning();
  try {
    const offered = lightning.declarations(plain, { oldColours: true });
    const taken = takeRespellings(plain, offered);
    if (offered.replaceAll(" ", "").length < taken.replaceAll(" ", "").length) {
      const message = `kept "${taken}": lightningcss gives "${offered}", which may not mean the same`;
      notes.push({ severity: "note", message, offset });
    }
    return taken + important;
  } catch (error) {
    notes.push(unreadable(`kept "${plain}"`, error, offset));
    return declaration;
  }
}

/** The check: from the library's offer, only shorter spellings of the very same numbers and colours are taken. */
function takeRespellings(plain: string, offered: string): string {
  const keepsUnits = TAKES_NUMBERS.test(plain);
  const same = (a: string, b = "") => a === b || sameNumber(a, b, keepsUnits) || sameColour(a, b);
  const ours = plain.match(PART) ?? [];
  const theirs = offered.match(PART) ?? [];
  if (ours[0] !== theirs[0]) return plain;
  if (FOUR_SIDES.test(plain) && ours.length <= 6 && theirs.length < ours.length) {
    const offeredSides = sides(theirs.slice(2));
    return sides(ours.slice(2)).every((side, index) => same(side, offeredSides[index])) ? offered : plain;
  }
  if (ours.length !== theirs.length) return plain;
  let index = 0;
  return plain.replace(PART, (part) => {
    const other = theirs[index++] ?? part;
    return other.length < part.length && same(part, other) ? other : part;
  });
}

function sides([top = "", right = top, bottom = top, left = right]: string[]): string[] {
  return [top, right, bottom, left];
}

function sameNumber(a: string, b: string, keepsUnits: boolean): boolean {
  const [, digitsA, unitA] = NUMBER.exec(a) ?? [];
  const [, digitsB, unitB] = NUMBER.exec(b) ?? [];
  const [x, y] = [Number(digitsA), Number(digitsB)];
  if (unitA === "ms" && unitB === "s") return x / 1000 === y;
  if (x !== y) return a === "bold" && b === "700";
  // `z-index: 1.0` is invalid, and must stay so.
  if (unitA === unitB) return unitA !== "" || !Number.isInteger(x);
  return x === 0 && unitB === "" && /^(?:px|r?em|pt)$/.test(unitA ?? "") && !keepsUnits;
}

function sameColour(a: string, b: string): boolean {
  const [x, y] = [toHex(a), toHex(b)];
  if (x && y) return x === y;
  // One is a name. It is looked up alone, since the offer may have put a keyword in the colour's place.
  const shortest = (colour: string) => loadLightning().declarations(`color:${colour}`, {});
  return /^[a-z]+$/i.test(x ? b : y ? a : "") && shortest(a) === shortest(b);
}

function toHex(colour: string): string | undefined {
  if (/^#[\da-f]{6}$/i.test(colour)) return colour.toLowerCase();
  if (/^#[\da-f]{3}$/i.test(colour)) return colour.toLowerCase().replace(/\w/g, "$&$&");
  const channels = /^rgb\((\d+)[, ](\d+)[, ](\d+)\)$/.exec(colour)?.slice(1);
  return channels && `#${channels.map((channel) => Number(channel).toString(16).padStart(2, "0")).join("")}`;
}
