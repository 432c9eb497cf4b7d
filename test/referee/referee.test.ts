import { expect, test } from 'vitest';
import { runs } from '../support/scenarios';
import { generateMarket } from './generator';
import { tryMarket } from './trial';

const { seed, numRuns } = runs(80);
/** Each FC_SEED has markets of its own. */
const first = seed * 100_000;

test(`the referee finds no fault in ${numRuns} generated markets`, { timeout: 2000 * numRuns }, () => {
  const trials = Array.from({ length: numRuns }, (_, k) => tryMarket(generateMarket(first + k)));
  const faults = trials.flatMap((trial, k) =>
    trial.faults.map(({ kind, message }) => `${first + k} ${kind}: ${message}`),
  );
  expect(faults, 'To see a market, run: node test/referee/run.js --show SEED').toEqual([]);
  // A referee that abstained would find no fault either.
  expect(trials.filter(({ unjudged }) => unjudged.length === 0).length).toBeGreaterThan(0.7 * numRuns);
});
