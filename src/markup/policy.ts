import { createHash } from "node:crypto";
import { attributeValue, scanTags } from "./tags.ts";

/** All that a Content Security Policy can name by its hash, in order. */
function* inlineCode(html: string): Generator<string> {
  for (const { name, closing, attributes, end, rawEnd } of scanTags(html)) {
    if (!closing && (name === "style" || name === "script")) yield html.slice(end, rawEnd);
    for (const attribute of attributes) if (attribute.name === "style") yield attributeValue(attribute);
  }
}

/** `after` is `before` with other URLs. Where its policy names code that has thereby changed, it gets the new hash. */
export function withUpdatedHashes(before: string, after: string): string {
  if (!/content-security-policy/i.test(after)) return after;
  const now = [...inlineCode(after)];
  const changes = [...inlineCode(before)].map((code, index) => [code, now[index] ?? code] as const);
  return after.replace(/\b(sha(?:256|384|512))-([-\w+/]+=*)/gi, (whole, algorithm: string, named: string) => {
    const hashOf = (code: string) => createHash(algorithm).update(code).digest();
    const change = changes.find(([old, code]) => old !== code && hashOf(old).equals(Buffer.from(named, "base64")));
    return change ? `${algorithm}-${hashOf(change[1]).toString("base64")}` : whole;
  });
}
