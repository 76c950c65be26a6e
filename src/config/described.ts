import * as z from "zod/mini";

export const about = <T extends z.ZodMiniType>(description: string, schema: T) => schema.check(z.describe(description));
export const maybe = <T extends z.ZodMiniType>(description: string, schema: T) =>
  z.optional(about(description, schema));
