import { hash } from "node:crypto";

/** The hashes that a text gives for Subresource Integrity, without their padding. */
export const integrityIn = (text: string): string[] =>
  text.includes("integrity") ? (text.match(/\bsha(?:256|384|512)-[\w+/-]{43,86}/g) ?? []) : [];

/** Whether one of those hashes is that of these bytes. */
export const hasIntegrity = (bytes: Buffer, hashes: ReadonlySet<string>): boolean =>
  ["sha256", "sha384", "sha512"].some((name) =>
    hashes.has(`${name}-${hash(name, bytes, "base64").replace(/=+$/, "")}`),
  );
