import type { Host } from "./destination.ts";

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

/** Tells whether a `_redirects` file answers for a path from the host's root. A final slash makes no difference. */
export function readRedirects(text: string, host: Host): (path: string) => boolean {
  const exact = new Set<string>();
  const patterns: string[][] = [];
  for (const line of text.split("\n")) {
    const [from = "", ...rest] = line.trim().split(/\s+/);
    // A rule that shows an error page mends no link.
    if (from.startsWith("#") || rest.length === 0 || rest.some((word) => /^[45]\d\d!?$/.test(word))) continue;
    const path = host.resolve(from, "")?.path;
    if (path === undefined) continue;
    if (/\*|(?:^|\/):/.test(path)) patterns.push(segmentsOf(path));
    else exact.add(segmentsOf(path).join("/"));
  }
  return (path) => {
    const segments = segmentsOf(path);
    return exact.has(segments.join("/")) || patterns.some((rule) => matches(rule, segments));
  };
}
