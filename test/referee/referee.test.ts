import { expect, test } from 'vitest';
import { runs } from '../support/scenarios';
import { generateMarket } from './generator';
import { generateNetwork } from './network-generator';
import { generateRivalry } from './rivalry-generator';
import { tryMarket } from './trial';
import { generateUncertainty } from './uncertainty-generator';

const FAMILIES = [
  { name: 'plain', generate: generateMarket, flags: '--show', count: 80 },
  { name: 'rivalry', generate: generateRivalry, flags: '--rivalry --show', count: 30 },
  { name: 'uncertainty', generate: generateUncertainty, flags: '--uncertainty --show', count: 20 },
  { name: 'network', generate: generateNetwork, flags: '--network --show', count: 40 },
];

for (const { name, generate, flags, count } of FAMILIES) {
  const { seed, numRuns } = runs(count);
  /** Each FC_SEED has markets of its own. */
  const first = seed * 100_000;

  test(`the referee finds no fault in ${numRuns} ${name} markets`, { timeout: 20_000 * numRuns }, () => {
    const trials = Array.from({ length: numRuns }, (_, k) => tryMarket(generate(first + k)));
    const faults = trials.flatMap((trial, k) =>
      trial.faults.map(({ kind, message }) => `${first + k} ${kind}: ${message}`),
    );
    expect(faults, `To see a market, run: node test/referee/run.js ${flags} SEED`).toEqual([]);
    // A referee that abstained would find no fault either.
    expect(trials.filter(({ unjudged }) => unjudged.length === 0).length).toBeGreaterThan(0.7 * numRuns);
  });
}
