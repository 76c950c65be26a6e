// Core knows no `mathvariant` but `normal`. Unicode's Mathematical Alphanumeric Symbols take its place.
import { type Element, styled } from "./element.ts";

const LATIN = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const GREEK = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";
const RANGES = [LATIN, "0123456789", GREEK];

/** The first code point of a variant's Latin letters, digits and Greek letters, or 0 where it has none. */
const starts: Record<string, number[]> = {
  bold: [0x1d400, 0x1d7ce, 0x1d6a8],
  italic: [0x1d434, 0, 0x1d6e2],
  "bold-italic": [0x1d468, 0x1d7ce, 0x1d71c],
  script: [0x1d49c],
  fraktur: [0x1d504],
  "double-struck": [0x1d538, 0x1d7d8],
  "sans-serif": [0x1d5a0, 0x1d7e2],
  "bold-sans-serif": [0x1d5d4, 0x1d7ec, 0x1d756],
  "sans-serif-italic": [0x1d608, 0x1d7e2],
  "sans-serif-bold-italic": [0x1d63c, 0x1d7ec, 0x1d790],
  monospace: [0x1d670, 0x1d7f6],
};

/** Letters that Unicode had earlier, and so left out of the ranges. */
const letterlike: Record<string, string[]> = {
  italic: [..."ℎ"],
  script: [..."ℬℰℱℋℐℒℳℛℯℊℴ"],
  fraktur: [..."ℭℌℑℜℨ"],
  "double-struck": [..."ℂℍℕℙℚℝℤ"],
};

function inVariant(character: string, variant: string): string | undefined {
  const range = RANGES.findIndex((each) => each.includes(character));
  const start = starts[variant]?.[range];
  if (!start) return undefined;
  const earlier = letterlike[variant]?.find((each) => each.normalize("NFKC") === character);
  return earlier ?? String.fromCodePoint(start + (RANGES[range] as string).indexOf(character));
}

export function applyVariant(node: Element): void {
  // TeX's ∂ is italic.
  const variant =
    node.text === "∂" && node.attributes.mathvariant === "normal" ? "italic" : node.attributes.mathvariant;
  if (!variant || (variant === "normal" && node.name === "mi")) return;
  node.attributes.mathvariant = undefined;

  // Words keep their own letters, so that they can be searched for and read aloud.
  const isWords = node.name === "mtext" && !letterlike[variant.replace("italic", "")];
  const characters = [...node.text];
  const mapped = characters.map((character) => (isWords ? undefined : inVariant(character, variant)));
  node.text = characters.map((character, index) => mapped[index] ?? character).join("");
  if (mapped.some(Boolean)) return;

  if (variant.includes("bold")) styled(node, "font-weight:bold");
  if (variant.includes("italic") && (node.name === "mtext" || node.name === "mn")) styled(node, "font-style:italic");
  const [family] = /sans-serif|monospace/.exec(variant) ?? [];
  if (family && isWords) styled(node, `font-family:${family}`);
}
