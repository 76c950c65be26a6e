import { entity } from "../../../markup/escape.ts";

export const escapeCode = (text: string): string => text.replace(/[&<>"']/g, entity);

/** For text in which an entity stands for its character, as it does everywhere in Markdown but in code. */
export const escapeText = (text: string): string => text.replace(/[<>"']|&(?!#?\w+;)/g, entity);
