import type { Project } from "../config/project.ts";
import { addressOf, pathOfAddress, resolveAddress, splitUrl } from "../source/addresses.ts";

/** Where a URL leads on the site's host. */
export interface Destination {
  /** From the host's root, with no slash in front, and encoded as it was written. It may climb. */
  address: string;
  /** The same, decoded and in the composed Unicode form. */
  path: string;
  /** Without its `#`, and without the text that it asks a browser to highlight. */
  fragment: string;
}

/** The site's place on its host. */
export class Host {
  /** The site's folder there, as a path: empty, or with a slash at its end. */
  readonly folder: string;
  readonly #base: string;
  readonly #url?: URL;

  constructor({ url, base }: Pick<Project, "url" | "base">) {
    this.#base = base.slice(1);
    this.#url = url ? new URL(url) : undefined;
    this.folder = pathOfAddress(this.#base);
  }

  addressOf(output: string): string {
    return this.#base + addressOf(output);
  }

  /** The path from the output folder, unless it lies outside the site. */
  pathInSite({ path }: Destination): string | undefined {
    return `${path}/`.startsWith(this.folder) ? path.slice(this.folder.length) : undefined;
  }

  /** Nothing if the URL belongs to another site. With no `from`, as under a foreign `<base>`, relative ones all do. */
  resolve(written: string, from: string | undefined): Destination | undefined {
    // Browsers skip line breaks and tabs, and take a backslash for a slash.
    const url = written.replace(/[\t\n\r]/g, "").replace(/^[^?#]*\\/, (path) => path.replaceAll("\\", "/"));
    const [path, suffix] = splitUrl(url) ?? [];
    if (path === undefined) return this.#resolveAbsolute(url);
    if (from === undefined) return undefined;
    const plain = path.replace(/%2e/gi, ".");
    const address = plain.startsWith("/") ? resolveAddress(`.${plain}`, "", "/") : resolveAddress(plain, from, "/");
    return destinationAt(address as string, suffix as string);
  }

  #resolveAbsolute(written: string): Destination | undefined {
    if (!this.#url || !URL.canParse(written, this.#url.href)) return undefined;
    const { protocol, host, pathname, hash } = new URL(written, this.#url);
    if (host !== this.#url.host || !/^https?:$/.test(protocol)) return undefined;
    const destination = destinationAt(pathname.slice(1), hash);
    return this.pathInSite(destination) === undefined ? undefined : destination;
  }
}

function destinationAt(address: string, suffix: string): Destination {
  const fragment = /#(.*?)(?::~:|$)/s.exec(suffix)?.[1] ?? "";
  return { address, path: pathOfAddress(address), fragment };
}

export const percentDecoded = (text: string): string => pathOfAddress(text, false);
