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

const ALL = ['test/**/*.test.ts'];
const FULL = ['test/**/*.full.test.ts'];
const BUILT = ['test/{build,cli,e2e,main}/**/*.test.ts'];
const MOCKING = ['test/smpec/sparse-against-dense.test.ts'];

const limits = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // The verbose reporter is the one that prints why a test was skipped.
    reporters: ['verbose', ...(process.env.FAIL_IF_SKIPPED ? [failIfSkipped] : [])],
    globalSetup: 'test/support/setup.ts',
    projects: [
      { name: 'core', include: ALL, exclude: [...FULL, ...BUILT, ...MOCKING], isolate: false },
      { name: 'full:core', include: FULL, exclude: BUILT, isolate: false },
      { name: 'full:mocking', include: MOCKING },
      { name: 'product', include: BUILT, globalSetup: 'test/support/setup-product.ts' },
    ].map((project) => ({ test: { ...limits, ...project } })),
  },
});
