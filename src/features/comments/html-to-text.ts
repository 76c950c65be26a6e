import { decodeHTML } from "entities/decode";
import { withLineFeeds } from "../../base/decode.ts";
import { scanTags, type Tag, valueOfAttribute } from "../../markup/tags.ts";
import { tidyText, webAddress } from "./text.ts";

const paragraphs = new Set(
  "address article blockquote dl figcaption figure h1 h2 h3 h4 h5 h6 hr ol p pre section table ul".split(" "),
);
const lines = new Set(["dd", "div", "dt", "li", "tr"]);
const media = new Set(["audio", "embed", "iframe", "img", "source", "video"]);

const attribute = (tag: Tag, name: string): string => valueOfAttribute(tag, name)?.trim() ?? "";

const bare = (address: string) => address.trim().replace(/^https?:\/\/|\/$/gi, "");

interface Options {
  /** For WordPress, where a line break in the HTML is one on the page. */
  keepLines?: boolean;
  /** Gives a URL in full. With it, media become links too; in mail they are mostly logos and trackers. */
  follow?(url: string, isMedia: boolean): string;
}

/** HTML as the store's text: a link becomes `label (address)`, and other markup only leaves its line breaks. */
export function htmlToText(html: string, { keepLines = false, follow }: Options = {}): string {
  const pieces: string[] = [];
  let link: { url: string; written: string; from: number } | undefined;
  let inPre = false;
  let done = 0;
  const atLineStart = () => pieces.at(-1)?.endsWith("\n") ?? true;
  function add(piece: string): void {
    if (piece) pieces.push(piece);
  }
  function addText(raw: string): void {
    const text = withLineFeeds(decodeHTML(raw));
    const spaced = text.replace(/[\t\n\f ]+/g, (space) => (keepLines && space.replace(/[^\n]/g, "")) || " ");
    add(inPre ? text : atLineStart() ? spaced.replace(/^(?: |\n(?!\n))/, "") : spaced);
  }
  function startLink(written: string, isMedia: boolean): void {
    const url = written && webAddress(follow?.(written, isMedia) ?? written);
    if (url) link = { url, written, from: pieces.length };
  }
  function endLink(): void {
    if (!link) return;
    const label = pieces.splice(link.from).join("");
    const isOwnLabel = ["", bare(link.url), bare(link.written)].includes(bare(label));
    // An address must stand apart from the word before it to be found again.
    const gap = /[\p{L}\p{N}]$/u.test(pieces.at(-1) ?? "") ? " " : "";
    add(isOwnLabel ? gap + link.url : `${label.trimEnd()} (${link.url})`);
    add(label.slice(label.trimEnd().length));
    link = undefined;
  }

  function addMedia(tag: Tag): void {
    const isLinked = follow && !link && !/\b(?:wp-smiley|emoji)\b/.test(attribute(tag, "class"));
    if (isLinked) {
      addText(pieces.at(-1)?.endsWith(" ") ? "" : " ");
      startLink(attribute(tag, "src"), true);
    }
    add(attribute(tag, "alt"));
    if (isLinked) {
      endLink();
      add(/\s/.test(html.charAt(done)) ? "" : " ");
    }
  }

  for (const tag of scanTags(html)) {
    const { name, closing } = tag;
    addText(html.slice(done, tag.start));
    done = tag.rawEnd;
    if (name === "a") {
      endLink();
      if (!closing) startLink(attribute(tag, "href"), false);
    }
    if (name === "pre") inPre = !closing;
    if (media.has(name) && !closing) addMedia(tag);
    if (name === "br" || (lines.has(name) && !atLineStart())) add("\n");
    if (paragraphs.has(name)) add("\n\n");
    if (name === "li" && !closing) add("- ");
    if ((name === "td" || name === "th") && closing) add(" ");
  }
  addText(html.slice(done));
  endLink();
  return tidyText(pieces.join(""));
}
