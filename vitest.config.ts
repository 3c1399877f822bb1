import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // By default one core is left free, which on two halves the speed.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: "unit", include: ["{skill,actions,editor,core,scaffolds}/**/*.test.{ts,tsx}"] },
      },
      {
        extends: true,
        test: {
          name: "e2e",
          include: ["tests/**/*.test.{ts,tsx}"],
          testTimeout: 600_000,
          hookTimeout: 900_000,
        },
      },
    ],
  },
});
