import type { Project } from "../../config/project.ts";
import { addressOf, pathOfAddress, relativeUrl, splitUrl } from "../../source/addresses.ts";

/** The URLs in one output: which outputs they lead to, and how to write one that leads to another. */
export class Urls {
  readonly #root: URL;
  readonly #here: URL;

  /** `base` is the address in a page's `<base>`. */
  constructor(project: Project, path: string, base = "") {
    this.#root = new URL(project.base, project.url ?? "https://site.invalid");
    const own = this.#root.href + addressOf(path);
    this.#here = new URL(URL.canParse(base, own) ? base : "", own);
  }

  /** Nothing for a URL that leaves the site. */
  pathOf(url: string): string | undefined {
    if (url.startsWith("data:") || !URL.canParse(url, this.#here.href)) return undefined;
    const { host, pathname } = new URL(url, this.#here);
    const [path, root] = [pathOfAddress(pathname), pathOfAddress(this.#root.pathname)];
    return host === this.#root.host && path.startsWith(root) ? path.slice(root.length) : undefined;
  }

  /** The URL of an output, in the form of the one that it replaces. */
  to(path: string, like: string): string {
    const address = this.#root.pathname + addressOf(path);
    if (!splitUrl(like)) return this.#root.origin + address;
    if (like.startsWith("/")) return address;
    // A URL in a custom property starts from the stylesheet that uses it, so it must climb as far as it did.
    const [climb = ""] = /^(?:\.\.\/)*/.exec(like) ?? [];
    return climb + relativeUrl(address, new URL(`./${climb}`, this.#here).pathname);
  }
}
