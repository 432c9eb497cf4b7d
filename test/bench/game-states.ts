import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { uniformStream } from '../../src-core/sampling/random';
import { clamp, indices, sum } from '../../src-core/support/numbers';
import { commandLine, milliseconds, printTable, python, ratio, read, require } from './measure';
import { nameOf, scenariosIn } from './ordinary';
import { requireFigures } from './stated-games';

const listed = (name, values) => [{ name, distribution: 'empirical', values }];

/** Each state becomes ten that lie close together. */
function tenfold(scenario) {
  const [{ name, values }] = scenario.shocks;
  const spread = values.flatMap((value) => indices(10).map((k) => value + (k - 4.5) / 1000));
  return { ...scenario, shocks: listed(name, spread) };
}

/** The leader's profit in states-1000, from bisection on each state's price. */
function profitAt({ shocks, tables }, x) {
  const supply = (price) => sum(tables.firms.map(({ cost, capacity }) => clamp((price - cost) / 0.7, 0, capacity)));
  const prices = shocks[0].values.map((level) => {
    let [low, high] = [-1e4, 1e4];
    for (let k = 0; k < 60; k++) {
      const price = (low + high) / 2;
      if (price > level - 0.5 * (x + supply(price))) high = price;
      else low = price;
    }
    return low;
  });
  return (sum(prices) / prices.length - 25) * x;
}

/** Twenty technologies are built for a year of hourly loads, and then run hour by hour. */
function capacityGame(market) {
  const random = uniformStream(1);
  const loads = indices(8760).map(
    (hour) => 60 + 15 * Math.sin((Math.PI * hour) / 12) + 10 * Math.cos((Math.PI * hour) / 4380) + 20 * random(),
  );
  const kinds = indices(20).map((k) => ({ name: `K${k + 1}`, building: 40 / (1 + 0.3 * k), running: 5 + k ** 2 / 4 }));
  const model = [
    'player Builder[k in kinds]',
    'choose built[k] >= 0',
    'choose run[k] >= 0, after shocks',
    'subject to run[k] <= built[k]',
    'maximize (price - k.running)*run[k] - k.building*built[k]',
    market,
  ];
  return { format: 1, kind: 'game', shocks: listed('load', loads), tables: { kinds }, model };
}

/** Ours is the whole process, with expansion and checks. The peer's is Ipopt's time alone. */
export function benchGameStates(folder, cases, peer) {
  const saved = (name, scenario) => {
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(scenario));
    return join(folder, `${name}.json`);
  };
  const row = (name, file, check, hasPeer = false) => {
    const { result, seconds, megabytes } = commandLine(['solve', file], true);
    const [theirs] = peer && hasPeer ? python([peer, file]).lines : [];
    require(result.status === 'solved', `${name} is ${result.status}`);
    if (result.status === 'solved') check(result);
    return {
      Work: name,
      States: result.sampling?.points ?? 1,
      Process: milliseconds(seconds),
      'Peer, Ipopt': theirs?.seconds ? milliseconds(theirs.seconds) : '–',
      'Process to Ipopt': ratio(theirs?.seconds, seconds),
      'Peak memory': `${megabytes} MB`,
    };
  };
  const isBestOutput = (scenario) => (result) => {
    const [below, at, above] = [0.99, 1, 1.01].map((share) => profitAt(scenario, share * result.variables.x));
    require(Math.abs(result.objective / at - 1) < 1e-9 &&
      at >= Math.max(below, above), `${result.objective} against ${[below, at, above].join(', ')} by bisection`);
  };
  const breaksEven = ({ game }) =>
    require(game.players.every(({ objective }) => Math.abs(objective) < 1e-6), 'a price taker does not break even');
  const gainsNothing = ({ game }) =>
    require(game.players.every(({ gain }) => gain < 1e-6), 'a firm would gain by deviating');

  const file = join(cases, 'game-speed/states-1000.json');
  const larger = tenfold(read(file));
  const total = 'sum(run[k] for k in kinds)';
  printTable('Games in two stages', [
    row('states-1000', file, isBestOutput(read(file)), true),
    row('Ten times its states', saved('states-10000', larger), isBestOutput(larger)),
    row('20 firms build, Cournot', saved('cournot', capacityGame(`let price = 3*load - 1.5*${total}`)), gainsNothing),
    row(
      '20 price takers build',
      saved('takers', capacityGame(`equilibrium price <= 3000, after shocks: ${total} - load`)),
      breaksEven,
    ),
    ...scenariosIn(join(cases, 'game-states')).map((own) =>
      row(
        nameOf(own),
        own,
        (result) => requireFigures(nameOf(own), result, read(own.replace(/json$/, 'expected'))),
        true,
      ),
    ),
  ]);
}
