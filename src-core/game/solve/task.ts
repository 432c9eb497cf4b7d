import { nodesOf, shocksIn, type Expr } from '../../formula/graph';
import { integrandShape, needsPasses } from '../../formula/separate';
import type { Figure } from '../../sampling/estimate';
import type { StagedTask } from '../../sampling/information/estimate';
import type { Sample } from '../../sampling/sample';
import { selectShocks, type Shocks } from '../../sampling/shocks';
import { separatorFor } from '../../smpec/program';
import { AFFORDABLE } from '../../smpec/program-task';
import { LIMITS } from '../../support/limits';
import { lazily } from '../../support/memo';
import { maxAbs, sum } from '../../support/numbers';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import { inEveryState } from '../conditions/every-state';
import { formulasOf, hasRecourse, shocksOf, type Game } from '../model';
import type { Equilibrium } from './equilibrium';
import { brokenBeyondIn } from './extremes';
import { respondTo } from './leaders/held-choices';
import { affordableStates, solveLeaders } from './leaders/solve-leaders';
import { solveNash } from './nash';
import { Reader, type Readings } from './outcome';

export interface GameAnswer {
  equilibrium: Equilibrium;
  sample: Sample;
  readings: () => Readings;
  /** Where this is how the leaders' choices fare on a fresh sample: the answer on the sample that they were chosen for. */
  fitted?: GameAnswer;
  /** Where choices were held: whether their choosers' constraints still hold. */
  isFeasible?: boolean;
}

/** Values in all states: as many as are solved for in a moment, and as many as are listed rather than sampled. */
const VALUES = { affordable: 2 ** 16, listed: 2 ** 21 };
const FEWEST_STATES = 128;

/** A game as something to be solved on any sample. */
export class GameTask implements StagedTask<GameAnswer> {
  readonly shocks: Shocks;
  readonly shape: StagedTask<GameAnswer>['shape'];
  readonly affordable: number;
  readonly mostStates: StagedTask<GameAnswer>['mostStates'];
  readonly judged?: (answer: GameAnswer, fresh: Sample) => GameAnswer;
  readonly brokenBeyond: StagedTask<GameAnswer>['brokenBeyond'];
  /** With its constraints written out over the states. */
  readonly game: Game;
  readonly reader: Reader;
  /** Among the players, if exactly one leads. */
  readonly leader: number | undefined;
  readonly hasLeaders: boolean;

  constructor(
    readonly given: Game,
    private readonly effort: number,
    private readonly onProgress: OnProgress = ignoreProgress,
  ) {
    const game = (this.game = inEveryState(given));
    this.reader = new Reader(game);
    const leaders = game.players.flatMap(({ role }, player) => (role === 'leader' ? player : []));
    this.hasLeaders = leaders.length > 0;
    this.leader = leaders.length === 1 ? leaders[0] : undefined;

    const waiting = game.variables.flatMap(({ sees }) => (sees ? [sees] : []));
    const perState = Math.max(1, waiting.length);
    this.mostStates = {
      held: Math.floor(LIMITS.valuesInStates / (perState + game.uncertainty.distributions.length)),
      listed: VALUES.listed / perState,
    };
    if (hasRecourse(game) || game.tails) {
      const seen = [...new Map(waiting.map((sees) => [sees.join(), sees])).values()];
      this.shocks = { ...selectShocks(game.uncertainty, shocksOf(game)), seen };
      this.shape = 'kinked';
      const forLeaders = this.hasLeaders ? Math.max(FEWEST_STATES, affordableStates(game)) : Infinity;
      this.affordable = Math.min(Math.max(FEWEST_STATES, VALUES.affordable / perState), forLeaders);
      this.brokenBeyond = brokenBeyondIn(game, this.reader);
      const commits = (j: number): boolean => game.variables[j].role === 'choice' && !game.variables[j].sees;
      if (leaders.some((k) => game.players[k].variables.some(commits)))
        this.judged = (answer, fresh) => this.judge(answer, fresh);
    } else {
      const separator = separatorFor(game);
      const means =
        game.uncertainty.distributions.length > 0 ? formulasOf(game).map((expr) => separator.expectation(expr)) : [];
      this.shocks = selectShocks(game.uncertainty, shocksIn(means));
      this.shape = integrandShape(means);
      this.affordable = needsPasses(means) ? AFFORDABLE.withPasses : AFFORDABLE.averagedOnce;
    }
  }

  readonly solve = (sample: Sample): GameAnswer => this.find(sample);

  readonly resolve = (sample: Sample, near: GameAnswer): GameAnswer =>
    this.find(sample, (near.fitted ?? near).equilibrium);

  /** Whether every formula is quadratic in the shocks and in choices that see one shock each. */
  readonly isPairwise = (): boolean => {
    if (this.shocks.linked.length > 0) return false;
    const degrees = new Map<Expr, number>();
    for (const node of nodesOf(formulasOf(this.game))) {
      const { op, args, random, value } = node;
      const own = args.map((arg) => degrees.get(arg) ?? 0);
      if (!random) continue;
      if (op === 'shock' || op === 'variable')
        degrees.set(node, op === 'shock' ? 1 : (this.game.variables[value].sees?.length ?? 0));
      else if (op === 'sum') degrees.set(node, maxAbs(own));
      else if (op === 'product') degrees.set(node, sum(own));
      else degrees.set(node, op === 'power' && args[1] === this.game.graph.constant(2) ? 2 * own[0] : Infinity);
    }
    return [...degrees.values()].every((degree) => degree <= 2);
  };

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

  /** How all else responds on another sample to what the leaders chose before the shocks. */
  heldOn(
    { equilibrium: from, sample: own }: { equilibrium: Pick<Equilibrium, 'x'>; sample: Sample },
    sample: Sample,
  ): GameAnswer {
    const { game, effort, onProgress } = this;
    const { isFeasible, ...equilibrium } = respondTo(game, sample, { ...from, sample: own }, { effort, onProgress });
    return { ...this.answerOf(equilibrium, sample), isFeasible };
  }

  /** A leader's shadow prices belong to its optimum, so they stay those of its own sample. */
  private judge(fitted: GameAnswer, fresh: Sample): GameAnswer {
    const { equilibrium, isFeasible } = this.heldOn(fitted, fresh);
    const { shadowPrices, hasShadowPrices } = fitted.equilibrium;
    return { ...this.answerOf({ ...equilibrium, shadowPrices, hasShadowPrices }, fresh), fitted, isFeasible };
  }

  private find(sample: Sample, near?: Equilibrium): GameAnswer {
    const { game, effort, onProgress } = this;
    const equilibrium = this.hasLeaders
      ? solveLeaders(game, sample, { effort, onProgress, near })
      : solveNash(game, sample, { effort, onProgress, near });
    return this.answerOf(equilibrium, sample);
  }

  private answerOf(equilibrium: Equilibrium, sample: Sample): GameAnswer {
    return { equilibrium, sample, readings: lazily(() => this.reader.read(equilibrium, sample)) };
  }
}
