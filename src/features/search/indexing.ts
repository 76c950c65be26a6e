import { parse, serialize } from "parse5";
import { addressOf, withoutIndex } from "../../base/addresses.ts";
import { decodeAs, encodingOf } from "../../base/decode.ts";
import { Mistake, reasonOf } from "../../base/diagnostic.ts";
import { byText } from "../../base/paths.ts";
import { hasMeta } from "../../site/pages/public-page.ts";
import { Pagefind } from "./pagefind.ts";

interface BuiltPage {
  path: string;
  bytes: Buffer;
  /** For a copied page that is not UTF-8 and does not say so. */
  encoding?: string;
}

/** Whether it sends the visitor on at once, as a hand-written redirect does. */
const refreshes = (html: string): boolean => hasMeta(html, "http-equiv", "refresh", /^\s*0\s*[;,]\s*\S/);

/** One of Pagefind's files, with its content in Base64. */
type EncodedFile = { path: string; content: string };

function outputOf({ path, content }: EncodedFile): { path: string; content: Buffer } {
  const bytes = Buffer.from(content, "base64");
  if (!/^pagefind(?:-worker)?\.js$/.test(path)) return { path, content: bytes };
  // The script makes HTML of an excerpt by escaping `<` and `>` alone, so that the text `&copy` would show as a sign.
  const escaping = 'fragment.content.replace(/&/g,"&amp;").replace(/</g,';
  return { path, content: Buffer.from(String(bytes).replace("fragment.content.replace(/</g,", escaping)) };
}

/** Pagefind numbers the pages as they come, so only the same order gives the same bytes. */
export async function indexPages(pages: Iterable<BuiltPage>): Promise<{ path: string; content: Buffer }[]> {
  let subject = "the site";
  let pagefind: Pagefind | undefined;
  try {
    pagefind = new Pagefind();
    const config = { exclude_selectors: ["a.heading-link"] };
    const { index_id } = await pagefind.ask<{ index_id: number }>({ type: "NewIndex", config });
    let adding: Promise<unknown> | undefined;
    for (const { path, bytes, encoding } of pages) {
      const html = decodeAs(bytes, encodingOf(bytes, { type: "html", encoding }) ?? "utf-8");
      if (refreshes(html)) continue;
      // Pagefind does not infer the tags that HTML lets a page omit. Without them it joins words, and skips whole pages.
      const content = serialize(parse(html));
      // Pagefind worked on the last page while this one was parsed.
      await adding;
      subject = path;
      // In the browser it puts the site's own path in front, which it tells from the address of its script.
      const url = `/${addressOf(withoutIndex(path))}`;
      adding = pagefind.ask({ type: "AddFile", index_id, url, file_contents: content });
      // If the next page cannot be read, nothing awaits this.
      adding.catch(() => {});
    }
    await adding;
    subject = "the site";
    const { files } = await pagefind.ask<{ files: EncodedFile[] }>({ type: "GetFiles", index_id });
    return files.map(outputOf).sort((a, b) => byText(a.path, b.path));
  } catch (error) {
    throw error instanceof Mistake ? error : new Mistake(`Pagefind cannot index ${subject}: ${reasonOf(error)}`);
  } finally {
    pagefind?.stop();
  }
}
