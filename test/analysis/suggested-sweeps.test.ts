import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { isAnswer, sweep } from '../../src-core';
import { findMeasure } from '../../src-core/analysis/measures/measures';
import { suggestedSweeps } from '../../src-core/analysis/sweep/suggested-sweeps';
import { example, flat, follower, leader, linear, market, ROOT } from '../support/scenarios';

const names = readdirSync(join(ROOT, 'examples'))
  .filter((file) => file.endsWith('.firstmover'))
  .map((file) => basename(file, '.firstmover'));
const inputsFor = (scenario) => suggestedSweeps(scenario).map(({ spec }) => spec.vary[0].input);

it.each(names)('offers sweeps that move their outcome in the example %s', (name) => {
  const scenario = example(name);
  const suggested = suggestedSweeps(scenario);
  expect([2, 3]).toContain(suggested.length);
  for (const { spec, question } of suggested) {
    const { points } = sweep(scenario, { vary: [{ ...spec.vary[0], points: 2 }] });
    expect(
      points.map(({ result }) => isAnswer(result)),
      question,
    ).toEqual([true, true]);
    const [first, last] = points.map(({ result }) => findMeasure(scenario, spec.outcome, []).of(result));
    expect(Math.abs(first - last), question).toBeGreaterThan(1e-6 * Math.abs(first));
  }
});

it('asks of a plain market about a rival, demand and a tax', () => {
  const plain = market(linear(100, 1), [leader('L', 10), follower('F', 20)]);
  expect(inputsFor(plain)).toEqual(['firms.F.cost.marginal', 'demand.intercept', 'tax.perUnit']);
  expect(suggestedSweeps(plain)[2].spec.vary[0]).toMatchObject({ from: 0, to: 10 });
});

it('asks first about what sets a market apart', () => {
  const entrant = follower('F', flat(20, 50), { mayStayOut: true, count: 4 });
  expect(inputsFor(market(linear(100, 1), [leader('L', 10), entrant])).slice(0, 2)).toEqual([
    'firms.F.cost.fixed',
    'firms.F.count',
  ]);
});

it('passes over what is half typed', () => {
  expect(inputsFor(market(linear('', '('), [leader('L', flat('2 $')), follower('', flat(''))]))).toContain(
    'tax.adValorem',
  );
});
