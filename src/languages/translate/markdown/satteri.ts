import { Mistake } from "../../../base/diagnostic.ts";
import { TextError } from "../../../base/text-error.ts";
import { hasLongLine } from "./lines.ts";
import { finish } from "./satteri-html.ts";
import { pluginFor } from "./satteri-plugin.ts";
import { FEATURES, prepare } from "./satteri-source.ts";
import type { Engine } from "./translation.ts";

/** Sätteri takes quadratic time over quotes and lists that open inside each other. */
const DEEP_NESTING = /^(?:[ \t]*(?:>|[-*+][ \t]|\d{1,9}[.)][ \t])){3000}/m;

export async function load(): Promise<Engine> {
  const satteri = await import("satteri").catch(() => {
    const message = `Sätteri's binary for ${process.platform}-${process.arch} is missing or does not load`;
    const hint = 'install webby again with its optional dependencies, or set markdown.engine = "marked"';
    // With no place, it is shown once however many files meet it.
    throw new Mistake(message, { hint, at: "" });
  });
  return (translation) => {
    const deep = hasLongLine(translation.text, 3000) && DEEP_NESTING.exec(translation.text);
    if (deep) throw new TextError("this Markdown is nested past the limit", deep.index);
    const source = prepare(translation, (text) => satteri.markdownToMdast(text, { features: FEATURES }));
    const raw: string[] = [];
    const plugin = pluginFor(source, raw, translation);
    const result = satteri.markdownToHtml(source.text, { features: FEATURES, mdastPlugins: plugin ? [plugin] : [] });
    return finish((result as { html: string }).html, source, raw, translation);
  };
}
