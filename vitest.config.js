import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    tags: [{ name: "slow", description: "Run by `npm run test:slow`, and left out of `npm test`." }],
    // Importing src/ takes longer than most files' tests do, so the files on one core share a process.
    maxWorkers: "100%",
    isolate: false,
    setupFiles: ["test/support/setup.ts"],
    // These only end a test that hangs. A busy machine can be ten times slower than an idle one.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
