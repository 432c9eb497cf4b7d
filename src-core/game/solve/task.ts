import { shocksIn } from '../../formula/graph';
import { integrandShape, needsPasses } from '../../formula/separate';
import type { Figure, SampledTask } from '../../sampling/estimate';
import type { Sample } from '../../sampling/sample';
import { selectShocks, type Shocks } from '../../sampling/shocks';
import { separatorFor } from '../../smpec/program';
import { AFFORDABLE } from '../../smpec/program-task';
import { lazily } from '../../support/memo';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import { conditionsOf } from '../conditions/conditions';
import { inEveryState } from '../conditions/every-state';
import { CERTAINTY, writtenOut } from '../conditions/written-out';
import { formulasOf, hasRecourse, type Game } from '../model';
import { layoutOf } from '../states/points';
import type { Equilibrium } from './equilibrium';
import { solveLeaders, type LeadersAnswer } from './leaders/solve-leaders';
import { solveNash } from './nash';
import { Reader, type Readings } from './outcome';

export interface GameAnswer {
  equilibrium: Equilibrium;
  sample: Sample;
  readings: () => Readings;
}

/** A game as something to be solved on any sample. */
export class GameTask implements SampledTask<GameAnswer> {
  readonly shocks: Shocks;
  readonly shape: SampledTask<GameAnswer>['shape'];
  readonly affordable: number;
  /** With its constraints written out over the states. */
  readonly game: Game;
  readonly reader: Reader;
  /** Among the players, if exactly one leads. */
  readonly leader: number | undefined;
  readonly hasLeaders: boolean;

  constructor(
    given: Game,
    private readonly effort: number,
    private readonly onProgress: OnProgress = ignoreProgress,
  ) {
    const game = (this.game = inEveryState(given));
    const separator = separatorFor(game);
    const means =
      game.uncertainty.distributions.length > 0 ? formulasOf(game).map((expr) => separator.expectation(expr)) : [];
    this.shocks = selectShocks(
      game.uncertainty,
      [...new Set([...shocksIn(means), ...game.variables.flatMap(({ sees = [] }) => sees)])].sort((a, b) => a - b),
    );
    this.shape = hasRecourse(game) ? 'kinked' : integrandShape(means);
    this.affordable = needsPasses(means) ? AFFORDABLE.withPasses : AFFORDABLE.averagedOnce;
    this.reader = new Reader(game);
    const leaders = game.players.flatMap(({ role }, player) => (role === 'leader' ? player : []));
    this.hasLeaders = leaders.length > 0;
    this.leader = leaders.length === 1 ? leaders[0] : undefined;
  }

  readonly solve = (sample: Sample): GameAnswer => this.find(sample);

  readonly resolve = (sample: Sample, near: GameAnswer): GameAnswer => this.find(sample, near.equilibrium);

  readonly figures = ({ readings }: Pick<GameAnswer, 'readings'>): Figure[] => [
    this.leader === undefined
      ? { value: NaN, scale: 1 }
      : { ...readings().objectives[this.leader], label: 'the objective' },
    ...readings().variables,
  ];

  readonly otherFigures = ({ readings }: Pick<GameAnswer, 'readings'>): Figure[] => {
    const { objectives, figures, shadowPrices } = readings();
    const called = (what: string, all: Figure[]): Figure[] =>
      all.map((figure) => ({ ...figure, label: `the ${what} of ${figure.label ?? ''}` }));
    return [...called('objective', objectives), ...figures, ...called('shadow price', shadowPrices)];
  };

  private leadWrittenOut(sample: Sample): Equilibrium {
    const { game, effort, onProgress } = this;
    const layout = layoutOf(game, sample);
    const flat = writtenOut(game, layout);
    const found = solveLeaders(flat, CERTAINTY, { effort, onProgress });
    const totals = [...flat.copies].map(
      ([own, copies]) =>
        [own, copies.reduce((total, copy) => total + (found.shadowPrices.get(copy) ?? NaN), 0)] as const,
    );
    const x = conditionsOf(game).complete(found.x, sample);
    const sizes = x.map((value, j) => (j < flat.variables.length ? found.sizes[j] : Math.abs(value)));
    return { ...found, x, sizes, layout, shadowPrices: new Map(totals) };
  }

  private find(sample: Sample, near?: Equilibrium): GameAnswer {
    const { game, effort, onProgress } = this;
    const equilibrium =
      this.hasLeaders && hasRecourse(game)
        ? this.leadWrittenOut(sample)
        : this.hasLeaders
          ? solveLeaders(game, sample, { effort, onProgress, near: near as LeadersAnswer | undefined })
          : solveNash(game, sample, { effort, onProgress, near });
    return { equilibrium, sample, readings: lazily(() => this.reader.read(equilibrium, sample)) };
  }
}
