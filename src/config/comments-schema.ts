import * as z from "zod/mini";
import { climbs, tidyPath } from "../base/paths.ts";
import { passwordVariable } from "./comments.ts";
import { maybe } from "./described.ts";

const line = z.string().check(z.regex(/^[^\p{Cc}]+$/u, "must be one line of text"));
// These go into mail headers as they are.
const address = z
  .string()
  .check(z.regex(/^\w[\w.+'=-]*@[a-z\d][a-z\d.-]*$/i, 'must be a bare address such as "comments@example.org"'));

function isInnerFolder(text: string): boolean {
  const path = tidyPath(text);
  return path !== "." && !climbs(path) && !/^(\/|[a-z]:)/i.test(path);
}

const keys = z.strictObject({
  address: maybe("The mailbox that comments are sent to. Without it, pages have no form.", address),
  host: maybe(
    "The mailbox's IMAP server.",
    z.string().check(z.regex(/^[^\s/@]+$/, 'must be a host name such as "imap.example.org"')),
  ),
  port: maybe(
    "The IMAP port. The default is 993, or 143 unless tls is true.",
    z.int().check(z.refine((port) => port > 0 && port < 65536, "must be from 1 to 65535")),
  ),
  tls: maybe(
    'true (the default) connects with TLS, "starttls" upgrades to it, and false sends the password unprotected.',
    z.literal([true, false, "starttls"]),
  ),
  login: maybe("The IMAP user name. The default is address.", line),
  folder: maybe('The IMAP folder to read. The default is "INBOX".', line),
  owner: maybe("An address that is told of each comment sent through the form.", address),
  acknowledgement: maybe("A fixed text, mailed to readers who give their address.", z.string()),
  moderate: maybe("New comments wait for webby comments approve.", z.boolean()),
  mode: maybe(
    "php (the default) gives a form and its script; mailto gives a link, for hosts without PHP.",
    z.enum(["php", "mailto"]),
  ),
  store: maybe(
    'The folder that holds the comments. The default is "comments".',
    line.check(z.refine(isInnerFolder, "must be a folder inside the project")),
  ),
  key: maybe("Signs each page's form for the script. The default is derived from address.", line),
  password_env: maybe(
    'The environment variable that holds the IMAP password. The default is "WEBBY_COMMENTS_PASSWORD".',
    z.string().check(z.regex(/^[a-z_]\w*$/i, "must be the name of an environment variable")),
  ),
  password: maybe("Refused: the password comes only from the variable that password_env names.", z.unknown()),
});

export type CommentsConfig = Omit<z.infer<typeof keys>, "password">;

// The table is blamed rather than the key, because a message shows the line that it points at.
export const commentsSchema = keys.check(
  z.refine((table) => table.password === undefined, {
    error: ({ input }) =>
      `must not hold a password: put it in the environment variable ${passwordVariable(input as CommentsConfig)}`,
  }),
);
