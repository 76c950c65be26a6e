import { isTable } from "../../base/data/data.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { escapeHtml, escapeJson } from "../../markup/escape.ts";
import type { MacroContext } from "../context.ts";
import { isBlank, isUrl, markup, type Part } from "../pieces.ts";
import { asciiSlug, slug, urlName } from "../slug.ts";
import { isList, jsonOf, keysOf, Markup, textOf, type Value } from "../values.ts";
import { type Filter, stringOf, textInput } from "./filter.ts";

/** Takes any value, as it would print. */
async function printed(input: Value, context: MacroContext): Promise<string> {
  const text = await textOf(input, context);
  context.spend(0, text.length * 4);
  return text;
}

const onText = (change: (text: string) => Value): Filter => ({
  args: [],
  apply: async (input, _, context) => change(await printed(input, context)),
});

/** Both are put in one Unicode form, since `é` may be typed as one character or as two. */
async function split(input: Value, separator: string, user: string, context: MacroContext): Promise<string[]> {
  const text = (await textInput(input, user, context)).normalize();
  const parts = text === "" ? [] : separator === "" ? [...text] : text.split(separator.normalize());
  context.spend(parts.length / 16);
  return parts;
}

/** Markup stays markup, so that its tags are not printed as text. */
function trimmed(part: Part, ends: ("trimStart" | "trimEnd")[] = ["trimStart", "trimEnd"]): Part {
  const pieces = part.pieces.slice(
    part.pieces.findIndex((piece) => !isBlank(piece)),
    part.pieces.findLastIndex((piece) => !isBlank(piece)) + 1,
  );
  for (const end of ends) {
    const index = end === "trimStart" ? 0 : pieces.length - 1;
    const piece = pieces[index];
    if (piece?.kind === "part") pieces[index] = trimmed(piece, [end]);
    else if (piece?.kind === "prose") pieces[index] = { kind: "block", text: piece.original[end]() };
    else if (piece && !isUrl(piece)) {
      const text = piece.text[end]();
      const moved = end === "trimStart" &&
        "offset" in piece && { offset: (piece.offset ?? 0) + piece.text.length - text.length };
      pieces[index] = { ...piece, text, ...moved };
    }
  }
  return { ...part, pieces };
}

export const textFilters: Record<string, Filter> = {
  length: {
    args: [],
    async apply(input, _, context) {
      if (isList(input)) return input.length;
      return (isTable(input) ? keysOf(input) : [...(await printed(input, context))]).length;
    },
  },
  json: { args: [], apply: async (input, _, context) => escapeJson(await jsonOf(input, context)) },
  // A page's excerpt is markup or text, depending on whether its author wrote one.
  html: {
    args: [],
    apply: async (input, _, context) => (input instanceof Markup ? input : escapeHtml(await printed(input, context))),
  },
  quote: onText((text) => JSON.stringify(text)),
  upper: onText((text) => text.toUpperCase()),
  lower: onText((text) => text.toLowerCase()),
  capitalize: onText((text) => text.replace(/(?<=^[\s\p{P}]*)\p{L}/u, (letter) => letter.toUpperCase())),
  trim: {
    args: [],
    apply: async (input, _, context) =>
      input instanceof Markup ? new Markup(trimmed(input.part)) : (await printed(input, context)).trim(),
  },
  // Through bytes, since `encodeURIComponent` throws at half of a surrogate pair. It also leaves what would end a Markdown link.
  url_encode: onText((text) =>
    encodeURIComponent(String(Buffer.from(text))).replace(
      /[!'()*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
    ),
  ),
  markdown: {
    args: [],
    async apply(input, _, context) {
      const pieces =
        input instanceof Markup ? input.part.pieces : [markup(await textInput(input, "markdown", context))];
      return new Markup(await context.translate(pieces, undefined, "markdown"));
    },
  },
  url_name: onText(urlName),
  slug: {
    args: ['["ascii"]'],
    async apply(input, [mode], context) {
      if (mode !== undefined && mode !== "ascii") throw new Mistake('the only argument that slug takes is "ascii"');
      return (mode ? asciiSlug : slug)(await printed(input, context));
    },
  },
  split: {
    args: ["separator"],
    apply: (input, [separator], context) => split(input, stringOf(separator, "split"), "split", context),
  },
  replace: {
    args: ["old", "new"],
    async apply(input, args, context) {
      const [old = "", replacement = ""] = args.map((each) => stringOf(each, "replace"));
      if (old === "") throw new Mistake("replace needs some text to look for");
      const parts = await split(input, old, "replace", context);
      context.spend(0, parts.length * replacement.length * 4);
      return parts.join(replacement);
    },
  },
};
