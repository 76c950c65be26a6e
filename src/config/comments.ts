import { tidyPath } from "../base/paths.ts";

// Apart from the schema, because worker threads need these and not zod.

/** The store's folder, from the project root. */
export const storeOf = (config?: { store?: string }): string => tidyPath(config?.store ?? "comments");

export const passwordVariable = (config?: { password_env?: string }): string =>
  config?.password_env ?? "WEBBY_COMMENTS_PASSWORD";

export const needsScript = (config?: { address?: string; mode?: string }): boolean =>
  Boolean(config?.address) && config?.mode !== "mailto";
