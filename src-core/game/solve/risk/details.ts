import { riskErrorsOf } from '../../../outcome/risk-errors';
import { listedStates, MOST_CELLS } from '../../../outcome/state-table';
import type { Estimate } from '../../../sampling/estimate';
import type { Settings } from '../../../smpec/settings';
import { clamp } from '../../../support/numbers';
import type { OnProgress } from '../../../support/progress';
import type { GameOutcome, GameRisk, GameStates } from '../../result';
import type { GameAnswer, GameTask } from '../task';
import { Drawer, type GameSource } from './draws';
import { spreadsOf, spreadsWalk } from './spreads';
import { trackedIn, type Tracked } from './tracked';

export interface RiskJob {
  settings: Settings;
  onProgress: OnProgress;
  /** The ids of the outcomes, the most wanted first. As many are followed as keep the result small. */
  outcomes?: () => string[];
  /** List the states under any shocks, and with as many outcomes as a file can take. */
  everyState?: boolean;
}

const SPREADS = { fewest: 4, most: 60 };
/** States times outcomes, that are sorted and that go into a file. */
const MOST_SORTED = 2 ** 21;
const MOST_CELLS_IN_FILE = 2 ** 22;

const NO_SPREAD = 'The states of this rule are too few to show distributions. Choose the Sobol sampler to see them.';

/** The distributions of a game's outcomes, and their values in each state. `figures` are those that the result reports. */
export function riskDetails(
  task: GameTask,
  estimated: Estimate<GameAnswer>,
  { figures }: Pick<GameOutcome, 'figures'>,
  job: RiskJob,
): Pick<GameOutcome, 'risk' | 'states'> {
  const { answer, sampling } = estimated;
  job.onProgress({ stage: 'Working out risk', fraction: 0 });
  const known = trackedIn(task.game, answer.readings());
  const wanted = job.outcomes?.().flatMap((id) => known.get(id) ?? []) ?? [...known.values()];
  const varies = ({ source }: Tracked): boolean =>
    Array.isArray(source) ? source.some((copy) => answer.equilibrium.shadowPricesByState?.has(copy)) : source.random;
  // A sample has quantiles and a mean even where the figure has no expectation.
  const hasMean = ({ outcome, expected: { label = '', value } }: Tracked): boolean =>
    Number.isFinite(value) && !(outcome.startsWith('figures.') && figures[label] === null);
  const varying = wanted.filter(varies);
  if (varying.length === 0) return { risk: { points: 1, isExact: true, spreads: [], others: [], warnings: [] } };

  const count = sampling.rule === 'enumeration' ? Math.floor(MOST_SORTED / sampling.points) : Infinity;
  const risk = riskOf(task, estimated, varying.filter(hasMean), clamp(count, SPREADS.fewest, SPREADS.most), job);
  if (!risk.isExact && !job.everyState) return { risk };
  const certain = wanted.filter((one) => !varies(one));
  return { risk, states: statesOf(task, estimated, [...varying, ...certain], job) };
}

function riskOf(task: GameTask, estimated: Estimate<GameAnswer>, all: Tracked[], most: number, job: RiskJob): GameRisk {
  const { settings, onProgress } = job;
  const tracked = all.slice(0, most);
  const reader = {
    read: spreadsOf.bind(undefined, task.game, tracked),
    walk: spreadsWalk.bind(undefined, tracked),
  };
  const found = new Drawer(task, estimated, tracked).spreadStates(settings.seed, onProgress);
  const risk = found && reader.read(found.source, { seed: settings.seed, replicate: 0 });
  if (!found || !risk)
    return { points: 1, isExact: false, spreads: [], others: [], warnings: found ? [] : [NO_SPREAD] };
  const { source, measure = () => undefined } = found;
  const { errors, doubts } = riskErrorsOf(
    reader,
    risk,
    source,
    (other: GameSource) => other,
    estimated,
    measure,
    settings,
  );
  return {
    ...risk,
    spreads: risk.spreads
      .map((spread, k) => (errors ? { ...spread, errors: errors[k] } : spread))
      .filter(({ sd }) => Number.isFinite(sd)),
    others: all.slice(most).map(({ outcome }) => outcome),
    warnings: [...new Set(doubts)],
  };
}

function statesOf(task: GameTask, estimated: Estimate<GameAnswer>, all: Tracked[], job: RiskJob): GameStates {
  const sample = { seed: job.settings.seed, replicate: 0 };
  const statesWith = (tracked: Tracked[]): GameSource => new Drawer(task, estimated, tracked).solvedStates();
  const { size } = statesWith(all.slice(0, 1)).draws(sample).sample;
  const tracked = all.slice(0, Math.max(1, (job.everyState ? MOST_CELLS_IN_FILE : MOST_CELLS) / size));
  const source = statesWith(tracked);
  const draws = source.draws({ ...sample, size });
  return {
    ...listedStates(source, draws),
    outcomes: tracked.map(({ name, source: own, expected }, k) => {
      // A leader's constraint that no state moves has one shadow price for all.
      const isCertain = Array.isArray(own) && draws.columns[k].length < size;
      return { name, values: isCertain ? new Array<number>(size).fill(expected.value) : Array.from(draws.columns[k]) };
    }),
    leftOut: all.length - tracked.length,
  };
}
