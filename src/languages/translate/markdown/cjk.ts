// Chinese and Japanese put no spaces between words, so marks and addresses touch the punctuation around them.

/** A bare URL ends before any of these. */
export const URL_END = /[，。、；：！？）」』]/;

/** The offset of the first such mark within a URL's length of the text's start, or -1. */
export const urlEndIn = (text: string): number => text.slice(0, 2100).search(URL_END);

/** Whether a bare URL in the text may run into such a mark. */
export const mayOverrunUrl = (text: string): boolean =>
  URL_END.test(text) && (text.match(/(?::\/\/|www\.)[^\s<]*/g) ?? []).some((url) => URL_END.test(url));

const CJK = String.raw`[\u1100-\u11ff\u2e80-\ud7ff\uf900-\ufaff\ufe30-\ufe6f\uff00-\uffef\u{20000}-\u{3fffd}]`;
const PUNCTUATION = String.raw`(?![*_~])[\p{P}\p{S}]`;
const LETTER = String.raw`[^\s\p{P}\p{S}]`;
const MARKS = "[*_~]{1,3}";
const between = new RegExp(
  `(?=${CJK}|[^]${MARKS}${CJK})(?:${PUNCTUATION}${MARKS}${LETTER}|${LETTER}${MARKS}${PUNCTUATION})`,
  "u",
);

/** The offsets at which such marks touch their letter. */
export function cjkGaps(text: string): number[] {
  return Array.from(text.matchAll(new RegExp(`(?=(${between.source}))`, "gu"))).flatMap(({ 1: found = "", index }) => {
    if (found.includes("_")) return [];
    const [first = "", ...rest] = found;
    return index + (/[\p{P}\p{S}]/u.test(first) ? found.length - (rest.at(-1) as string).length : first.length);
  });
}

// The full pattern is slow to compile.
const CJK_UNIT = /[\u1100-\u11ff\u2e80-\ud7ff\ud840-\ud8bf\uf900-\ufaff\ufe30-\ufe6f\uff00-\uffef]/;
const NEXT_TO_MARK = new RegExp(`${CJK_UNIT.source}[\\udc00-\\udfff]?[*_~]|[*_~]${CJK_UNIT.source}`);

/** Whether marks of emphasis stand between punctuation and a letter, either of them CJK. CommonMark takes those for text. */
export const hasCjkEmphasis = (text: string): boolean =>
  CJK_UNIT.test(text) && NEXT_TO_MARK.test(text) && between.test(text);
