import type { Run } from "./commands.ts";

export const watchAndBuild: Run = async () => 1;
