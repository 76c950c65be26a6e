import { fingerprint } from "../base/hash.ts";

export const slug = (text: string): string =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/(?<=[a-z])\p{M}+|['’]/gu, "")
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .normalize();

/** Also puts ASCII for letters that have no accent to drop, such as `ß` and `ł`, and for other scripts. */
export async function asciiSlug(text: string): Promise<string> {
  const words = slug(text);
  return /^[a-z\d-]*$/.test(words) ? words : slug((await import("any-ascii")).default(words));
}

/** File systems allow 255 bytes, and a letter takes up to four. */
const LONGEST = 60;

/**
 * A slug that is safe as a file's name. Texts share one only if they differ in case or in what parts their words.
 * It depends on no other text, so adding the tag `C++` never moves the page of `C`.
 */
export function urlName(text: string): string {
  const parts = text
    .trim()
    .toLowerCase()
    .normalize()
    .split(/[\s_.,:/&-]+/);
  const words = parts.map((part) => part.replace(/['’]/g, ""));
  const name = words.join("-");
  if (name.length <= LONGEST && words.every((word) => /^[\p{L}\p{N}][\p{L}\p{N}\p{M}]*$/u.test(word))) return name;
  const start = [...slug(name).replace(/^\p{M}+-?/u, "")].slice(0, LONGEST - 11).join("");
  const hash = fingerprint(name);
  return start ? `${start}-${hash}` : hash;
}
