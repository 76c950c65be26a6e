import { addressOf } from "../../base/addresses.ts";
import { type SiteUrls, siteUrlsOf } from "../../base/site-urls.ts";
import type { Project } from "../../config/project.ts";

/** `SiteUrls` for the URLs in one output. `base` is the `href` of a page's `<base>`. */
export class Urls {
  readonly #urls: SiteUrls;
  readonly #from: string;

  constructor(
    project: Project,
    path: string,
    private readonly base = "",
  ) {
    this.#urls = siteUrlsOf(project);
    this.#from = addressOf(path);
  }

  /** Nothing for a URL that leaves the site. */
  pathOf(url: string): string | undefined {
    return this.#urls.pathOf(url, this.#from, this.base);
  }

  /** The URL of an output, in the form of the one that it replaces. */
  to(path: string, like: string): string {
    return this.#urls.urlTo(addressOf(path), this.#from, this.base, like);
  }
}
