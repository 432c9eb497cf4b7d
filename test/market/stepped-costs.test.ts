import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectNear, follower, isoelastic, leader, linear, market, runs, solved } from '../support/scenarios';

const whole = (min, max) => fc.integer({ min, max });
const plantData = fc.record({
  owner: fc.constantFrom('Leader', 'A', 'A', 'B'),
  marginal: whole(1, 8).map((k) => 5 * k),
  rise: whole(1, 4).map((k) => 5 * k),
  first: whole(1, 25),
  more: whole(1, 40),
});
const marketData = fc.record({
  demand: fc.constantFrom(linear('100 + 30*w', 1), isoelastic('3000*(2 + w)', 1.5)),
  timing: fc.constantFrom({}, {}, { timing: 'followers-observe' }),
  plants: fc.array(plantData, { minLength: 1, maxLength: 4 }),
});

function figuresOf({ demand, timing, plants }, rowsOf) {
  const firms = plants.flatMap((plant, k) =>
    rowsOf(plant).map(([cost, capacity], part) =>
      (plant.owner === 'Leader' ? leader : follower)(`P${k}.${part}`, cost, { owner: plant.owner, capacity }),
    ),
  );
  const shocks = [{ name: 'w', distribution: 'empirical', values: [-1, 0.7] }];
  const { market: m } = solved(market(demand, firms, { shocks, ...timing }));
  const { cournot, competition, cartel } = m.benchmarks;
  return [m, cournot, competition, cartel].flatMap(({ price, quantity, producerSurplus }) => [
    price * 10,
    quantity * 10,
    producerSurplus,
  ]);
}

it('takes a cost formula with a step in marginal cost as it takes two plants', () => {
  fc.assert(
    fc.property(marketData, (data) => {
      const asFormula = ({ marginal, rise, first, more }) => [
        [`${marginal}*q + ${rise}*max(0, q - ${first})`, first + more],
      ];
      const asPlants = ({ marginal, rise, first, more }) => [
        [marginal, first],
        [marginal + rise, more],
      ];
      expectNear(figuresOf(data, asFormula), figuresOf(data, asPlants), 1e-7);
    }),
    runs(10),
  );
});

it('traces the profit curve in few points while a follower is on a flat stretch', () => {
  const plant = (firm, owner) => (name, cost, capacity) => firm(name, cost, { owner, capacity });
  const [ours, theirs] = [plant(leader, 'L'), plant(follower, 'A')];
  const firms = [
    theirs('A1', '20*q + 15*max(0, q - 3)', 22),
    theirs('A2', '10*q + 10*max(0, q - 8)', 36),
    ours('L1', '15*q + 5*max(0, q - 3)', 35),
    ours('L2', '40*q + 20*max(0, q - 1)', 38),
  ];
  const shocks = [{ name: 'w', distribution: 'empirical', values: [-1, 0.7] }];
  const result = solved(market(isoelastic('3000*(2 + w)', 1.5), firms, { shocks, timing: 'followers-observe' }));
  expect(result.market.curves.kinks.length).toBeLessThan(15);
});

it("finds the cartel where the leader's cost ties with a follower's", () => {
  const firms = [
    follower('A1', 25, { owner: 'A', capacity: 15 }),
    follower('A2', 40, { owner: 'A', capacity: 38 }),
    leader('L1', 40, { owner: 'L', capacity: 7 }),
    leader('L2', 45, { owner: 'L', capacity: 20 }),
  ];
  const shocks = [{ name: 'w', distribution: 'empirical', values: [-1, 0.7] }];
  const { cartel } = solved(market(linear('100 + 30*w', 1), firms, { shocks, timing: 'followers-observe' })).market
    .benchmarks;
  expectNear(cartel.price, (55 + 80.5) / 2);
});

it('fills a flat stretch of a cost formula that is dearer than the other plants', () => {
  const firms = [
    leader('Old', '20*q + 30*max(0, q - 60)', { owner: 'O' }),
    leader('New', 5, { owner: 'O', capacity: 10 }),
  ];
  const result = solved(market(linear(100, 1), firms));
  expect(result.variables).toEqual({ Old: 30, New: 10 });
  expectNear(result.objective, 1750);
});
