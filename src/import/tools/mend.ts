import type { Importer } from "../conversion.ts";

export const importer: Importer = { convert() {} };
