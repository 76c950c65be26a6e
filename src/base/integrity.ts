/** The hashes that a text gives for Subresource Integrity, without their padding. */
export const integrityIn = (text: string): string[] =>
  text.includes("integrity") ? (text.match(/\bsha(?:256|384|512)-[\w+/-]{43,86}/g) ?? []) : [];

/** Whether one of those hashes is that of these bytes. */
export function hasIntegrity(bytes: Buffer, hashes: ReadonlySet<string>): boolean {
  const { createHash } = process.getBuiltinModule("node:crypto");
  return ["sha256", "sha384", "sha512"].some((algorithm) =>
    hashes.has(`${algorithm}-${createHash(algorithm).update(bytes).digest("base64").replace(/=+$/, "")}`),
  );
}
