import { addressOf, relativeUrl } from "../../../base/addresses.ts";
import type { Report } from "../report.ts";
import { type Item, isPublic } from "./blog.ts";
import { segmentsOf } from "./permalinks.ts";
import type { Place, Places } from "./places.ts";
import type { Survey } from "./survey.ts";
import { Terms } from "./terms.ts";
import { UPLOADS } from "./uploads.ts";

/** Host and path in one spelling. `i0.wp.com` serves other hosts' images. */
const keyOf = ({ host, pathname }: URL): string =>
  segmentsOf(`${host}${pathname}`)
    .join("/")
    .replace(/^(?:i\d\.wp\.com\/)?(?:www\.)?/, "");

/** Where uploads may start in a key that is in no known folder: in WordPress's own, or at its folders by month. */
const UPLOAD_FOLDERS = [/^.*?\/wp-content\/uploads\//, /^.*\/(?=\d{4}\/\d\d\/[^/]+$)/];
const RESIZED = /-\d+x\d+(?=\.\w+$)/;
/** What WordPress adds to the name of each copy that it makes of an image. */
const COPY = /(?:-(?:\d+x\d+|scaled|rotated|e\d{13}))+(?=\.\w+$)/;

const anchorOf = ({ hash }: URL): string => hash.replace(/^#comment-(?=\d+$)/, "$&wp-").replace(/^#more-\d+$/, "");

/** Leads the old site's URLs to the new one's pages and files. */
export class Links {
  /** New addresses, by `keyOf` or by an item's id. */
  readonly #addresses = new Map<string, string>();
  /** WordPress gives each attachment a page, and a link to that now leads to the file. Keyed in the same way. */
  readonly #files = new Map<string, string>();
  readonly #mediaFolders: string[];
  readonly #terms: Terms;

  constructor(
    private readonly survey: Survey,
    { places, postsAt }: Places,
    private readonly uploads: Set<string> | undefined,
    private readonly report: Report,
  ) {
    const { home, blog, entries, attachments } = survey;
    const lead = (old: string, address: string) =>
      this.#addresses.set([keyOf(home), ...segmentsOf(old)].join("/"), address);
    lead("", "");
    lead("feed", "feed.xml");
    if (postsAt) lead(postsAt, postsAt);
    // The page that stood for the list of posts has no place of its own.
    const list = entries.find((item) => isPublic(item) && !places.has(item.key));
    if (list && postsAt) this.#addresses.set(`?${list.id}`, postsAt);
    const published = [...places.values()].filter(({ item }) => isPublic(item));
    const olds = new Map(published.map(({ item, old }) => [item.id, old]));
    this.#terms = new Terms(blog, published, report);
    // WordPress sent the home page's own slug on to the root.
    const front = published.find(({ old }) => old === "");
    if (front) lead(addressOf(olds.get(front.item.parent) ?? "") + front.item.slug, front.address);
    // Of two with one address, the first kept it.
    for (const { item, old, address } of published.reverse()) {
      if (item.id) this.#addresses.set(`?${item.id}`, address);
      if (old !== undefined) lead(addressOf(old), address);
    }

    const folders = new Set([`${keyOf(home)}/${UPLOADS.output}/`]);
    for (const attachment of attachments.values()) {
      const url = this.#parse(this.fileOf(attachment));
      if (!url || !this.fileOf(attachment)) continue;
      const { id, link, parent, slug } = attachment;
      const page = this.#parse(link || `./${addressOf(olds.get(parent) ?? "")}${slug}`);
      if (page && slug && !page.search) this.#files.set(keyOf(page), url.href);
      this.#files.set(`?${id}`, url.href);
      const folder = /^.*?\/(?=(?:\d{4}\/\d\d\/)?[^/]+$)/.exec(keyOf(url))?.[0];
      if (folder && folder !== `${keyOf(home)}/`) folders.add(folder);
    }
    this.#mediaFolders = [...folders];
  }

  #parse = (url: string, base = this.survey.home) => (URL.canParse(url, base.href) ? new URL(url, base) : undefined);

  #parseAt = (url: string, { old = "" }: Place) => this.#parse(url, this.#parse(`./${addressOf(old)}`));

  /** An attachment's old URL. A database's `guid` is not always that. */
  fileOf({ file, meta: { _wp_attached_file: path } }: Item): string {
    const { blog, home } = this.survey;
    if (!path || blog.permalink === undefined || segmentsOf(file).join("/").endsWith(path)) return file;
    return `${(blog.installedAt || home.href).replace(/\/$/, "")}/${UPLOADS.output}/${addressOf(path)}`;
  }

  /** The folders that could be the uploads, for a file with this key. */
  #foldersOf(key: string): string[] {
    const known = this.#mediaFolders.filter((folder) => key.startsWith(folder));
    return [...known, ...UPLOAD_FOLDERS.flatMap((pattern) => pattern.exec(key)?.[0] ?? [])];
  }

  /** The same for every size of an image, from whichever host. */
  originalOf(written: string, place: Place): string {
    const url = this.#parseAt(written, place);
    const key = url ? keyOf(url) : written;
    return key.slice(this.#foldersOf(key)[0]?.length).replace(COPY, "");
  }

  /** The new address of a file, if the uploads have it. */
  #uploadAt(key: string): string | undefined {
    // Some backups leave out the smaller copies, which WordPress can make again.
    for (const name of [key, key.replace(RESIZED, "")]) {
      const folder = this.#foldersOf(name).find(({ length }) => this.uploads?.has(name.slice(length)));
      if (!folder) continue;
      if (folder !== `${keyOf(this.survey.home)}/${UPLOADS.output}/`) {
        this.report.add("media in these folders now come from --uploads", `${folder} → /${UPLOADS.output}/`);
      }
      return `${UPLOADS.output}/${name.slice(folder.length)}`;
    }
    return undefined;
  }

  /** Says why a URL is left as it is. `file` is the attachment that it stands for, or else the URL itself. */
  #reportUnchanged(written: string, file: URL, place: Place, isMedia: boolean): void {
    const { report, uploads } = this;
    const [home, key] = [keyOf(this.survey.home), keyOf(file)];
    const isOwnHost = key.split("/")[0] === home.split("/")[0];
    const [folder = ""] = this.#foldersOf(key);
    const isUpload = this.#mediaFolders.includes(folder) || (isOwnHost && folder.endsWith(`/${UPLOADS.output}/`));
    if (isUpload && uploads) {
      report.add("these files are not in --uploads, so their URLs are unchanged", key.slice(folder.length));
    } else if (isUpload) report.add("without --uploads, media still come from the old site", place.source);
    else if (`${key}/`.startsWith(`${home}/`)) report.add("posts link to these, which the new site lacks", written);
    else if (isMedia || folder.endsWith(`/${UPLOADS.output}/`)) {
      report.add("these media are outside the blog, and still come from there", written);
    }
  }

  /** The URL as the page at `place` should spell it. `isMedia` is for a file that the page shows or plays. */
  follow(written: string, place: Place, isMedia = false): string {
    const url = this.#parseAt(written, place);
    if (!url || !/^https?:$/.test(url.protocol)) return written;
    if (written.startsWith("#")) return /^#comment-\d+$/.test(written) ? anchorOf(url) : written;
    const [home, path] = [keyOf(this.survey.home), keyOf(url)];
    const isQuery = url.search !== "" && (path === home || path === `${home}/index.php`);
    // Any other query at the home page asks for a search or an archive.
    const key = isQuery ? `?${/[?&](?:p|page_id|attachment_id)=(\d+)/.exec(url.search)?.[1]}` : path;
    const attached = this.#files.get(key);
    const file = attached ? new URL(attached) : url;
    let address = this.#addresses.get(key) ?? this.#uploadAt(keyOf(file));
    if (!attached && isQuery) address ??= this.#terms.byQuery(url.searchParams);
    else if (!attached && path.startsWith(`${home}/`)) address ??= this.#terms.byPath(path.slice(home.length + 1));
    if (address !== undefined) return relativeUrl(addressOf(address), addressOf(place.address)) + anchorOf(url);
    this.#reportUnchanged(written, file, place, isMedia);
    return attached ?? written;
  }

  /** The same in full, since a comment is text, in which only a full URL is a link. */
  followInFull(written: string, place: Place, isMedia: boolean): string {
    const old = written.startsWith("#") ? written : (this.#parseAt(written, place)?.href ?? written);
    return this.#parse(this.follow(old, place, isMedia), this.#parse(`./${addressOf(place.address)}`))?.href ?? written;
  }
}
