import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // The verbose reporter is the one that prints why a test was skipped.
    reporters: ['verbose'],
    globalSetup: 'test/support/setup.ts',
    include: ['test/**/*.test.ts'],
  },
});
