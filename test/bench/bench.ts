import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { program as options } from 'commander';
import { solve, sweep } from '../../src-core';
import { useThreadPool } from '../../src-core/support/parallel';
import { defaultThreads, Pool } from '../../src-main/pool/pool';
import { benchFleet } from './fleet';
import { benchGameStates } from './game-states';
import { benchGames } from './games';
import {
  commandLine,
  median,
  milliseconds,
  printTable,
  python,
  ratio,
  read,
  require,
  ROOT,
  secondsOf,
  times,
  warm,
} from './measure';
import { benchNetworks, benchNetworkSizes } from './networks';
import { benchOptimize } from './optimize';
import { benchOrdinary, scenariosIn } from './ordinary';
import { benchBolib, benchStatedGames } from './stated-games';

const { cases, peer, macmpecPeer, fleetPeer, networkPeer, gamePeer, electron, only } = options
  .name('npm run bench --')
  .option(
    '--cases <folder>',
    'a folder with ordinary/, speed/, network-speed/, game-speed/, game-states/, bolib/ and macmpec/',
  )
  .option('--peer <script>', 'scipy_peer.py, to run beside the speed cases')
  .option('--macmpec-peer <script>', 'scipy_scholtes.py, to run beside MacMPEC')
  .option('--fleet-peer <script>', 'numpy_fleet.py, to run beside the fleet; by default it is looked for beside --peer')
  .option('--network-peer <script>', 'ipopt_network.py, to run beside the networks')
  .option('--game-peer <script>', 'casadi_game.py, to run beside the stated games and BOLIB')
  .option('--electron <executable>', 'also time edits in the real window')
  .option(
    '--only <parts>',
    'some of ordinary, speed, fleet, games, networks, sizes, stated, states, bolib, macmpec, optimize, scaling and window',
  )
  .parse()
  .opts();
const anyPeer = peer ?? networkPeer ?? gamePeer;
const speedCases = cases ?? (anyPeer && join(anyPeer, '../../cases'));
const folder = mkdtempSync(join(tmpdir(), 'firstmover-bench-'));
const paper = read(ROOT, 'examples/paper.firstmover');

function saved(name, scenario) {
  writeFileSync(join(folder, `${name}.json`), JSON.stringify(scenario));
  return join(folder, `${name}.json`);
}

/** Each side draws its own sample, so the leader's outputs agree only to these shares: about four standard errors. */
const WORKLOADS = {
  ladder: { runs: 15, tolerance: 4e-3 },
  elasticity: { runs: 9, tolerance: 1e-5 },
  crowd: { runs: 200, tolerance: 1e-6 },
};

function speed() {
  const rows = Object.entries(WORKLOADS).map(([name, { runs, tolerance }]) => {
    const file = join(speedCases, 'speed', `${name}.json`);
    const results = warm(read(file), runs);
    const cold = times(7, () => commandLine(['solve', file]));
    const [theirs] = peer ? python([peer, name, `${2 * runs}`]).lines : [];
    const [theirWarm, theirCold] = theirs
      ? [median(theirs.seconds.slice(runs)), secondsOf(times(7, () => python([peer, name])))]
      : [];
    const [leader] = Object.values(results[0].variables);
    require(!theirs ||
      Math.abs(leader / theirs.leader - 1) <= tolerance, `${name}: ${leader} against the peer's ${theirs?.leader}`);
    require(JSON.stringify(cold[0].result.variables) ===
      JSON.stringify(results[0].variables), `${name}: warm and cold answers differ`);
    return {
      Work: name,
      Warm: milliseconds(secondsOf(results)),
      'Peer, warm': theirs ? milliseconds(theirWarm) : '–',
      'Warm ratio': ratio(theirWarm, secondsOf(results)),
      Process: milliseconds(secondsOf(cold)),
      'Peer, process': theirs ? milliseconds(theirCold) : '–',
      'Process ratio': ratio(theirCold, secondsOf(cold)),
      'Peak memory': `${commandLine(['solve', file], true).megabytes} MB`,
    };
  });
  printTable('Against hand-written SciPy (medians)', rows);
}

function macmpec() {
  const files = scenariosIn(join(speedCases, 'macmpec'));
  const row = (solver, results) => {
    const isBest = ({ objective }, k) => {
      const { best } = read(files[k].replace(/json$/, 'expected'));
      return (
        (objective - best) * (read(files[k]).objective.sense === 'minimize' ? 1 : -1) <=
        1e-4 * Math.max(1, Math.abs(best))
      );
    };
    const missed = files.filter((_, k) => !isBest(results[k], k)).map((file) => file.replace(/.*[\\/]|\.json/g, ''));
    const isOurs = solver.startsWith('Firstmover');
    return {
      Solver: solver,
      'Solve time': `${results.reduce((total, { seconds }) => total + seconds, 0).toFixed(1)} s`,
      // The peer's points are not checked for feasibility here, so its objective values would flatter it.
      'Best known value': isOurs ? `${files.length - missed.length} of ${files.length}` : '–',
      'Proved global': isOurs ? results.filter(({ optimum }) => optimum === 'global').length : '–',
      Missed: isOurs ? missed.join(', ') : '–',
    };
  };
  printTable('MacMPEC', [
    row(
      'Firstmover, one process',
      files.map((file) => solve(read(file))),
    ),
    row(
      'Firstmover, a process for each',
      files.map((file) => commandLine(['solve', file]).result),
    ),
    ...(macmpecPeer ? [row('SciPy, one process', python([macmpecPeer, ...files]).lines)] : []),
  ]);
}

function crowdOf(count) {
  const spreadOver = (k, step) => (k * step) % 1;
  const followers = times(count, (_, k) => ({
    name: `F${k}`,
    capacity: (5000 + 55_000 * spreadOver(k, Math.SQRT2)) / count,
    cost: {
      form: 'quadratic',
      marginal: 15 + 45 * spreadOver(k, Math.LN2),
      slope: (count / 1000) * (0.3 + 1.7 * spreadOver(k, Math.PI)),
    },
  }));
  return {
    ...paper,
    demand: { form: 'linear', intercept: '120 + 15*ω', slope: 0.004 },
    firms: [{ name: 'L', role: 'leader', cost: { form: 'quadratic', marginal: 18, slope: 0.004 } }, ...followers],
  };
}

function scaling() {
  const vary = [
    { input: 'demand.intercept', from: 15, to: 25, points: 50 },
    { input: 'firms.Leader.cost.marginal', from: 8, to: 11, points: 50 },
  ];
  const sweeps = times(5, () => {
    const started = performance.now();
    require(sweep(paper, { vary }).points.every(
      ({ result }) => result.status === 'solved',
    ), 'a point of the sweep is not solved');
    return (performance.now() - started) / 1000;
  });
  const sweepProcess = commandLine(
    [
      'sweep',
      saved('paper', paper),
      ...vary.flatMap(({ input, from, to, points }) => ['--vary', `${input}=${from}:${to}:${points}`]),
    ],
    true,
  );
  const sampled = [1e8, 1e9].map((samples) => {
    const run = commandLine(['solve', saved('large', { ...paper, solver: { sampler: 'monte-carlo', samples } })], true);
    require(Math.abs(run.result.variables.Leader - 1450) <
      5 * run.result.standardErrors.Leader, `${samples} samples give ${run.result.variables.Leader}`);
    return {
      Work: `The paper's market, 10^${Math.log10(samples)} samples`,
      Time: milliseconds(run.result.seconds),
      Note: `peak ${run.megabytes} MB`,
    };
  });
  const [few, many] = [1000, 10_000].map((count) => secondsOf(warm(crowdOf(count), 40)));
  const started = (...flags) =>
    milliseconds(secondsOf(times(15, () => commandLine(['solve', join(ROOT, 'examples/paper.firstmover'), ...flags]))));
  printTable('Scaling', [
    {
      Work: "The paper's market, whole process",
      Time: started(),
      Note: `${started('--full')} with risk and benchmarks`,
    },
    {
      Work: '50 × 50 sweep, warm',
      Time: milliseconds(median(sweeps)),
      Note: `the first took ${milliseconds(sweeps[0])}`,
    },
    {
      Work: '50 × 50 sweep, whole process',
      Time: milliseconds(sweepProcess.seconds),
      Note: `peak ${sweepProcess.megabytes} MB`,
    },
    ...sampled,
    { Work: '1,000 firms, warm', Time: milliseconds(few), Note: '' },
    { Work: '10,000 firms, warm', Time: milliseconds(many), Note: `${ratio(many, few)} the time of 1,000` },
  ]);
}

const wants = (part) => !only || only.includes(part);
console.log(`${cpus()[0].model}, ${cpus().length} cores, ${defaultThreads()} threads, Node ${process.version}`);
useThreadPool(new Pool(join(ROOT, 'dist/cli/helper.cjs')));
if (!speedCases) console.log('Give --cases or --peer to add the speed cases and MacMPEC.');
if (speedCases && wants('ordinary')) benchOrdinary(join(speedCases, 'ordinary'));
if (speedCases && wants('speed')) speed();
if (speedCases && wants('fleet'))
  benchFleet(join(speedCases, 'speed'), fleetPeer ?? (peer && join(peer, '../numpy_fleet.py')));
if (wants('games')) benchGames(folder, speedCases && join(speedCases, 'speed'));
if (speedCases && wants('networks')) benchNetworks(folder, join(speedCases, 'network-speed'), networkPeer);
if (wants('sizes')) benchNetworkSizes(folder, speedCases && join(speedCases, 'network-speed'));
if (speedCases && wants('stated')) benchStatedGames(join(speedCases, 'game-speed'), gamePeer);
if (speedCases && wants('states')) benchGameStates(folder, speedCases, gamePeer);
if (speedCases && wants('bolib')) benchBolib(join(speedCases, 'bolib'), gamePeer);
if (speedCases && wants('macmpec')) macmpec();
if (wants('optimize')) benchOptimize();
if (wants('scaling')) scaling();
if (electron && wants('window'))
  await (
    await import('./window')
  ).benchWindow(
    electron,
    folder,
    [saved('1000-firms', crowdOf(1000)), ...(speedCases ? [join(speedCases, 'speed/fleet.json')] : [])],
    speedCases && join(speedCases, 'ordinary'),
  );
rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
