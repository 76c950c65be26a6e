// What purge, fonts, images and weigh all read in a stylesheet's tree.
import { atName, type Declaration, type Node, type Rule } from "../../languages/minify/css/tree.ts";
import { type CssToken, writeTokens } from "../../markup/css-tokens.ts";

export const fontFacesAmong = (nodes: readonly Node[]): Rule[] =>
  nodes.filter((node) => node.kind === "rule").filter(({ prelude }) => atName(prelude) === "@font-face");

export const declarationsIn = (nodes: readonly Node[]): Declaration[] =>
  nodes.filter((node) => node.kind === "declaration");

/** The value that counts, which is the last. */
export const descriptor = (face: Rule, name: string): CssToken[] =>
  declarationsIn(face.children).findLast((each) => each.name.toLowerCase() === name)?.value ?? [];

export const withoutComments = (tokens: readonly CssToken[]): string =>
  writeTokens(tokens.filter(({ type }) => type !== "comment"));
