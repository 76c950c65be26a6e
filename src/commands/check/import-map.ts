import { isTable } from "../../base/data/data.ts";
import { remember } from "../../base/memo.ts";
import { quietly } from "../../base/quietly.ts";
import type { SiteUrls } from "../../base/site-urls.ts";
import { specifierAt } from "../../markup/references/js.ts";

const entriesOf = (value: unknown) => (isTable(value) ? Object.entries(value) : []);

/** A key matches itself, and one that ends in a slash also all that starts with it. The longest comes first. */
const matching = (keys: Iterable<string>, text: string): string[] =>
  [...keys]
    .filter((key) => key === text || (key.endsWith("/") && text.startsWith(key)))
    .sort((a, b) => b.length - a.length);

/** A page's import maps, merged. */
export class ImportMap {
  readonly #imports = new Map<string, string>();
  readonly #scopes = new Map<string, Map<string, string>>();

  /** The page's relative URLs start from `base`. */
  constructor(
    private readonly urls: SiteUrls,
    private readonly base: string,
  ) {}

  /** A browser passes over a map that is not JSON, and keeps the first rule for each specifier. */
  add(json: string): void {
    const map: { imports?: unknown; scopes?: unknown } = quietly(() => JSON.parse(json)) ?? {};
    this.#addRules(map.imports, this.#imports);
    for (const [scope, rules] of entriesOf(map.scopes)) {
      const known = remember(this.#scopes, this.#absolute(scope, this.base), () => new Map<string, string>());
      this.#addRules(rules, known);
    }
  }

  /** The URL, from the page, that a specifier has in the script at that address. Nothing if no rule covers it. */
  resolve(specifier: string, address: string): string | undefined {
    const wanted = this.#keyOf(specifier, address);
    const prefixes = matching(this.#scopes.keys(), this.#absolute(`/${address}`, ""));
    const scopes = prefixes.flatMap((prefix) => this.#scopes.get(prefix) ?? []);
    for (const rules of [...scopes, this.#imports]) {
      const [key] = matching(rules.keys(), wanted);
      if (key !== undefined) return rules.get(key) + wanted.slice(key.length);
    }
    return undefined;
  }

  /** Whether a rule gives this very URL. */
  names(url: string): boolean {
    return [this.#imports, ...this.#scopes.values()].some((rules) => [...rules.values()].includes(url));
  }

  #addRules(rules: unknown, known: Map<string, string>): void {
    for (const [key, url] of entriesOf(rules)) {
      // Browsers drop a rule whose value is bare, or that maps a folder to a file.
      const isValid = typeof url === "string" && specifierAt(url, 0).kind !== "package";
      if (isValid && (url.endsWith("/") || !key.endsWith("/"))) remember(known, this.#keyOf(key, this.base), () => url);
    }
  }

  #keyOf(specifier: string, from: string): string {
    return specifierAt(specifier, 0).kind === "package" ? specifier : this.#absolute(specifier, from);
  }

  #absolute(url: string, from: string): string {
    const destination = this.urls.onHost(url, from);
    return destination ? `/${destination.path}` : url;
  }
}
