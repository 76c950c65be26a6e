import { hash } from "node:crypto";

/** Tells versions of a text apart. It guards against accidents, not against forgery. */
export const digest = (data: string | Uint8Array): string => hash("sha1", data, "base64url");

/** The part of a published name that changes with the content. */
export const fingerprint = (data: string | Uint8Array): string => hash("sha256", data, "hex").slice(0, 10);
