import { hash } from "node:crypto";
import { remember } from "../base/memo.ts";
import { attributeValue, scanTags, type Tag, valueOfAttribute } from "./tags.ts";

// All that webby knows of Content Security Policies.

const HASH = /\b(sha(?:256|384|512))-([-\w+/]+=*)/gi;

/** Whether a `<meta>` with this `http-equiv` holds a policy. */
export const isPolicyHeader = (name = ""): boolean => /^content-security-policy/i.test(name);

export const isPolicyTag = (tag: Tag): boolean =>
  tag.name === "meta" && isPolicyHeader(valueOfAttribute(tag, "http-equiv"));

/** The policies in a file of headers, such as `_headers` or `.htaccess`. */
export const policiesInHeaders = (text: string): string[] =>
  Array.from(text.matchAll(/^[^#\n]*content-security-policy["']?[:\s]+"?([^"\n]*)/gim), (match) => match[1] as string);

/** Each directive as its name and its sources. */
export const directivesOf = (policy: string): string[][] => policy.split(";").map((each) => each.trim().split(/\s+/));

/** The first of these directives that a policy has. */
export const findDirective = (directives: string[][], ...names: string[]): string[] | undefined =>
  names.map((name) => directives.find(([first]) => first?.toLowerCase() === name)).find(Boolean);

/** The hashes in a policy, as they are written. */
export const hashesIn = (policy: string): string[] => policy.match(HASH) ?? [];

/** Whether one of these hashes is that of the code. */
export function isNamedBy(hashes: readonly string[], code: string): boolean {
  const digests = new Map<string, Buffer>();
  return hashes.some((each) => {
    const algorithm = each.slice(0, "sha256".length);
    const digest = remember(digests, algorithm, () => hash(algorithm, code, "buffer"));
    return digest.equals(Buffer.from(each.slice(algorithm.length + 1), "base64"));
  });
}

/** Whether a policy makes browsers ignore `style` attributes. */
export function forbidsStyleAttributes(policy: string): boolean {
  const sources = findDirective(directivesOf(policy.toLowerCase()), "style-src-attr", "style-src", "default-src");
  if (!sources) return false;
  // A nonce or a hash switches 'unsafe-inline' off.
  return !sources.includes("'unsafe-inline'") || sources.some((source) => /^'(?:nonce|sha\d+)-/.test(source));
}

/** All that a Content Security Policy can name by its hash, in order. */
function* inlineCode(html: string): Generator<string> {
  for (const { name, closing, attributes, end, rawEnd } of scanTags(html)) {
    if (!closing && (name === "style" || name === "script")) yield html.slice(end, rawEnd);
    for (const attribute of attributes) if (attribute.name === "style") yield attributeValue(attribute);
  }
}

export const mayHavePolicy = (html: string): boolean => /content-security-policy/i.test(html);

/** `after` is `before` with other URLs. Where its policy names code that has thereby changed, it gets the new hash. */
export function withUpdatedHashes(before: string, after: string): string {
  if (!mayHavePolicy(after)) return after;
  const now = [...inlineCode(after)];
  const changes = [...inlineCode(before)].map((code, index) => [code, now[index] ?? code] as const);
  return after.replace(HASH, (whole, algorithm: string) => {
    const change = changes.find(([old, code]) => old !== code && isNamedBy([whole], old));
    return change ? `${algorithm}-${hash(algorithm, change[1], "base64")}` : whole;
  });
}
