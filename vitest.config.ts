import { availableParallelism } from 'node:os';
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

const FULL = 'test/**/*.full.test.ts';
/** These belong to `npm run test:full` whatever their names. */
const SLOW = [
  'test/analysis/common-draws.test.ts',
  'test/market/entry-tables.test.ts',
  'test/market/fleet.test.ts',
  'test/market/kinks.test.ts',
  'test/report/any-market.test.ts',
  'test/report/pdf.test.ts',
  'test/sampling/market-accuracy.test.ts',
  'test/sampling/sampling.test.ts',
  'test/smpec/flat.test.ts',
  'test/smpec/large.test.ts',
];

/** The tests of what is in dist/. */
const PRODUCT = ['test/{cli,e2e}/**/*.test.ts'];
const FULL_PRODUCT = ['test/{build,cli,e2e,main}/**/*.full.test.ts'];

/** Other files share their modules, and with them a window. One that calls `vi.mock` needs its own. */
const MOCKING = ['test/main/{dialogs,region}.test.ts', 'test/smpec/sparse-against-dense.test.ts'];
const FULL_MOCKING = ['test/main/{held-files,memory}.full.test.ts'];

const built = { globalSetup: 'test/support/setup-product.ts' };

/** `npm run test:full` runs the projects whose names start with "full:", and `npm test` the others. */
const PROJECTS = [
  { name: 'core', include: ['test/**/*.test.ts'], exclude: [FULL, ...SLOW, ...PRODUCT, ...MOCKING] },
  { name: 'mocking', include: MOCKING, isolate: true },
  { name: 'product', include: PRODUCT, exclude: [FULL], ...built, maxWorkers: 1, sequence: { groupOrder: 1 } },
  { name: 'full:core', include: [FULL, ...SLOW], exclude: FULL_PRODUCT },
  { name: 'full:mocking', include: FULL_MOCKING, ...built, isolate: true },
  { name: 'full:product', include: FULL_PRODUCT, exclude: FULL_MOCKING, ...built },
];

export default defineConfig({
  test: {
    // The verbose reporter is the one that prints why a test was skipped.
    reporters: ['verbose', ...(process.env.FAIL_IF_SKIPPED ? [failIfSkipped] : [])],
    globalSetup: 'test/support/setup.ts',
    // The default leaves a core idle, which on two is half of them.
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: PROJECTS.map((project) => ({
      test: { testTimeout: 300_000, hookTimeout: 300_000, isolate: false, ...project },
    })),
  },
});
