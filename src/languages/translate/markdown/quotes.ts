/** The opening and closing marks of a quotation, and those of one inside it. */
export type Quotes = readonly [open: string, close: string, innerOpen: string, innerClose: string];

const NARROW_SPACE = "\u202f";

const languages: Record<string, string> = {
  "“”‘’": "af da en ga hi id ko ms nl pt th tr vi zh",
  "„“‚‘": "cs de et is sk sl",
  "„“„“": "bg lt",
  "„”«»": "pl ro",
  "„”»«": "hu",
  "„”‘’": "hr sr",
  "””’’": "fi he sv",
  "«»“”": "ca el es eu it pt-pt",
  "«»„“": "be ru uk",
  "«»‘’": "nb nn no",
  "«»‹›": "de-ch de-li fa fr-ch it-ch",
  "「」『』": "ja zh-hant zh-hk zh-tw",
};

/** For a language tag such as `de` or `de-CH`. */
export function quotesOf(language: string): Quotes | undefined {
  const subtags = language.toLowerCase().split(/[-_]/);
  for (; subtags.length > 0; subtags.pop()) {
    const tag = subtags.join("-");
    if (tag === "fr") return [`«${NARROW_SPACE}`, `${NARROW_SPACE}»`, "“", "”"];
    const marks = Object.keys(languages).find((key) => languages[key]?.split(" ").includes(tag));
    if (marks) return [marks.charAt(0), marks.charAt(1), marks.charAt(2), marks.charAt(3)];
  }
  return undefined;
}
