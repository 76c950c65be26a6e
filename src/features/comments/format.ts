import { type Data, isTable } from "../../base/data/data.ts";
import { parseToml } from "../../base/data/toml.ts";
import { Mistake, type Source } from "../../base/diagnostic.ts";
import { suggest } from "../../base/suggest.ts";
import { TextError } from "../../base/text-error.ts";
import { byStart, splice } from "../../markup/splice.ts";
import { parseDate } from "../../template/dates.ts";
import { ID_PATTERN } from "./protocol.ts";
import { oneLine, tidyText, webAddress, websiteFrom, withoutAddresses } from "./text.ts";

const VERSION = 1;

/** One `[[comment]]` table. Of a removed one only `id` and `parent` count. */
export interface StoredComment {
  id: string;
  parent?: string;
  /** Missing for a published comment. */
  status?: "waiting" | "removed";
  name: string;
  website?: string;
  date: string;
  text: string;
}

export interface PageFile {
  source: Source;
  comments: StoredComment[];
  offsetOf(path: readonly PropertyKey[]): number;
}

const keys = ["id", "parent", "status", "name", "website", "date", "text"];
const idShape = new RegExp(`^${ID_PATTERN}$`);

export const isId = (text: string): boolean => idShape.test(text);

type Refuse = (key: string, message: string, hint?: string) => Mistake;

function checkKeys(table: object, known: string[], refuse: Refuse): void {
  const unknown = Object.keys(table).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw refuse(unknown, `unknown key ${unknown}`, suggest(unknown, known) ?? "start a note with #");
}

function readComment(table: Record<string, Data>, refuse: Refuse): StoredComment {
  checkKeys(table, keys, refuse);
  const notText = keys.find((key) => key in table && typeof table[key] !== "string");
  if (notText) throw refuse(notText, `${notText} must be text in quotes`);
  const missing = (table.status === "removed" ? ["id"] : ["id", "name", "date", "text"]).find((key) => !(key in table));
  if (missing) throw refuse(missing, `this comment has no ${missing}`);

  const comment = { name: "", date: "", text: "", ...table } as StoredComment;
  if (!isId(comment.id)) throw refuse("id", "id must be up to 64 letters, digits, - and _");
  if (comment.status === "removed") return comment;
  if (comment.status !== undefined && comment.status !== "waiting") {
    throw refuse("status", 'status must be "waiting" or "removed"', "leave it out to publish the comment");
  }
  if (comment.website && !webAddress(comment.website)) throw refuse("website", "website must be an http(s) address");
  try {
    parseDate(comment.date);
  } catch (error) {
    throw error instanceof TextError ? refuse("date", error.message, error.hint) : error;
  }
  return comment;
}

export function parseComments(source: Source): PageFile {
  const { data, offsetOf } = parseToml(source);
  const within =
    (...path: PropertyKey[]): Refuse =>
    (key, message, hint) =>
      new Mistake(message, { at: { source, offset: offsetOf([...path, key]) }, hint });
  const refuse = within();

  const { version, comment: tables = [] } = data;
  if (typeof version === "number" && version > VERSION) {
    throw refuse("version", `this file has version ${version}, and this webby reads up to ${VERSION}`, "update webby");
  }
  if (version !== VERSION) throw refuse("version", `a file of comments must start with version = ${VERSION}`);
  checkKeys(data, ["version", "comment"], refuse);
  // Comments are added at the end of the file, which an inline list would not allow.
  const isHeaded = source.text.startsWith("[[", offsetOf(["comment", 0]));
  if (!Array.isArray(tables) || !tables.every(isTable) || ("comment" in data && !isHeaded)) {
    throw refuse("comment", "each comment must start with [[comment]]");
  }

  const seen = new Set<string>();
  const comments = tables.map((table, index) => {
    const refuse = within("comment", index);
    const comment = readComment(table, refuse);
    if (seen.has(comment.id)) throw refuse("id", `two comments have the id ${comment.id}`);
    seen.add(comment.id);
    return comment;
  });
  return { source, comments, offsetOf };
}

/** Every comment passes through here on its way in, so this is where addresses are kept out. */
function formatComment({ id, parent, status, name, website = "", date, text }: StoredComment): string {
  const author = oneLine(withoutAddresses(oneLine(name), "").replace(/<>|\(\)/, "")) || "Anonymous";
  const details = status === "removed" ? {} : { name: author, website: websiteFrom(website), date };
  const fields = { id, parent, status, ...details };
  const lines = Object.entries(fields).flatMap(([key, value]) => (value ? `${key} = ${JSON.stringify(value)}` : []));
  const body = withoutAddresses(tidyText(text)).replace(/\\|"(?="")/g, "\\$&");
  if (status !== "removed") lines.push(`text = """\n${body}\n"""`);
  return `\n[[comment]]\n${lines.join("\n")}\n`;
}

/** A whole file. */
export const formatComments = (comments: readonly StoredComment[]): string =>
  `version = ${VERSION}\n${comments.map(formatComment).join("")}`;

// The edits below change the text rather than print the data again, so that notes and layout survive.

export const withComments = ({ source: { text } }: PageFile, comments: readonly StoredComment[]): string =>
  text + (comments.length === 0 || text.endsWith("\n") ? "" : "\n") + comments.map(formatComment).join("");

const assignment =
  /[^=]*=\s*(?:"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|[^#\n]*)[ \t]*\n?/y;

export type Verdict = "approved" | "removed";

/** Publishes comments, or leaves of them only what keeps them from being fetched again. */
export function withVerdict(file: PageFile, ids: ReadonlySet<string>, verdict: Verdict): string {
  const dropped = verdict === "approved" ? ["status"] : ["status", "name", "website", "date", "text"];
  const cuts = file.comments.flatMap(({ id, status }, index) => {
    if (!ids.has(id) || status === "removed") return [];
    const offsetOf = (...key: string[]) => file.offsetOf(["comment", index, ...key]);
    // A key that is not there has the offset of its table.
    const starts = dropped.map((key) => offsetOf(key)).filter((start) => start !== offsetOf());
    return starts.map((start, nth) => {
      assignment.lastIndex = start;
      assignment.test(file.source.text);
      const text = verdict === "removed" && nth === 0 ? 'status = "removed"\n' : "";
      return { start, end: assignment.lastIndex, text };
    });
  });
  cuts.sort(byStart);
  return splice(file.source.text, cuts);
}
