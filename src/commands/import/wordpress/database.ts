import { connect, isIP } from "node:net";
import { type Connection, type ConnectionOptions, createConnection } from "mysql2/promise";
import { percentDecoded } from "../../../base/addresses.ts";
import { fail, reasonOf } from "../../../base/diagnostic.ts";
import { type Blog, type Item, META_KEYS, type Origin, type Remark } from "./blog.ts";

type Row<Key extends string> = Record<Key, string>;

const BATCH = 100;
const SHAPE =
  /^(?:mysql|mariadb):\/\/(?:(?<user>[^:]*)(?::(?<password>.*))?@)?(?<host>[\w.-]+|\[[\da-f:]+\])(?::(?<port>\d{1,5}))?\/(?<database>[^/?@]+)(?:\?(?<query>[^@]*))?$/is;

/** Not by `URL`, which takes a `/` or `#` in a password for its end, and so would put the rest in messages. */
function optionsOf(url: string): ConnectionOptions {
  const { user = "", password, host, port = "3306", database = "", query } = SHAPE.exec(url)?.groups ?? {};
  const extras = new URLSearchParams(query);
  const isKnown = [...extras].every(([key, value]) => key === "socket" || (key === "ssl" && value === "true"));
  if (!host || !isKnown || Number(port) > 65535) {
    const hint = "write mysql://USER:PASSWORD@HOST:PORT/DATABASE, which may end in ?socket=PATH or ?ssl=true";
    throw fail("the source is neither a file nor a database's URL", hint, 2);
  }
  return {
    host: host.replace(/^\[|\]$/g, ""),
    port: Number(port),
    socketPath: extras.get("socket") ?? undefined,
    ssl: extras.has("ssl") ? { verifyIdentity: true } : undefined,
    user: percentDecoded(user),
    password: password === undefined ? process.env.MYSQL_PWD : percentDecoded(password),
    database: percentDecoded(database),
    charset: "utf8mb4",
    flags: ["-LOCAL_FILES"],
    typeCast: (field) => field.string("utf8") ?? "",
  };
}

class Database implements Origin {
  constructor(
    private readonly connection: Connection,
    private readonly prefix: string,
  ) {}

  /** `{name}` is a table. Every value comes as text. */
  async query<Key extends string>(sql: string, ...values: unknown[]): Promise<Row<Key>[]> {
    try {
      const [rows] = await this.connection.query(sql.replace(/\{(\w+)\}/g, `\`${this.prefix}$1\``), values);
      return rows as Row<Key>[];
    } catch (error) {
      const isMissing = (error as { code?: string }).code === "ER_NO_SUCH_TABLE";
      const hint = isMissing ? "give --prefix the $table_prefix of wp-config.php" : undefined;
      throw fail(`cannot read the database: ${reasonOf(error)}`, hint);
    }
  }

  async #blog(): Promise<Blog> {
    const names = `blogname blogdescription home siteurl WPLANG permalink_structure tag_base category_base
      show_on_front page_on_front page_for_posts`;
    const rows = await this.query<"name" | "value">(
      "SELECT option_name name, option_value value FROM {options} WHERE option_name IN (?)",
      names.split(/\s+/),
    );
    const options = Object.fromEntries(rows.map(({ name, value }) => [name, value]));
    const categories = await this.query<"id" | "slug" | "parent">(
      `SELECT t.term_id id, t.slug, p.slug parent FROM {term_taxonomy} x JOIN {terms} t ON t.term_id = x.term_id
       LEFT JOIN {terms} p ON p.term_id = x.parent WHERE x.taxonomy = 'category'`,
    );
    return {
      title: options.blogname ?? "",
      description: options.blogdescription ?? "",
      language: options.WPLANG ?? "",
      home: options.home ?? "",
      authors: new Map(),
      categories: new Map(categories.map(({ id, slug, parent }) => [slug, { id: Number(id), parent }])),
      permalink: options.permalink_structure ?? "",
      installedAt: options.siteurl,
      bases: { tags: options.tag_base ?? "", categories: options.category_base ?? "" },
      ...(options.show_on_front === "page" && { frontPage: options.page_on_front, postsPage: options.page_for_posts }),
    };
  }

  /** The sites of a network, such as `wp_2_`, share the network's users. */
  async #users(): Promise<Row<"id" | "slug" | "name">[]> {
    const own = await this.query("SHOW TABLES LIKE ?", `${this.prefix.replaceAll("_", "\\_")}users`);
    const prefix = own.length > 0 ? this.prefix : this.prefix.replace(/\d+_$/, "");
    return this.query(
      `SELECT ID id, user_nicename slug, display_name name FROM \`${prefix}users\`
       WHERE ID IN (SELECT post_author FROM {posts})`,
    );
  }

  async #itemsAfter(key: number): Promise<Item[]> {
    type Plain = "id" | "type" | "status" | "title" | "slug" | "parent" | "author" | "date" | "utc" | "content";
    const rows = await this.query<Plain | "excerpt" | "file" | "locked" | "closed" | "place">(
      `SELECT ID id, post_type type, post_status status, post_title title, post_name slug, post_parent parent,
       post_author author, post_date date, post_date_gmt utc, post_content content, post_excerpt excerpt, guid file,
       LENGTH(post_password) locked, comment_status closed, menu_order place
       FROM {posts} WHERE ID > ? AND post_type <> 'revision' ORDER BY ID LIMIT ${BATCH}`,
      key,
    );
    if (rows.length === 0) return [];
    const items = new Map<string, Item>();
    for (const { locked, closed, place, ...row } of rows) {
      const flags = { hasPassword: Number(locked) > 0, isClosed: closed === "closed", order: Number(place) };
      items.set(row.id, { ...row, ...flags, key: Number(row.id), link: "", meta: {}, terms: [], comments: [] });
    }
    const ids = [...items.keys()].map(Number);
    const terms = await this.query<"post" | "taxonomy" | "name" | "slug">(
      `SELECT r.object_id post, x.taxonomy, t.name, t.slug FROM {term_relationships} r
       JOIN {term_taxonomy} x ON x.term_taxonomy_id = r.term_taxonomy_id JOIN {terms} t ON t.term_id = x.term_id
       WHERE r.object_id IN (?) AND x.taxonomy IN ('category', 'post_tag') ORDER BY t.name`,
      ids,
    );
    for (const { post, taxonomy, ...term } of terms) {
      items.get(post)?.terms.push({ kind: taxonomy === "category" ? "categories" : "tags", ...term });
    }
    const meta = await this.query<"post" | "name" | "value">(
      "SELECT post_id post, meta_key name, meta_value value FROM {postmeta} WHERE post_id IN (?) AND meta_key IN (?)",
      ids,
      META_KEYS,
    );
    for (const { post, name, value } of meta) Object.assign(items.get(post)?.meta ?? {}, { [name]: value });
    const comments = await this.query<"post" | keyof Remark>(
      `SELECT comment_post_ID post, comment_ID id, comment_parent parent, comment_approved approved, comment_type type,
       comment_author name, comment_author_url website, comment_date date, comment_date_gmt utc, comment_content content
       FROM {comments} WHERE comment_post_ID IN (?) AND comment_approved IN ('0', '1') ORDER BY comment_ID`,
      ids,
    );
    for (const { post, ...comment } of comments) items.get(post)?.comments.push(comment);
    return [...items.values()];
  }

  async read(visit: (item: Item) => void): Promise<Blog> {
    const blog = await this.#blog();
    const users = await this.#users();
    const slugs = new Map(users.map(({ id, slug }) => [id, slug]));
    for (let items = await this.#itemsAfter(0); items.length > 0; ) {
      for (const item of items) visit({ ...item, author: slugs.get(item.author) ?? "" });
      items = await this.#itemsAfter((items.at(-1) as Item).key);
    }
    return { ...blog, authors: new Map(users.map(({ slug, name }) => [slug, name])) };
  }

  close(): void {
    this.connection.destroy();
  }
}

/**
 * mysql2 gives TLS no name for an IP address, and Node then checks the certificate against the socket's `_host`, or
 * else "localhost". A check of our own would come after the password was sent.
 */
function socketFor({ host = "", port = 0, socketPath }: ConnectionOptions) {
  return Object.assign(connect(socketPath ? { path: socketPath } : { host, port, noDelay: true }), { _host: host });
}

/** All is read in one read-only transaction, so a blog that is still running gives one consistent state. */
export async function openDatabase(url: string, prefix = "wp_"): Promise<Origin> {
  if (!/^\w*$/.test(prefix)) throw fail("--prefix may hold only letters, digits and _", undefined, 2);
  const options = optionsOf(url);
  if (options.ssl && isIP(options.host ?? "")) options.stream = () => socketFor(options);
  const connection = await createConnection(options).catch((error) => {
    const place = options.socketPath ?? `${options.host}:${options.port}`;
    throw fail(`cannot connect to the database at ${place}: ${reasonOf(error) || error.code}`);
  });
  // The next query fails too, and reports it.
  connection.on("error", () => {});
  const database = new Database(connection, prefix);
  await database.query("START TRANSACTION READ ONLY").catch((error) => {
    database.close();
    throw error;
  });
  return database;
}
