import { basename, join } from 'node:path';
import { solve } from '../../src-core';
import { sum } from '../../src-core/support/numbers';
import { commandLine, milliseconds, printTable, python, ratio, read, require } from './measure';
import { scenariosIn } from './ordinary';

const WORKLOADS = ['logit-300', 'sioux-falls', 'battery-year', 'sioux-falls-tolls'];

/** A figure of a result by a path such as `game.players.Firm[A].objective`. */
function figureAt(result, path) {
  if (path in result) return result[path];
  const [, player, part] = /^game\.players\.(.*)\.(\w+)$/.exec(path) ?? [];
  if (player) return result.game.players.find(({ name }) => name === player)?.[part];
  const [, table, name] = /^(?:game\.)?(\w+)\.(.*)$/.exec(path);
  return (result[table] ?? result.game[table])[name];
}

export function requireFigures(name, result, { tolerance, figures }) {
  for (const [path, value] of Object.entries(figures)) {
    const ours = figureAt(result, path);
    require(Math.abs(ours - value) <=
      tolerance * Math.max(1, Math.abs(value)), `${name}: ${path} is ${ours}, not ${value}`);
  }
}

/** Ours is the whole process, with expansion and checks. The peer's is Ipopt's time alone. */
export function benchStatedGames(cases, peer) {
  const rows = WORKLOADS.map((name) => {
    const file = join(cases, `${name}.json`);
    const { tolerance, figures = {}, atMost = Infinity } = read(cases, `${name}.expected`);
    const { result, seconds, megabytes } = commandLine(['solve', file], true);
    const [theirs] = peer ? python([peer, file]).lines : [];
    require(result.status === 'solved', `${name} is ${result.status}`);
    require(result.objective <= atMost * (1 + tolerance), `${name}: ${result.objective} is above ${atMost}`);
    requireFigures(name, result, { tolerance, figures });
    return {
      Work: name,
      'First in a process': milliseconds(result.seconds),
      Process: milliseconds(seconds),
      'Peer, Ipopt': theirs ? milliseconds(theirs.seconds) : '–',
      'Peer, building': theirs ? milliseconds(theirs.buildSeconds) : '–',
      'Process to Ipopt': ratio(theirs?.seconds, seconds),
      'Peak memory': `${megabytes} MB`,
    };
  });
  printTable('Games against Ipopt', rows);
}

export function benchBolib(cases, peer) {
  const files = scenariosIn(cases);
  const row = (solver, results) => {
    // A value below the best known one is a point that the follower would leave.
    const isBest = ({ objective }, k) => {
      const known = read(files[k].replace(/json$/, 'expected'));
      return (
        typeof objective === 'number' &&
        Math.abs(objective - known.objective) <= known.tolerance * Math.max(1, Math.abs(known.objective))
      );
    };
    const missed = files.filter((_, k) => !isBest(results[k], k)).map((file) => basename(file, '.json'));
    return {
      Solver: solver,
      'Solve time': `${sum(results.map(({ seconds }) => seconds)).toFixed(1)} s`,
      'Best known value': `${files.length - missed.length} of ${files.length}`,
      Missed: missed.join(', ') || '–',
    };
  };
  const ours = files.map((file) => solve(read(file)));
  ours.forEach(({ status, game, objective }, k) =>
    require(status !== 'solved' ||
      game.players.every(
        ({ gain }) => gain <= 1e-6 * Math.max(1, Math.abs(objective)),
      ), `${basename(files[k])} is solved, yet a player would gain`),
  );
  printTable('BOLIB', [
    row('Firstmover, one process', ours),
    ...(peer
      ? [
          row(
            'Ipopt',
            files.map((file) => python([peer, file]).lines[0]),
          ),
        ]
      : []),
  ]);
}
