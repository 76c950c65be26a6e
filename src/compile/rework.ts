import { LONG, type Reference } from "../macros/pieces.ts";
import { splitUrl } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import type { Language } from "../source/file-types.ts";
import { TextError } from "../source/text-error.ts";
import type { Flat } from "./shrink.ts";
import { locate, StandIns } from "./stand-ins.ts";

/** Gives a text error the place in the author's file that it stands for. */
export function placed(error: unknown, ...[pieces, texts]: [Parameters<typeof locate>[0], string[]]): unknown {
  if (!(error instanceof TextError)) return error;
  const offset = error.offset < 0 ? texts.join("").indexOf(error.snippet ?? "") : error.offset;
  return new Mistake(error.message, { hint: error.hint, at: locate(pieces, texts, Math.max(0, offset)) });
}

/** Runs a change from text to text. URLs and long data pass through it as stand-ins. */
export async function rework(
  flat: Flat[],
  change: (text: string, standIns: StandIns<Flat>, texts: string[]) => string | Promise<string>,
): Promise<Flat[]> {
  const isData = ({ kind, text }: Flat & { text: string }) =>
    kind === "finished" && text.length >= LONG && !text.includes("<");
  const standIns = new StandIns<Flat>(flat);
  const texts = flat.map((piece) => ("text" in piece && !isData(piece) ? piece.text : standIns.add(piece)));
  const text = texts.join("");
  try {
    const changed = await change(text, standIns, texts);
    return changed === text ? flat : standIns.split(changed);
  } catch (error) {
    throw placed(error, flat, texts);
  }
}

/** Gives the new path for a URL's path, or nothing to leave it. `text` is all that the URL stands in. */
export type Redirect = (path: string, suffix: string, text: string) => Promise<Reference | string | undefined>;

/** Passes the authored URLs within the site through `redirect`. */
export async function relink(flat: Flat[], language: Language, redirect: Redirect): Promise<Flat[]> {
  if (language !== "css" && language !== "html" && language !== "xml") return flat;
  const { rewriteCssUrls, rewriteHtmlUrls } = await import("../markup/urls.ts");
  const rewrite = language === "css" ? rewriteCssUrls : rewriteHtmlUrls;
  return rework(flat, async (text, standIns) => {
    const urls = new Set<string>();
    rewrite(text, (url) => {
      urls.add(url);
      return url;
    });
    const changes = new Map<string, string>();
    for (const url of urls) {
      const [path, suffix] = splitUrl(url) ?? [];
      if (path === undefined || path.includes(standIns.prefix)) continue;
      const to = await redirect(path, suffix ?? "", text);
      if (to !== undefined) changes.set(url, (typeof to === "string" ? to : standIns.add(to)) + suffix);
    }
    return changes.size > 0 ? rewrite(text, (url) => changes.get(url) ?? url) : text;
  });
}

/** A reference to an address that an author wrote, which may hold anything. */
export const referenceTo = (address: string): Reference => ({
  kind: "url",
  address: address.replace(
    /[\t\n\f\r "'`<>=&()\\]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  ),
});

export function spell(flat: readonly Flat[], urlOf: (address: string) => string): string {
  let text = "";
  for (const piece of flat) {
    if (piece.kind === "bundle") {
      throw new Mistake("a bundle's URL is known only when its page is complete, so it cannot be used here");
    }
    text += piece.kind === "url" ? urlOf(piece.address) : piece.text;
  }
  return text;
}
