// A reply carries a copy of the mail that it answers, which may never have been published.
// The libraries for this also drop a reader's "Cheers" or "On Monday he wrote:", and cannot tell when they guess.
import { attributionAt, isRule, startsHeaderBlock } from "./reply-headers.ts";
import { tidyText } from "./text.ts";

interface Clues {
  /** The subject or the headers say that the mail follows another. */
  isReply: boolean;
  isForward?: boolean;
  /** The mail's HTML marks a quote as coming from another mail. */
  hasCitation?: boolean;
}

interface OwnText {
  text: string;
  /** Whether some of what was left out could be the sender's own words, or be needed to understand them. */
  needsReview: boolean;
}

/** Enough lines for a block of header fields, even if each is a paragraph. */
const LOOKAHEAD = 14;

/** More characters than this under a `--` line is probably no signature. */
const LONGEST_SIGNATURE = 400;

const isQuoted = (line = "") => /^ ?>/.test(line);

/** Apple Mail and others put the attribution, or the header fields, inside the quote. */
function introducesItself(quote: readonly string[]): boolean {
  const lines = quote.map((line) => line.replace(/^[> ]+/, ""));
  const starts = lines.flatMap((line, index) => (line ? [lines.slice(index)] : []));
  return attributionAt(starts[0] ?? [], false) !== undefined || starts.slice(0, 2).some(startsHeaderBlock);
}

/** What the sender wrote: the text without its signature, and without the copy of any earlier mail. */
export function ownText(body: string, { isReply, isForward, hasCitation = false }: Clues): OwnText {
  const lines = tidyText(body).split("\n");
  // Some mail programs strew their dates with invisible marks.
  const visible = lines.map((line) => line.replace(/\p{Cf}/gu, ""));
  const follows = isReply || hasCitation;
  const kept: string[] = [];
  /** Once a mail program has begun to quote, every later `>` line is from the earlier mail. */
  let isCopying = isReply && hasCitation;
  let [inSignature, hasDropped, needsReview] = [false, false, false];
  let signatureLength = 0;

  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    const ahead = visible.slice(at, at + LOOKAHEAD);
    if (isQuoted(line)) {
      if (!isQuoted(lines[at - 1])) isCopying ||= introducesItself(ahead);
      needsReview ||= isCopying && !follows;
      if (isCopying) [hasDropped, inSignature] = [true, false];
      else if (!inSignature) kept.push(line);
      continue;
    }
    const attribution = attributionAt(ahead, follows);
    if (attribution && isQuoted(ahead.slice(attribution.length).find(Boolean))) {
      isCopying = true;
      needsReview ||= !attribution.isCertain;
      at += attribution.length - 1;
    } else if (attribution || startsHeaderBlock(ahead)) {
      // Nothing marks the end of such a copy, or an answer typed into it.
      while (kept.length > 0 && (!kept.at(-1) || isRule(kept.at(-1) ?? ""))) kept.pop();
      needsReview = true;
      break;
    } else if (line === "--" || inSignature) {
      // A signature often holds a telephone number and an address that were not meant for the page.
      inSignature = true;
      signatureLength += line.length;
    } else {
      needsReview ||= hasDropped && line !== "";
      kept.push(line);
    }
  }

  // A quote that nothing introduces is the reader's own choice, unless it ends a reply or a note on a forwarded mail.
  const end = kept.findLastIndex((line) => line !== "" && !isQuoted(line)) + 1;
  if (follows && (end > 0 || !isForward) && kept.slice(end).some(isQuoted)) {
    kept.length = end;
    needsReview = true;
  }
  return { text: tidyText(kept.join("\n")), needsReview: needsReview || signatureLength > LONGEST_SIGNATURE };
}
