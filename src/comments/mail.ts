import { hash } from "node:crypto";
import { decodeHTML } from "entities/decode";
import PostalMime, { type Email } from "postal-mime";
import { isId, type StoredComment } from "./format.ts";
import { htmlToText } from "./html-to-text.ts";
import { FORM_HEADER, isFollowUp, longest, readSubject } from "./protocol.ts";
import { oneLine, shorten, tidyText, withoutAddresses } from "./text.ts";

type Fields = Partial<Record<"page" | "parent" | "name" | "website" | "text", string>>;

/** What a mail holds, or why it is not a comment. */
export type Reading = { subject: string } & ({ page: string; comment: StoredComment } | { fault: string });

// Node 20 reads windows-1252 as Latin-1. HTML's numeric references give those codes their windows-1252 meaning.
const mended = (text = "") => text.replace(/[\x80-\x9f]/g, (code) => decodeHTML(`&#${code.charCodeAt(0)};`));

const headerOf = ({ headers }: Email, name: string) => headers.find(({ key }) => key === name.toLowerCase())?.value;

function fromForm(body: string): Fields {
  const [head = "", ...rest] = body.split(/\r?\n\r?\n/);
  const field = (label: string) => new RegExp(`(?:^|\\n)${label}: ([^\\r\\n]*)`).exec(head)?.[1];
  const text = rest.join("\n\n");
  return { page: field("Page"), parent: field("Reply to"), name: field("Name"), website: field("Website"), text };
}

/** A reply ends in a copy of the mail that it answers, which may never have been published. */
function withoutCopy(text: string): string {
  const [own = ""] = text.split(/^-+ ?Original Message ?-+$/im, 1);
  const lines = own.trimEnd().split("\n");
  const last = lines.findLastIndex((line) => line !== "" && !line.startsWith(">"));
  const introducesCopy = last < lines.length - 1 && lines[last]?.endsWith(":");
  return (
    lines
      .slice(0, introducesCopy ? last : last + 1)
      .join("\n")
      .trim() || text
  );
}

function fromPerson(mail: Email, body: string): Fields {
  const subject = mended(mail.subject);
  // A signature often holds a telephone number and an address that were not meant for the page.
  const [unsigned = ""] = body.split(/^--[ \u00a0]?\r?$/m, 1);
  const text = isFollowUp(subject) ? withoutCopy(tidyText(unsigned)) : unsigned;
  return { ...readSubject(subject), name: mended(mail.from?.name), text };
}

/** `received` is the server's date, since a sender can put any date in a mail. */
export async function readMail(source: Buffer, received: Date): Promise<Reading> {
  const mail = await PostalMime.parse(source).catch(() => undefined);
  if (!mail) return { subject: "", fault: "it cannot be parsed" };
  const subject = shorten(oneLine(mended(mail.subject)), 80);
  const isFromForm = headerOf(mail, FORM_HEADER) !== undefined;
  if (!isFromForm && /^auto-/i.test(headerOf(mail, "Auto-Submitted") ?? "")) {
    return { subject, fault: "a program sent it" };
  }
  const body = mail.text?.trim() ? mended(mail.text) : htmlToText(mended(mail.html));
  const { page, parent, name = "", website = "", ...rest } = isFromForm ? fromForm(body) : fromPerson(mail, body);
  const text = tidyText(rest.text ?? "");
  if (!page) return { subject, fault: "it names no page" };
  if (!text) return { subject, fault: "it has no text" };
  if ([...text].length > longest.text) return { subject, fault: `its text is over ${longest.text} characters` };

  const comment = {
    // A Message-ID often holds its sender's address or machine.
    id: hash("sha256", mail.messageId?.trim() || source).slice(0, 12),
    parent: parent && isId(parent) ? parent : undefined,
    // Cutting a name short could leave a part of an address that no longer looks like one.
    name: name.length > longest.name ? shorten(withoutAddresses(name, ""), longest.name) : name,
    website: website.length > longest.website ? undefined : website,
    date: received.toISOString().replace(/\.\d+/, ""),
    text,
  };
  return { subject, page: page.normalize(), comment };
}
