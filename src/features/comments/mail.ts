import { hash } from "node:crypto";
import type { Email } from "postal-mime";
import { asWindows1252, type MailBody, parseMail } from "./body.ts";
import { isId, type StoredComment } from "./format.ts";
import { FORM_HEADER, isFollowUp, longest, readSubject } from "./protocol.ts";
import { ownText } from "./reply.ts";
import { oneLine, shorten, tidyText, withoutAddresses } from "./text.ts";

type Fields = Partial<Record<"page" | "parent" | "name" | "website" | "text", string>> & { needsReview?: boolean };

/** What a mail holds, or why it is not a comment. */
export type MailReading = { subject: string } & (
  | { page: string; comment: StoredComment; needsReview?: boolean }
  | { fault: string }
);

const headerOf = ({ headers }: Email, name: string) => headers.find(({ key }) => key === name.toLowerCase())?.value;

function fromForm(body: string): Fields {
  const [head = "", ...rest] = body.split(/\r?\n\r?\n/);
  const field = (label: string) => new RegExp(`(?:^|\\n)${label}: ([^\\r\\n]*)`).exec(head)?.[1];
  const text = rest.join("\n\n");
  return { page: field("Page"), parent: field("Reply to"), name: field("Name"), website: field("Website"), text };
}

function fromPerson(mail: Email, { text, hasCitation }: MailBody): Fields {
  const subject = asWindows1252(mail.subject);
  const isReply = isFollowUp(subject) || Boolean(mail.inReplyTo || mail.references);
  const isForward = /^\s*fwd?:/i.test(subject);
  return {
    ...readSubject(subject),
    name: asWindows1252(mail.from?.name),
    ...ownText(text, { isReply, isForward, hasCitation }),
  };
}

/** `received` is the server's date, since a sender can put any date in a mail. */
export async function readMail(source: Buffer, received: Date): Promise<MailReading> {
  const parsed = await parseMail(source).catch(() => undefined);
  if (!parsed) return { subject: "", fault: "it cannot be parsed" };
  const { mail, body } = parsed;
  const subject = shorten(oneLine(asWindows1252(mail.subject)), 80);
  const isFromForm = headerOf(mail, FORM_HEADER) !== undefined;
  if (!isFromForm && /^auto-/i.test(headerOf(mail, "Auto-Submitted") ?? "")) {
    return { subject, fault: "a program sent it" };
  }
  const { page, parent, name = "", website = "", ...rest } = isFromForm ? fromForm(body.text) : fromPerson(mail, body);
  const text = tidyText(rest.text ?? "");
  if (!page) return { subject, fault: "it names no page" };
  if (!text) return { subject, fault: body.text.trim() ? "it has no text of its own" : "it has no text" };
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
  return { subject, page: page.normalize(), comment, needsReview: rest.needsReview };
}
