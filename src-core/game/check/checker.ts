import { Dependence } from '../../formula/dependence';
import { Evaluator } from '../../formula/evaluate';
import { Graph } from '../../formula/graph';
import { withRoundedKinks } from '../../formula/round-kinks';
import type { Sample } from '../../sampling/sample';
import { functionsOf, type Program } from '../../smpec/program';
import { lazily, memoised, weaklyMemoised } from '../../support/memo';
import { dot, sum } from '../../support/numbers';
import type { Checker, Verdict } from '../best-response';
import { hasRecourse, type Game, type Player } from '../model';
import type { BestResponseCheck } from '../result';
import { findBestReply } from './best-reply';
import { Evaluation, isSpeck, SHARE, type Measured, type Point } from './evaluation';
import { firstOrderGain } from './first-order';
import { heldProgram, partsOf } from './held-program';
import { hasAffineRows, isConvexProblem, ownProblems, rangesIn, type OwnProblem } from './own-problem';
import { RecourseChecker } from './recourse-checker';
import { Replies } from './replies';

/** A reply this many natural sizes out is on its way to infinity if the last part of the way still adds this share of its gain. */
const ENDLESS = { distance: 1e5, lastPart: 0.99, share: 0.05 };
/** A problem that falls into more parts than this, as one for each state, divides the effort of so many among them. */
const FULL_SEARCHES = 32;
const WEAKEST_FIRST: BestResponseCheck[] = ['search', 'bounds', 'convexity'];

/** Checks best responses from the players' objectives and constraints alone, without the conditions derived from them. */
export class BestResponseChecker implements Checker {
  /** In a player's own problem, a sum of more than `longestOpened` terms stays one node, as a mean over the states must. */
  constructor(
    private readonly game: Game,
    private readonly longestOpened = Infinity,
  ) {}

  /** By player, for the present point. */
  private usualMagnitudes: number[] = [];
  private readonly problems = lazily(() => ownProblems(this.game));
  private readonly ranges = lazily(() => rangesIn(this.game));
  private readonly evaluation = lazily(() => new Evaluation(this.problems()));
  private readonly starts = lazily(() => this.game.variables.map(({ start }) => Math.abs(start)));

  readonly isConvex = memoised((player: number) => isConvexProblem(this.problems()[player], this.ranges()));

  private readonly roundingBias = memoised((player: number) => roundingBias(this.game, this.game.players[player]));

  hasAffineConstraints(player: number): boolean {
    return hasAffineRows(this.problems()[player]);
  }

  verdict(sample: Sample, player: number, x: Float64Array, sizes: ArrayLike<number> = this.starts()): Verdict {
    this.moveTo({ sample, x, sizes });
    return this.judge(player, { sample, x, sizes });
  }

  verdicts(sample: Sample, x: Float64Array, sizes: ArrayLike<number> = this.starts()): (Verdict | undefined)[] {
    if (this.game.players.length > 0) this.moveTo({ sample, x, sizes });
    return this.game.players.map(({ role }, player) =>
      role === 'follower' ? this.judge(player, { sample, x, sizes }) : undefined,
    );
  }

  /** A follower's choices at the `known` point are tried first, which refutes most points at once. */
  isKept(sample: Sample, x: Float64Array, sizes: ArrayLike<number>, known: Float64Array): boolean {
    const followers = this.game.players.flatMap(({ role }, player) => (role === 'follower' ? player : []));
    if (followers.length === 0) return true;
    const point = { sample, x, sizes };
    this.moveTo({ sample, x, sizes });
    const prefersKnown = (player: number): boolean => {
      const own = this.problems()[player];
      if (own.rows.length > 0) return false;
      const reply = x.slice();
      for (const j of own.variables) reply[j] = known[j];
      const [here, there] = [this.evaluation().cost(own), this.costAt(own, point, reply)];
      return here.value - there.value > this.tolerance(player, point, reply, Math.max(here.magnitude, there.magnitude));
    };
    return !followers.some(prefersKnown) && followers.every((player) => !this.judge(player, point).deviation);
  }

  /** Beside a pole, as where every effort in a contest is a speck, magnitudes explode. So they are capped at those of a usual point. */
  private moveTo({ sample, x, sizes }: Point): void {
    const evaluation = this.evaluation();
    const isOffZero = (value: number, j: number): boolean => value !== 0 && isSpeck(value, sizes[j]);
    this.usualMagnitudes = [];
    if (x.some(isOffZero)) {
      const usual = x.map((value, j) => (isOffZero(value, j) ? Math.sign(value) * sizes[j] : value));
      evaluation.moveTo(sample, usual, sizes);
      this.usualMagnitudes = this.problems().map((own) => evaluation.cost(own).magnitude);
    }
    evaluation.moveTo(sample, x, sizes);
  }

  /** Among the replies within `reach` natural sizes of the point. */
  private judge(player: number, point: Point, reach = Infinity): Verdict {
    const own = this.problems()[player];
    const { sample, x } = point;
    const cost = this.evaluation().cost(own);
    const isAllowed = this.isAllowed(player, point);
    const slight = isAllowed ? firstOrderGain(this.game, own, point, this.evaluation()) : undefined;
    if (slight !== undefined && this.isConvex(player)) return { gain: slight, check: 'convexity' };

    const parts = partsOf(heldProgram(this.game, own, point, this.evaluation(), reach, new Graph(this.longestOpened)));
    const cap = this.usualMagnitudes[player] || Infinity;
    const gap = (SHARE.solver * Math.min(cap, cost.magnitude)) / parts.length;
    const reply = x.slice();
    const far = { isReached: false, isOpen: false };
    const checks = parts.map(({ part, places }) => {
      const isConvex = this.isConvex(player) || isConvexProgram(part);
      if (isConvex && slight !== undefined) return 'convexity';
      const replies = new Replies(part, sample, isAllowed);
      const check = findBestReply(replies, isConvex, gap, Math.min(1, FULL_SEARCHES / parts.length));
      replies.best?.forEach((value, k) => {
        reply[own.variables[places[k]]] = value;
        if (Math.abs(value) <= ENDLESS.distance * replies.sizes[k]) return;
        far.isReached = true;
        far.isOpen ||= !Number.isFinite(part.variables[k][value > 0 ? 'upper' : 'lower']);
      });
      return check;
    });
    const check = WEAKEST_FIRST.find((kind) => checks.includes(kind)) ?? 'convexity';
    if (!isAllowed || !Number.isFinite(cost.value)) return { gain: 0, deviation: reply, check };
    if (own.variables.every((j) => reply[j] === x[j])) return { gain: slight ?? 0, check };

    const there = this.costAt(own, point, reply);
    const gain = cost.value - there.value;
    const magnitude = Math.min(far.isReached ? Infinity : cap, Math.max(cost.magnitude, there.magnitude));
    if (!(gain > this.tolerance(player, point, reply, magnitude))) {
      if (!far.isReached || reach < Infinity) return { gain: gain > SHARE.rounding * magnitude ? gain : 0, check };
      // Far out, the rounding of huge terms can look like the best reply, and hide a true gain nearer by.
      const near = this.judge(player, point, ENDLESS.distance);
      return { ...near, check: check === 'convexity' ? near.check : 'search' };
    }
    const nearer = reply.map((value, j) => value + ENDLESS.lastPart * (x[j] - value));
    const beyond = reply.map((value, j) => 2 * value - x[j]);
    const isEndless =
      far.isOpen &&
      this.costAt(own, point, beyond).value < there.value &&
      this.costAt(own, point, nearer).value - there.value > ENDLESS.share * gain;
    return { gain: isEndless ? Infinity : gain, deviation: reply, check };
  }

  private costAt(own: OwnProblem, { sample, x, sizes }: Point, reply: Float64Array): Measured {
    const evaluation = this.evaluation();
    evaluation.moveTo(sample, reply, [], own);
    const cost = evaluation.cost(own);
    evaluation.moveTo(sample, x, sizes, own);
    return cost;
  }

  /** A larger gain is a deviation. The best choice under rounded kinks loses no more than their bias there and at the reply. */
  private tolerance(player: number, { sample, x }: Point, reply: Float64Array, magnitude: number): number {
    const { rows } = this.problems()[player];
    const weights = [1, ...rows.map(({ shadowPrice }) => (shadowPrice === undefined ? 0 : Math.abs(x[shadowPrice])))];
    const biases = [x, reply].map((at) => dot(this.roundingBias(player)(sample, at), weights));
    return SHARE.solver * magnitude + sum(biases);
  }

  private isAllowed(player: number, { sample, x }: Point): boolean {
    const biases = this.roundingBias(player)(sample, x);
    return this.problems()[player].rows.every(({ expr, sign, isEquality }, r) => {
      const { value, magnitude } = this.evaluation().read(expr);
      return (isEquality ? Math.abs(value) : sign * value) <= SHARE.breach * magnitude + (biases.at(r + 1) ?? 0);
    });
  }
}

export const bestResponseChecker = weaklyMemoised((game: Game): Checker =>
  hasRecourse(game)
    ? new RecourseChecker(game, (flat) => new BestResponseChecker(flat, flat.graph.longestOpened))
    : new BestResponseChecker(game),
);

function isConvexProgram(program: Program): boolean {
  const rows = program.constraints.map((constraint) => ({ ...constraint, sign: 1 as const }));
  const dependence = new Dependence(functionsOf(program), () => true);
  return isConvexProblem({ sense: 1, objective: program.objective, rows, dependence }, rangesIn(program));
}

/** How far the solver's rounding of random kinks moves a player's objective, and then each constraint. Empty where it rounds none. */
function roundingBias(game: Game, { objective, constraints }: Player): (sample: Sample, x: Float64Array) => number[] {
  const formulas = [objective, ...constraints.map(({ expr }) => expr)];
  const biases = formulas.map((expr) => {
    const rounded = withRoundedKinks(game, expr);
    return rounded === expr ? game.graph.zero : game.graph.mean(game.graph.subtract(rounded, expr));
  });
  if (biases.every((bias) => bias === game.graph.zero)) return () => [];
  const evaluator = new Evaluator(biases);
  return (sample, x) => Array.from(evaluator.on(sample)(x), Math.abs);
}
