import type { Destination, SiteUrls } from "../../base/site-urls.ts";

/** A line of `_redirects` that holds for every visitor. */
interface Redirect {
  from: string[];
  /** The parameters that a URL's query must have, each with a value or a `:name` for any. */
  query: [key: string, value: string][];
  to: string;
  status: number;
}

const segmentsOf = (path: string): string[] => path.split("/").filter(Boolean);

/** `:name` stands for one segment, and a final `*` for all the rest. */
function matches(rule: readonly string[], path: readonly string[]): boolean {
  for (const [index, wanted] of rule.entries()) {
    const segment = path[index];
    if (wanted.endsWith("*")) return (segment ?? "").startsWith(wanted.slice(0, -1));
    if (segment === undefined || (segment !== wanted && !wanted.startsWith(":"))) return false;
  }
  return rule.length === path.length;
}

export const isPattern = ({ from }: Redirect): boolean => from.some((segment) => /^:|\*$/.test(segment));

/** A line is the source, any parameters of its query, the target, a status, and any conditions. */
function readRule(line: string, urls: SiteUrls): Redirect | undefined {
  const [source = "", ...words] = line
    .replace(/(?:^|\s)#.*/s, "")
    .trim()
    .split(/\s+/);
  const at = words.findIndex((word) => !/^[^/:?=]+=/.test(word));
  const [to, ...rest] = at < 0 ? [] : words.slice(at);
  const from = urls.onHost(source, "");
  // A rule from `http://` to `https://` is not met by the site's own links.
  const isOtherScheme = /^https?:/i.test(source) && !source.toLowerCase().startsWith(urls.origin);
  const hasConditions = rest.some((word) => /^(?!signed=)[^=]+=/i.test(word));
  if (!from || to === undefined || isOtherScheme || hasConditions) return undefined;
  const query = [...new URLSearchParams([from.query, ...words.slice(0, at)].join("&"))];
  return { from: segmentsOf(from.path), query, to, status: Number.parseInt(rest[0] ?? "", 10) || 301 };
}

/** Gives the first rule of a `_redirects` file that answers a request. A final slash makes no difference. */
export function readRedirects(text: string, urls: SiteUrls): (request: Destination) => Redirect | undefined {
  const rules = text.split("\n").flatMap((line) => readRule(line, urls) ?? []);
  return ({ path, query }) => {
    const [segments, given] = [segmentsOf(path), new URLSearchParams(query)];
    const isGiven = ([key, value]: [string, string]) =>
      value.startsWith(":") ? given.has(key) : given.get(key) === value;
    return rules.find((rule) => matches(rule.from, segments) && rule.query.every(isGiven));
  };
}
