import { expect, it } from 'vitest';
import { example, solved } from '../support/scenarios';

function answerWith(name, changes = {}) {
  const scenario = example(name);
  return solved({ ...scenario, parameters: { ...scenario.parameters, ...changes } }, { details: true }).market;
}

it('changes regime in the deterrence example where its notes say', () => {
  const regimes = [43, 44, 506, 507].map((entryCost) => answerWith('deterrence', { entryCost }).entry.regime);
  expect(regimes).toEqual(['accommodated', 'deterred', 'deterred', 'blockaded']);
});

it('moves the two leaders as the notes say', () => {
  const given = answerWith('two-leaders');
  expect(given.firstMoverValue).toBeLessThan(0);
  const scenario = example('two-leaders');
  const alone = solved({
    ...scenario,
    firms: scenario.firms.with(1, { ...scenario.firms[1], role: 'follower' }),
  }).market;
  expect(alone.price).toBeGreaterThan(1.02 * given.price);
  expect(alone.firms[1].profit).toBeLessThan(given.firms[1].profit);
  expect(answerWith('two-leaders', { southCost: 30 }).firms[0].quantity).toBeGreaterThan(given.firms[0].quantity);
  expect(answerWith('two-leaders', { smallFirms: 6 }).price).toBeLessThan(given.price);
});

it('has the oil cartel hold back cheap oil, while shale answers the price', () => {
  const { price, firms } = answerWith('oil');
  const [cartel, , , shale] = firms;
  expect(firms.map(({ state }) => state)).toEqual(['active', 'at-capacity', 'at-capacity', 'active']);
  expect(cartel.marginalCost).toBeLessThan(50);
  expect(shale.count * shale.quantity).toBeCloseTo(0.6 * (price - 50), 9);
});
