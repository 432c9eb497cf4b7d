import type { Sample } from '../../sampling/sample';
import { lazily, memoised, weaklyMemoised } from '../../support/memo';
import type { Checker, Verdict } from '../best-response';
import { conditionsOf } from '../conditions/conditions';
import { withThresholds } from '../conditions/thresholds';
import { CERTAINTY, writtenOut } from '../conditions/written-out';
import type { Game } from '../model';
import { FirstOrderInStates } from './first-order-in-states';
import { hasAffineRows, isConvexProblem, ownProblems, rangesIn } from './own-problem';

/**
 * Checks best responses in a game with recourse, at points that lie as in a `Layout`. A convex player's shadow prices prove
 * its plan the best. Any other plan is searched in the extensive form, which falls apart by state wherever the plan does.
 */
export class RecourseChecker implements Checker {
  constructor(
    private readonly game: Game,
    private readonly checkerOf: (withoutRecourse: Game) => Checker,
  ) {}

  private readonly stated = lazily(() => ownProblems(this.game));
  /** On a kink no one slope proves a plan, but the shadow prices of the kink's pieces do. */
  private readonly lifted = lazily(() => {
    const game = conditionsOf(this.game).inEpigraphForm;
    const problems = ownProblems(game);
    return { problems, ranges: rangesIn(game), firstOrder: new FirstOrderInStates(game, problems) };
  });

  readonly isConvex = memoised((player: number) => {
    const { problems, ranges } = this.lifted();
    return isConvexProblem(problems[player], ranges);
  });

  hasAffineConstraints(player: number): boolean {
    return hasAffineRows(this.stated()[player]);
  }

  verdict(sample: Sample, player: number, x: Float64Array, sizes?: ArrayLike<number>): Verdict {
    return this.judges([player], sample, x, sizes)[0]();
  }

  verdicts(sample: Sample, x: Float64Array, sizes?: ArrayLike<number>): (Verdict | undefined)[] {
    const judges = this.judges(this.followers(), sample, x, sizes);
    return this.game.players.map(({ role }) => (role === 'follower' ? judges.shift()?.() : undefined));
  }

  isKept(sample: Sample, x: Float64Array, sizes: ArrayLike<number>): boolean {
    return this.judges(this.followers(), sample, x, sizes).every((judge) => !judge().deviation);
  }

  private followers(): number[] {
    return this.game.players.flatMap(({ role }, player) => (role === 'follower' ? player : []));
  }

  /** All are put to the quick test together. A search waits until its verdict is asked for. */
  private judges(
    players: number[],
    sample: Sample,
    given: Float64Array,
    known: ArrayLike<number> = [],
  ): (() => Verdict)[] {
    const { layoutOn, complete } = conditionsOf(this.game);
    const layout = layoutOn(sample);
    const x = given.length < layout.size ? complete(given, sample) : given;
    const sizes = x.map((_, j) => (j < known.length ? known[j] : 0));
    const convex = players.filter(this.isConvex);
    const gains = convex.length > 0 ? this.lifted().firstOrder.gains(convex, layout, { x, sizes }) : [];
    const gainOf = new Map(convex.map((player, k) => [player, gains[k]]));
    const settled = lazily(() => withThresholds(this.game, sample, given));
    return players.map((player) => () => {
      const gain = gainOf.get(player);
      return gain === undefined ? this.searched(player, sample, settled(), sizes) : { gain, check: 'convexity' };
    });
  }

  private searched(player: number, sample: Sample, x: Float64Array, sizes: Float64Array): Verdict {
    const { whole, later } = this.inExtensiveForm(sample);
    const stages = new Set(this.game.players[player].variables.map((j) => !this.game.variables[j].sees));
    // A search of the whole plan cannot try every state's other peaks. With the first stage held, each state has its own.
    const first = stages.size > 1 && !this.isConvex(player) ? later().verdict(CERTAINTY, player, x, sizes) : undefined;
    if (!first?.deviation || first.gain === 0) return whole.verdict(CERTAINTY, player, x, sizes);
    if (first.gain === Infinity) return first;
    const { gain, deviation = first.deviation, check } = whole.verdict(CERTAINTY, player, first.deviation, sizes);
    return { gain: first.gain + gain, deviation, check };
  }

  private readonly inExtensiveForm = weaklyMemoised((sample: Sample) => {
    const layout = conditionsOf(this.game).layoutOn(sample);
    const game = writtenOut({ ...this.game, figures: [], equilibrium: [] }, layout);
    const later = lazily(() => {
      const early = new Set(this.game.variables.flatMap(({ sees }, j) => (sees ? [] : layout.starts[j])));
      const players = game.players.map((own) => ({ ...own, variables: own.variables.filter((j) => !early.has(j)) }));
      return this.checkerOf({ ...game, players });
    });
    return { whole: this.checkerOf(game), later };
  });
}
