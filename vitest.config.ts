import { defineConfig } from 'vitest/config';
import type { Reporter } from 'vitest/node';

/** Where everything that the tests need is installed, a skipped test is a fault. */
const failIfSkipped: Reporter = {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    if (skipped.length === 0) return;
    console.error(`${skipped.length} tests were skipped, and FAIL_IF_SKIPPED is set.`);
    process.exitCode = 1;
  },
};

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The verbose reporter is the one that prints why a test was skipped.
    reporters: ['verbose', ...(process.env.FAIL_IF_SKIPPED ? [failIfSkipped] : [])],
    globalSetup: 'test/support/setup.ts',
    include: ['test/**/*.test.ts'],
  },
});
