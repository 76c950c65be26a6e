// What an export file and a database both give. Titles, names and texts are HTML, as WordPress keeps them.

export interface Term {
  kind: "tags" | "categories";
  name: string;
  slug: string;
}

/** `YYYY-MM-DD HH:mm:ss`, on the blog's clock and in UTC. A draft's may be all zeros. */
interface Dated {
  date: string;
  utc: string;
}

export interface Remark extends Dated {
  id: string;
  parent: string;
  /** `1`, `0`, `spam` or `trash`. */
  approved: string;
  type: string;
  name: string;
  website: string;
  content: string;
}

/** A post, a page, an attachment or anything else that WordPress files with them. */
export interface Item extends Dated {
  /** The same at each reading, and never shared, which cannot be said of an export's ids. */
  key: number;
  id: string;
  type: string;
  status: string;
  hasPassword: boolean;
  isClosed: boolean;
  title: string;
  slug: string;
  /** Its old URL. A database has none. */
  link: string;
  parent: string;
  order: number;
  /** A key of the blog's `authors`. */
  author: string;
  content: string;
  excerpt: string;
  /** An attachment's URL. */
  file: string;
  meta: Partial<Record<(typeof META_KEYS)[number], string>>;
  terms: Term[];
  comments: Remark[];
}

export const META_KEYS = ["_thumbnail_id", "_wp_attached_file", "_wp_attachment_image_alt", "footnotes"] as const;

export interface Blog {
  title: string;
  description: string;
  language: string;
  home: string;
  authors: Map<string, string>;
  /** By slug. `parent` is a slug too. */
  categories: Map<string, { id: number; parent: string }>;
  /** Only a database knows these: the pattern of posts' addresses, and the ids of two special pages. */
  permalink?: string;
  frontPage?: string;
  postsPage?: string;
  /** And these: the URL of WordPress's own folder, and what the owner put in place of `tag` and `category`. */
  installedAt?: string;
  bases?: Record<Term["kind"], string>;
}

/** It is read twice, first for addresses and then for texts, so that no more than a few texts are ever held. */
export interface Origin {
  read(visit: (item: Item) => void): Promise<Blog>;
  close?(): void;
}

export const isPublic = ({ status, hasPassword }: Item): boolean => status === "publish" && !hasPassword;

function timeOf(date: string): number {
  const iso = `${date.replace(" ", "T")}.000Z`;
  const time = Date.parse(iso);
  return !Number.isNaN(time) && new Date(time).toISOString() === iso ? time : Number.NaN;
}

/** The time on the blog's clock, with its zone if that can be told. */
export function dateOf({ date, utc }: Dated): string | undefined {
  if (Number.isNaN(timeOf(date))) return Number.isNaN(timeOf(utc)) ? undefined : `${utc.replace(" ", "T")}Z`;
  const minutes = Math.round((timeOf(date) - timeOf(utc)) / 60_000);
  const size = Math.abs(minutes);
  const zone = size <= 14 * 60 ? (minutes < 0 ? "-" : "+") + new Date(size * 60_000).toISOString().slice(11, 16) : "";
  return date.replace(" ", "T") + (minutes === 0 ? "Z" : zone);
}
