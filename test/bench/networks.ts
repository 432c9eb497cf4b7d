import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toProgram } from '../../src-core';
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
