import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, parseScenario, solve } from '../../src-core';
import { toCsv } from '../../src-core/report/formats/csv';
import { follower, leader, linear, market, normal, rising, ROOT } from '../support/scenarios';
import { report } from './reading';

const frozen = (name) => parseScenario(readFileSync(join(ROOT, `test/fixtures/format-1/${name}.firstmover`), 'utf8'));

const owned = market(
  linear('10000 + 900*w', 1),
  [
    leader('Dam', rising(10, 1), { owner: 'Hydro', capacity: 1500 }),
    follower('Solo', rising(300, 1)),
    leader('River', rising(400, 2), { owner: 'Hydro' }),
    follower('Annex', rising(0, 3, 50), { owner: 'Solo' }),
    follower('Small', rising(900, 1), { count: 3 }),
  ],
  {
    shocks: [normal('w')],
    solver: { sampler: 'monte-carlo', samples: 512 },
    comparisons: [
      { change: 'merger', firms: ['Hydro', 'Solo'] },
      { change: 'tax', perUnit: 100 },
    ],
  },
);

/** Scenarios that never change, whose files are kept in test/fixtures/released as they were released. */
export const RELEASED = {
  owned,
  rivalry: frozen('rivalry'),
  uncertainty: frozen('uncertainty'),
  program: frozen('program'),
};

export const csvOf = (scenario) => toCsv(report(scenario));

/** Every path to a value in the JSON of the answer and of a comparison, with a list's places left out. */
export function jsonKeysOf(scenario) {
  const paths = (value, path) =>
    value === null || typeof value !== 'object'
      ? [path]
      : Object.entries(value).flatMap(([key, inner]) => paths(inner, Array.isArray(value) ? path : `${path}.${key}`));
  const comparison = { ...compare([scenario, scenario]), results: undefined };
  return [...new Set(paths(JSON.parse(JSON.stringify({ answer: solve(scenario), comparison })), ''))].sort();
}
