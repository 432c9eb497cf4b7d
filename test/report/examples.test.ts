import { expect, it } from 'vitest';
import { example, solved } from '../support/scenarios';
import { block, report } from './reading';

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

it('has the power example hold back coal in its dearest hour, and wind earn less than the mean price', () => {
  const [{ price, onMeans, firms, states }, windier] = [answerWith('power'), answerWith('power', { windFleet: 4000 })];
  expect(price).toBeGreaterThan(1.1 * onMeans.price);
  expect(firms[2].averagePrice).toBeLessThan(0.9 * price);
  const dearest = states.price.indexOf(Math.max(...states.price));
  const [incumbent, , lignite, gas] = states.owners.map(({ quantity }) => quantity[dearest]);
  expect([lignite, gas]).toEqual([900, 900]);
  expect(incumbent).toBeLessThan(1600);
  expect(windier.price).toBeLessThan(0.9 * price);
  expect(Math.max(...windier.states.price)).toBeGreaterThan(0.98 * states.price[dearest]);
});

it("meets the power example's cap at a higher carbon price, and has contracts end its holding back", () => {
  const power = example('power');
  expect(solved({ ...power, carbon: { cap: 1200 } }).market.carbonPrice).toBeGreaterThan(power.carbon.price);
  const { states } = solved({ ...power, firms: power.firms.with(1, { ...power.firms[1], contracted: 1400 }) }).market;
  expect(states.owners[0].quantity[states.price.indexOf(Math.max(...states.price))]).toBe(1600);
});

it('builds in the capacity example as its notes say', () => {
  const builder = (changes) => answerWith('capacity', changes).firms[0];
  expect(builder({ spread: 0 }).capacity).toBeCloseTo(28, 7);
  const [given, dearer] = [answerWith('capacity'), builder({ buildCost: 18 })];
  expect(given.firms[0].capacity).toBeGreaterThan(1.3 * given.planOnMeans.move);
  expect(dearer.capacity).toBeLessThan(given.firms[0].capacity);
  expect(dearer.built.chanceFull).toBeGreaterThan(given.firms[0].built.chanceFull);
});

it('sells more forward in the hedging example as caution rises', () => {
  const answers = [0, 0.5, 1].map((caution) => answerWith('hedging', { caution }));
  expect(answers[0].owners[0].forward / answers[0].owners[0].quantity).toBeCloseTo(0.5, 7);
  for (const [k, more] of answers.slice(1).entries()) {
    const less = answers[k];
    expect(more.owners[0].forward).toBeGreaterThan(less.owners[0].forward);
    expect(more.risk.profits[0].sd).toBeLessThan(less.risk.profits[0].sd);
    expect(more.owners[0].profit).toBeLessThan(less.owners[0].profit);
    expect(more.price).toBeLessThan(less.price);
  }
});

it.each(['power', 'capacity', 'hedging', 'gas', 'tariff'])('runs the saved sweep of the %s example', (name) => {
  expect(block(report(example(name)), 'sweep-1').kind).not.toBe('notes');
});

function networkWith(name, changes = {}) {
  const scenario = example(name);
  return solved({ ...scenario, parameters: { ...scenario.parameters, ...changes } }).network;
}

it("fills the gas example's link in a cold winter only, until it is widened", () => {
  const [given, wide] = [networkWith('gas'), networkWith('gas', { eastLink: 140 })];
  const gap = ({ markets: [west, east] }) => east.price - west.price;
  expect(given.routes[3].chanceFull).toBeCloseTo(0.2, 9);
  expect(given.routes[3].rent).toBeGreaterThan(1);
  expect(gap(given)).toBeCloseTo(2 + given.routes[3].rent, 5);
  expect([wide.routes[3].chanceFull, wide.routes[3].rent]).toEqual([0, 0]);
  expect(gap(wide)).toBeCloseTo(2, 5);
});

it('passes on a third of the duty in the tariff example, whose revenue peaks at 20 and ends at 40', () => {
  for (const duty of [0, 10, 20, 30, 40]) {
    const { markets, routes, tariffRevenue } = networkWith('tariff', { duty });
    expect(markets[0].price).toBeCloseTo((140 + duty) / 3, 6);
    expect(routes[0].flow).toBeCloseTo((80 - 2 * duty) / 3, 6);
    expect(tariffRevenue).toBeCloseTo((duty * (80 - 2 * duty)) / 3, 5);
  }
  expect(networkWith('tariff', { retaliation: 9 }).markets[1].price).toBeCloseTo((140 + 9) / 3, 6);
});
