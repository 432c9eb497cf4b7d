import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toProgram } from '../../src-core';
import { indices, sum } from '../../src-core/support/numbers';
import { followerAt, leaderAt, network } from '../support/networks';
import { linear, normal } from '../support/scenarios';
import { spatialNetwork } from '../support/spatial-networks';
import {
  commandLine,
  median,
  milliseconds,
  printTable,
  python,
  ratio,
  read,
  require,
  secondsOf,
  times,
  warm,
} from './measure';

/** The runs of each side. The peer takes over a minute on the largest. */
const WORKLOADS = [
  { name: 'spatial-20', runs: 7 },
  { name: 'spatial-60', runs: 3 },
  { name: 'spatial-200', runs: 1 },
  { name: 'spatial-60', runs: 1, isProgram: true },
];

/** Ipopt's default tolerance. */
const PEER_ACCURACY = 1e-8;

export function benchNetworks(folder, cases, peer) {
  const answersOfPeer = new Map();
  const rows = WORKLOADS.map(({ name, runs, isProgram }) => {
    const original = join(cases, `${name}.json`);
    if (peer && !answersOfPeer.has(name))
      answersOfPeer.set(
        name,
        times(runs, () => python([peer, original]).lines[0]),
      );
    const theirs = answersOfPeer.get(name);
    const theirSeconds = theirs && secondsOf(theirs);

    const scenario = isProgram ? toProgram(read(original)) : read(original);
    const file = join(folder, 'network.json');
    writeFileSync(file, JSON.stringify(scenario));
    const cold = times(runs, () => commandLine(['solve', file], true));
    const [{ result, megabytes }] = cold;
    const [first, warmSeconds] = [median(cold.map((run) => run.result.seconds)), secondsOf(warm(scenario, runs))];
    const work = isProgram ? `${name} as a program` : name;
    require(result.status === 'solved', `${work} is ${result.status}`);
    require(!theirs ||
      result.objective >=
        theirs[0].objective *
          (1 -
            PEER_ACCURACY), `${work}: the leader earns ${result.objective} against the peer's ${theirs?.[0].objective}`);
    return {
      Work: work,
      Warm: milliseconds(warmSeconds),
      'First in a process': milliseconds(first),
      Peer: theirs ? milliseconds(theirSeconds) : '–',
      'Warm ratio': ratio(theirSeconds, warmSeconds),
      'First ratio': ratio(theirSeconds, first),
      'Peak memory': `${megabytes} MB`,
      Profit: result.objective.toFixed(3),
      "Peer's profit": theirs ? theirs[0].objective.toFixed(3) : '–',
    };
  });
  printTable('Networks against Ipopt (medians)', rows);
}

/** Markets that the leader serves from the first, at these costs of shipping. Its rival is there too, so each market is Stackelberg's. */
function duopolyOver(count, routeTo, shippingTo) {
  const intercepts = indices(count).map((k) => 100 + (k % 7));
  const scenario = network(
    Object.fromEntries(intercepts.map((intercept, k) => [`M${k}`, linear(intercept, 1)])),
    [leaderAt('M0', 'L', 10), followerAt('M0', 'F', 10)],
    indices(count).slice(1).map(routeTo),
  );
  return { scenario, profit: sum(intercepts.map((intercept, k) => (intercept - 10 - shippingTo(k)) ** 2 / 8)) };
}

const star = (count) =>
  duopolyOver(
    count,
    (k) => ['M0', `M${k}`, { cost: 2 }],
    (k) => (k > 0 ? 2 : 0),
  );
const chain = (count) =>
  duopolyOver(
    count,
    (k) => [`M${k - 1}`, `M${k}`, { cost: 0.002 }],
    (k) => 0.002 * k,
  );

function withObservedShock(scenario) {
  const markets = scenario.markets.map(({ name, demand }) => ({
    name,
    demand: linear(`${demand.intercept} + w`, demand.slope),
  }));
  return { scenario: { ...scenario, markets, timing: 'followers-observe', shocks: [normal('w', 0, 10)] } };
}

/** The whole command, with risk. Without the cases, a network of the same shape stands in for spatial-60. */
export function benchNetworkSizes(folder, cases) {
  const sixty = cases ? read(cases, 'spatial-60.json') : spatialNetwork(1, { markets: 60, followers: 80, nearest: 25 });
  const workloads = [
    ['A star of 1,000 markets', star(1000)],
    ['A star of 3,000', star(3000)],
    ['A star of 10,000', star(10_000)],
    ['A chain of 10,000', chain(10_000)],
    ['60 markets with an observed normal shock', withObservedShock(sixty)],
  ];
  const rows = workloads.map(([work, { scenario, profit }]) => {
    const file = join(folder, 'network.json');
    writeFileSync(file, JSON.stringify(scenario));
    const { result, seconds, megabytes } = commandLine(['solve', file], true);
    require(result.status === 'solved', `${work} is ${result.status}`);
    require(!profit ||
      Math.abs(result.objective / profit - 1) < 1e-9, `${work}: the leader earns ${result.objective}, not ${profit}`);
    return {
      Work: work,
      Solve: milliseconds(result.seconds),
      Process: milliseconds(seconds),
      'Peak memory': `${megabytes} MB`,
    };
  });
  printTable('Large networks', rows);
}
