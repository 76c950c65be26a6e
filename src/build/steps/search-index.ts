import { close, createIndex, type IndexFile } from "pagefind";
import { parse, serialize } from "parse5";
import { addressOf, withoutIndex } from "../../source/addresses.ts";
import { convert, encodingOf } from "../../source/decode.ts";
import { Mistake, reasonOf } from "../../source/diagnostic.ts";
import { hasMeta } from "./public-page.ts";

interface BuiltPage {
  path: string;
  bytes: Buffer;
  /** For a copied page that is not UTF-8 and does not say so. */
  encoding?: string;
}

/** Whether it sends the visitor on at once, as a hand-written redirect does. */
const refreshes = (html: string): boolean => hasMeta(html, "http-equiv", "refresh", /^\s*0\s*[;,]\s*\S/);

function checked<T extends { errors: string[] }>(answer: T): T {
  if (answer.errors.length > 0) throw new Error(answer.errors.join("; "));
  return answer;
}

/** Pagefind numbers the pages as they come, so only the same order gives the same bytes. */
export async function indexPages(pages: Iterable<BuiltPage>): Promise<IndexFile[]> {
  let subject = "the site";
  // If the program dies, its client waits for an answer until it is closed, and Node would exit without a word.
  process.once("beforeExit", close);
  try {
    const { index } = checked(await createIndex());
    if (!index) throw new Error("it gave no index");
    let adding: Promise<{ errors: string[] }> = Promise.resolve({ errors: [] });
    for (const { path, bytes, encoding } of pages) {
      const html = convert(bytes, encodingOf(bytes, { type: "html", encoding }) ?? "utf-8");
      if (refreshes(html)) continue;
      // Pagefind does not infer the tags that HTML lets a page omit. Without them it joins words, and skips whole pages.
      const content = serialize(parse(html));
      // Pagefind worked on the last page while this one was parsed.
      checked(await adding);
      subject = path;
      // In the browser it puts the site's own path in front, which it tells from the address of its script.
      adding = index
        .addHTMLFile({ url: `/${addressOf(withoutIndex(path))}`, content })
        .catch((error) => ({ errors: [reasonOf(error)] }));
    }
    checked(await adding);
    subject = "the site";
    const { files } = checked(await index.getFiles());
    await index.deleteIndex();
    return files.sort((a, b) => (a.path < b.path ? -1 : 1));
  } catch (error) {
    // Builds share one Pagefind process, which ends with webby. After a failure the next build needs a new one.
    await close();
    throw error instanceof Mistake ? error : new Mistake(`Pagefind cannot index ${subject}: ${reasonOf(error)}`);
  } finally {
    process.off("beforeExit", close);
  }
}
