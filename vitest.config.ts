import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/**/*.test.ts"], testTimeout: 150_000, isolate: false, maxWorkers: 2 },
});
