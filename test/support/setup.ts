// Runs before each test file. Files share a process, so each must leave it as it was.
import { afterAll, vi } from "vitest";
import "../../src/features/index.ts";

const before = { ...process.env };

afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  vi.useRealTimers();
  for (const name of Object.keys(process.env)) if (!(name in before)) delete process.env[name];
  Object.assign(process.env, before);
});
