import { escapeHtml } from "../../markup/escape.ts";

/** Line feeds only, and nothing that could steer a terminal or turn the text around it backwards. */
export const tidyText = (text: string): string =>
  text
    .toWellFormed()
    .replace(/\r\n?|[\u2028\u2029]/g, "\n")
    .replace(/(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, "")
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();

export const oneLine = (text: string): string => tidyText(text).replace(/\s+/g, " ");

export function shorten(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

// Links are matched so as to be passed over. Nor are `@user@host` handles and `git@host:path` remotes addresses.
const addresses =
  /(https?:\/\/\S+)|(?<![\p{L}\p{N}_.%+@-])[\p{L}\p{N}_.%+-]+@(?:[\p{L}\p{N}-]+\.)+\p{L}{2,}(?![\p{L}\p{N}]|\.\p{L}|:[\w~/])/giu;

/** A file's name like `logo@2x.png`. None of these endings is a top-level domain. */
const FILE_NAME = /@[^.]+(?:\.\d[^.]*)*\.(?:png|jpe?g|gif|webp|avif|svg|ico|bmp|tiff?|heic|pdf|css|js|json|tgz|webm)$/i;

export const withoutAddresses = (text: string, mask = "[address removed]"): string =>
  text.replace(addresses, (found, link?: string) => (link || FILE_NAME.test(found) ? found : mask));

/** The address in its standard form, if it is http(s). One with a user name is a disguise, or an e-mail address. */
export function webAddress(text: string): string | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const url = new URL(text);
  return url.username || url.password ? undefined : url.href;
}

/** What a reader typed as their website, who may have left the scheme out. */
export function websiteFrom(typed: string): string | undefined {
  const text = typed.trim();
  return webAddress(/^[^\s:/]+\.[^\s:/]+(?:\/|$)/.test(text) ? `https://${text}` : text);
}

export const linkHtml = (url: string, label: string): string =>
  `<a href="${escapeHtml(url)}" rel="nofollow ugc">${escapeHtml(label)}</a>`;

/** Punctuation after a link belongs to the sentence, and so does a bracket that the link did not open. */
function withoutTail(link: string): string {
  const unopened = (open: string, close: string) => link.split(close).length - link.split(open).length;
  const spare: Record<string, number> = { ")": unopened("(", ")"), "]": unopened("[", "]") };
  let end = link.length;
  for (; ; end--) {
    const last = link.charAt(end - 1);
    const count = spare[last] ?? 0;
    if (count > 0) spare[last] = count - 1;
    else if (!/[.,;:!?'*’…]/.test(last)) return link.slice(0, end);
  }
}

function linkify(text: string): string {
  const pieces = text.split(/(\bhttps?:\/\/[^\s<>"“”«»。、，（）「」]+)/i).map((piece, index) => {
    const link = index % 2 === 1 ? withoutTail(piece) : "";
    const url = webAddress(link);
    return url ? linkHtml(url, link) + escapeHtml(piece.slice(link.length)) : escapeHtml(piece);
  });
  return pieces.join("");
}

/** Paragraphs, line breaks and links. All else is shown as it was typed. */
export const textToHtml = (text: string): string =>
  tidyText(text)
    .split("\n\n")
    .filter(Boolean)
    .map((paragraph) => `<p dir="auto">${linkify(paragraph).replaceAll("\n", "<br />")}</p>`)
    .join("");
