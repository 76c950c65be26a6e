import { addressOf, pathOfAddress, relativeUrl, resolveAddress, splitUrl } from "./addresses.ts";
import { perOwner } from "./memo.ts";

/** Where a URL leads on the site's host. */
export interface Destination {
  /** The address from the host's root, with no slash in front, and encoded as it was written. It may climb. */
  address: string;
  /** The address, decoded and in the composed Unicode form. */
  path: string;
  /** The query without its `?`. */
  query: string;
  /** The fragment without its `#`, and without the text that it asks a browser to highlight. */
  fragment: string;
}

/** `SiteUrls` for the URLs that one output holds. Paths start from the output folder. */
export interface OutputUrls {
  /** Nothing for a URL that leaves the site. */
  pathOf(url: string): string | undefined;
  /** The URL of an output, in the form of the one that it replaces. */
  urlTo(path: string, like: string): string;
  /** A URL in full, if it leads to another host. */
  remoteOf(url: string): string | undefined;
}

const INDEXES = ["index.html", "index.htm", "index.xhtml", "index.php"];

/** The file that a server gives for a path from the site's root. `has` tells which files there are. */
export function fileAt(path: string, has: (file: string) => unknown): string | undefined {
  const isFolder = path === "" || path.endsWith("/");
  const indexes = INDEXES.map((name) => (isFolder ? path + name : `${path}/${name}`));
  return (isFolder ? indexes : [path, `${path}.html`, `${path}.htm`, ...indexes]).find((file) => has(file));
}

/**
 * Which of the site's addresses a URL leads to, and the reverse. Throughout, `from` is the address of the output that
 * holds the URL, and `base` is the `href` of that output's `<base>`.
 */
export class SiteUrls {
  /** The site's folder on its host, as a path: empty, or with a slash at its end. */
  readonly folder: string;
  /** The scheme and host, or empty if the config has no `url`. */
  readonly origin: string;
  /** The full URL of the site's root, if the config has a `url`. */
  readonly rootUrl?: string;
  readonly #root: string;
  readonly #url?: URL;

  constructor({ url, base }: { url?: string; base: string }) {
    this.#root = base.slice(1);
    this.#url = url ? new URL(url) : undefined;
    this.origin = this.#url?.origin ?? "";
    this.rootUrl = this.#url && new URL(base, this.#url).href;
    this.folder = pathOfAddress(this.#root);
  }

  /** The address that a browser asks for. Nothing if the URL leaves the site. */
  resolve(url: string, from: string, base = ""): string | undefined {
    const address = this.onHost(url, this.#start(from, base))?.address.replace(/^(?:\.\.\/)+/, "");
    if (address === undefined || !`${pathOfAddress(address)}/`.startsWith(this.folder)) return undefined;
    const depth = this.#root.split("/").length - 1;
    return address.split("/").slice(depth).join("/");
  }

  /** What `resolve` gives, as a path from the output folder. */
  pathOf(url: string, from: string, base = ""): string | undefined {
    const address = this.resolve(url, from, base);
    return address && pathOfAddress(address);
  }

  /** The URL of an address: in full, from the root or relative, as `like` is. */
  urlTo(address: string, from: string, base = "", like = ""): string {
    const [to, start] = [this.#root + address, this.#start(from, base)];
    if (start === undefined || !splitUrl(like)) return `${this.origin}/${to}`;
    if (like.startsWith("/")) return `/${to}`;
    // A URL in a custom property starts from the stylesheet that uses it, so it must climb as far as it did.
    const [climb = ""] = /^(?:\.\.\/)*/.exec(like) ?? [];
    return climb + relativeUrl(to, (resolveAddress(climb, start, "/") as string).replace(/^(?:\.\.\/)+/, ""));
  }

  inOutput(output: string, base = ""): OutputUrls {
    const from = addressOf(output);
    return {
      pathOf: (url) => this.pathOf(url, from, base),
      urlTo: (path, like) => this.urlTo(addressOf(path), from, base, like),
      remoteOf: (url) => this.#remoteOf(url, base),
    };
  }

  /** The full URL of an output or a folder. The config must have a `url`. */
  fullUrlOf(path: string): string {
    return this.rootUrl + addressOf(path);
  }

  /** A URL in full, as a browser reads it on the page whose full URL is `page`. One that it cannot read stays as it is. */
  inFull(url: string, page = this.rootUrl): string {
    return URL.parse(url, page)?.href ?? url;
  }

  /** An output's address from the host's root. */
  hostAddressOf(output: string): string {
    return this.#root + addressOf(output);
  }

  /** Where a URL leads from an address on the host. With no such address, as under a foreign `<base>`, only full URLs lead anywhere. */
  onHost(written: string, start: string | undefined): Destination | undefined {
    // Browsers skip line breaks and tabs, and take a backslash for a slash.
    const url = written.replace(/[\t\n\r]/g, "").replace(/^[^?#]*\\/, (path) => path.replaceAll("\\", "/"));
    const [path, suffix] = splitUrl(url) ?? [];
    if (path === undefined) return this.#destinationOfFull(url);
    if (start === undefined) return undefined;
    const plain = path.replace(/%2e/gi, ".");
    const address = plain.startsWith("/") ? resolveAddress(`.${plain}`, "", "/") : resolveAddress(plain, start, "/");
    return destinationAt(address as string, suffix as string);
  }

  /** The path from the output folder, unless it lies outside the site. */
  pathInSite(destination: Destination | undefined): string | undefined {
    const isInSite = destination && `${destination.path}/`.startsWith(this.folder);
    return isInSite ? destination.path.slice(this.folder.length) : undefined;
  }

  #remoteOf(url: string, base: string): string | undefined {
    const own = this.#url ?? new URL("https://site.invalid");
    const start = URL.parse(base, own.href) ?? own;
    const target = URL.parse(url, start.href);
    return target && target.host !== own.host ? target.href : undefined;
  }

  /** The address on the host that an output's relative URLs start from. */
  #start(from: string, base: string): string | undefined {
    return base ? this.onHost(base, this.#root + from)?.address : this.#root + from;
  }

  #destinationOfFull(written: string): Destination | undefined {
    // Parsing is slow, and most full URLs plainly name another host.
    const plainHost = /^https?:\/\/([a-z][-.a-z\d]*)(?:\/|$)/.exec(written)?.[1];
    if (plainHost && plainHost !== this.#url?.hostname) return undefined;
    if (!this.#url || written.startsWith("data:") || !URL.canParse(written, this.#url.href)) return undefined;
    const { protocol, host, pathname, search, hash } = new URL(written, this.#url);
    if (host !== this.#url.host || !/^https?:$/.test(protocol)) return undefined;
    const destination = destinationAt(pathname.slice(1), search + hash);
    return this.pathInSite(destination) === undefined ? undefined : destination;
  }
}

/** A project's `SiteUrls`, made once, as making one parses the site's URL. */
export const siteUrlsOf = perOwner((project: { url?: string; base: string }) => new SiteUrls(project));

function destinationAt(address: string, suffix: string): Destination {
  const fragment = /#(.*?)(?::~:|$)/s.exec(suffix)?.[1] ?? "";
  return { address, path: pathOfAddress(address), query: /^\?([^#]*)/.exec(suffix)?.[1] ?? "", fragment };
}
