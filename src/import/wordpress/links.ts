import { plainText } from "../../markup/text.ts";
import { addressOf, relativeUrl } from "../../source/addresses.ts";
import { type Item, isPublic } from "./blog.ts";
import { categoryPath, segmentsOf, urlName } from "./permalinks.ts";
import type { Place, Places } from "./places.ts";
import type { Report } from "./report.ts";
import type { Survey } from "./survey.ts";
import { UPLOADS } from "./uploads.ts";

/** Host and path in one spelling. `i0.wp.com` serves other hosts' images. */
const keyOf = ({ host, pathname }: URL): string =>
  segmentsOf(`${host}${pathname}`)
    .join("/")
    .replace(/^(?:i\d\.wp\.com\/)?(?:www\.)?/, "");

/** Leads the old site's URLs to the new one's pages and files. */
export class Links {
  /** New addresses, by `keyOf` or by an item's id. */
  readonly #addresses = new Map<string, string>();
  /** WordPress gives each attachment a page, and a link to that now leads to the file. Keyed in the same way. */
  readonly #files = new Map<string, string>();
  readonly #mediaFolders: string[];

  constructor(
    private readonly survey: Survey,
    { places, postsAt }: Places,
    private readonly uploads: Set<string> | undefined,
    private readonly report: Report,
  ) {
    const { home, blog, attachments } = survey;
    const lead = (old: string, address: string) =>
      this.#addresses.set([keyOf(home), ...segmentsOf(old)].join("/"), address);
    lead("", "");
    lead("feed", "feed.xml");
    if (postsAt) lead(postsAt, postsAt);
    const published = [...places.values()].filter(({ item }) => isPublic(item));
    for (const { kind, name, slug } of published.flatMap(({ item }) => (item.type === "post" ? item.terms : []))) {
      const old = kind === "tags" ? `tag/${slug}` : `category/${categoryPath(slug, blog)}`;
      if (slug && plainText(name)) lead(old, `${kind}/${urlName(plainText(name))}/`);
    }
    // Of two with one address, the first kept it.
    for (const { item, old, address } of published.reverse()) {
      if (item.id) this.#addresses.set(`?${item.id}`, address);
      if (old !== undefined) lead(addressOf(old), address);
    }

    const olds = new Map(published.map(({ item, old }) => [item.id, old]));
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

  /** An attachment's old URL. A database's `guid` is not always that. */
  fileOf({ file, meta: { _wp_attached_file: path } }: Item): string {
    const isStale = path && !segmentsOf(file).join("/").endsWith(path);
    return isStale && this.survey.blog.permalink !== undefined
      ? `${this.survey.home}${UPLOADS.output}/${addressOf(path)}`
      : file;
  }

  /** Where the URL's file may be in the uploads. None if it is not a file of the blog. */
  #uploadPaths(url: URL): string[] {
    const key = keyOf(url);
    const paths = this.#mediaFolders.flatMap((folder) => (key.startsWith(folder) ? key.slice(folder.length) : []));
    // Some backups leave out the smaller copies, which WordPress can make again.
    return [...paths, ...paths.map((path) => path.replace(/-\d+x\d+(?=\.\w+$)/, ""))];
  }

  /** The URL as the page at `place` should spell it. */
  follow(written: string, place: Place): string {
    const url = this.#parse(written, this.#parse(`./${addressOf(place.old ?? "")}`));
    if (!url || written.startsWith("#") || !/^https?:$/.test(url.protocol)) return written;
    const [home, path] = [keyOf(this.survey.home), keyOf(url)];
    const isHome = path === home || path === `${home}/index.php`;
    // Any other query at the home page asks for a search or an archive.
    const key = isHome && url.search ? `?${/[?&](?:p|page_id|attachment_id)=(\d+)/.exec(url.search)?.[1]}` : path;
    const file = this.#files.get(key);
    const paths = this.#uploadPaths(file ? new URL(file) : url);
    const upload = paths.find((each) => this.uploads?.has(each));
    const address = this.#addresses.get(key) ?? (upload && `${UPLOADS.output}/${upload}`);
    if (address !== undefined) {
      const anchor = url.hash.replace(/^#comment-(?=\d+$)/, "$&wp-").replace(/^#more-\d+$/, "");
      return relativeUrl(addressOf(address), addressOf(place.address)) + anchor;
    }
    const { report, uploads } = this;
    if (paths[0] && uploads) report.add("these files are not in --uploads, so their URLs are unchanged", paths[0]);
    else if (paths[0]) report.add("without --uploads, media still come from the old site", place.source);
    else if (`${path}/`.startsWith(`${home}/`)) report.add("posts link to these, which the new site lacks", written);
    return file ?? written;
  }
}
