import { Dependence } from '../../formula/dependence';
import { FINE_ROUNDING, needsRounding } from '../../formula/round-kinks';
import type { Sample } from '../../sampling/sample';
import { functionsOf, type Program } from '../../smpec/program';
import { lazily, memoised, weaklyMemoised } from '../../support/memo';
import type { Verdict } from '../best-response';
import type { Game } from '../model';
import type { BestResponseCheck } from '../result';
import { boundReplies } from './bounds';
import { Evaluation, type Measured } from './evaluation';
import { heldProgram, partsOf } from './held-program';
import { isConvexProblem, ownProblems, rangesIn, type OwnProblem } from './own-problem';
import { boundRatio } from './ratio';
import { Replies } from './replies';
import { searchReplies } from './search';

/**
 * As shares of a formula's magnitude: a gain or a slope that a solver may leave, a gain that is only rounding, and a
 * breach of a constraint at which the point is no choice at all.
 */
const SHARE = { solver: 1e-9, rounding: 1e-14, breach: 1e-7 };
/** The solver rounds off a kink that a continuous shock moves, and the bias of that may leave this share to be gained. */
const ROUNDED_SHARE = FINE_ROUNDING ** 2 / 4;
/** A reply this many natural sizes out is on its way to infinity if the last part of the way still adds this share of its gain. */
const ENDLESS = { distance: 1e5, lastPart: 0.99, share: 0.05 };
const MOST_BOUNDED = 2;
const WEAKEST_FIRST: BestResponseCheck[] = ['search', 'bounds', 'convexity'];

interface Point {
  sample: Sample;
  x: Float64Array;
  sizes: ArrayLike<number>;
}

/** Checks best responses from the players' objectives and constraints alone, without the conditions derived from them. */
export class BestResponseChecker {
  constructor(private readonly game: Game) {}

  private readonly problems = lazily(() => ownProblems(this.game));
  private readonly ranges = lazily(() => rangesIn(this.game));
  private readonly evaluation = lazily(() => new Evaluation(this.problems()));
  private readonly starts = lazily(() => this.game.variables.map(({ start }) => Math.abs(start)));

  /** For all values of the other variables within their bounds. */
  readonly isConvex = memoised((player: number) => isConvexProblem(this.problems()[player], this.ranges()));

  /** Of the magnitude of a player's objective: a larger gain is a deviation. */
  private readonly shareOf = memoised((player: number) => {
    const { objective, constraints } = this.game.players[player];
    const formulas = [objective, ...constraints.map(({ expr }) => expr)];
    return formulas.some((expr) => needsRounding(this.game.uncertainty, expr)) ? ROUNDED_SHARE : SHARE.solver;
  });

  /** In its own variables, so that its best response must meet its first-order conditions. */
  hasAffineConstraints(player: number): boolean {
    const { rows, dependence } = this.problems()[player];
    return rows.every(({ expr }) => dependence.degree(expr) < 2);
  }

  /** `sizes` are the variables' natural sizes, without which a speck of rounding beside zero can pass for a choice. */
  verdict(sample: Sample, player: number, x: Float64Array, sizes: ArrayLike<number> = this.starts()): Verdict {
    this.evaluation().moveTo(sample, x, sizes);
    return this.judge(player, { sample, x, sizes });
  }

  /** By player, with none for a leader. */
  verdicts(sample: Sample, x: Float64Array, sizes: ArrayLike<number> = this.starts()): (Verdict | undefined)[] {
    if (this.game.players.length > 0) this.evaluation().moveTo(sample, x, sizes);
    return this.game.players.map(({ role }, player) =>
      role === 'follower' ? this.judge(player, { sample, x, sizes }) : undefined,
    );
  }

  /** Whether every follower keeps its choice. Its choices at a `known` point are tried first, which refutes most points at once. */
  isKept(sample: Sample, x: Float64Array, sizes: ArrayLike<number>, known: Float64Array): boolean {
    const followers = this.game.players.flatMap(({ role }, player) => (role === 'follower' ? player : []));
    if (followers.length === 0) return true;
    const point = { sample, x, sizes };
    this.evaluation().moveTo(sample, x, sizes);
    const prefersKnown = (player: number): boolean => {
      const own = this.problems()[player];
      if (own.rows.length > 0) return false;
      const reply = x.slice();
      for (const j of own.variables) reply[j] = known[j];
      const [here, there] = [this.evaluation().cost(own), this.costAt(own, point, reply)];
      return here.value - there.value > this.shareOf(player) * Math.max(here.magnitude, there.magnitude);
    };
    return !followers.some(prefersKnown) && followers.every((player) => !this.judge(player, point).deviation);
  }

  private judge(player: number, point: Point): Verdict {
    const own = this.problems()[player];
    const { sample, x } = point;
    const cost = this.evaluation().cost(own);
    const isAllowed = this.isAllowed(own, Math.max(SHARE.breach, this.shareOf(player)));
    const firstOrderGain = isAllowed ? this.firstOrderGain(own, point, cost) : undefined;
    if (firstOrderGain !== undefined && this.isConvex(player)) return { gain: firstOrderGain, check: 'convexity' };

    const share = this.shareOf(player);
    const parts = partsOf(heldProgram(this.game, own, point, this.evaluation()));
    const gap = (share * cost.magnitude) / parts.length;
    const reply = x.slice();
    let isFarOut = false;
    const checks = parts.map(({ part, places }) => {
      const isConvex = this.isConvex(player) || isConvexProgram(part);
      if (isConvex && firstOrderGain !== undefined) return 'convexity';
      const replies = new Replies(part, sample, isAllowed);
      const check = findBestReply(replies, sample, isConvex, gap);
      replies.best?.forEach((value, k) => {
        reply[own.variables[places[k]]] = value;
        const bound = part.variables[k][value > 0 ? 'upper' : 'lower'];
        isFarOut ||= !Number.isFinite(bound) && Math.abs(value) > ENDLESS.distance * replies.sizes[k];
      });
      return check;
    });
    const check = WEAKEST_FIRST.find((kind) => checks.includes(kind)) ?? 'convexity';
    if (!isAllowed || !Number.isFinite(cost.value)) return { gain: 0, deviation: reply, check };
    if (own.variables.every((j) => reply[j] === x[j])) return { gain: firstOrderGain ?? 0, check };

    const there = this.costAt(own, point, reply);
    const gain = cost.value - there.value;
    const magnitude = Math.max(cost.magnitude, there.magnitude);
    if (!(gain > share * magnitude)) return { gain: gain > SHARE.rounding * magnitude ? gain : 0, check };
    const nearer = reply.map((value, j) => value + ENDLESS.lastPart * (x[j] - value));
    const isEndless = isFarOut && this.costAt(own, point, nearer).value - there.value > ENDLESS.share * gain;
    return { gain: isEndless ? Infinity : gain, deviation: reply, check };
  }

  private costAt(own: OwnProblem, { sample, x, sizes }: Point, reply: Float64Array): Measured {
    const evaluation = this.evaluation();
    evaluation.moveTo(sample, reply, sizes, own);
    const cost = evaluation.cost(own);
    evaluation.moveTo(sample, x, sizes, own);
    return cost;
  }

  private isAllowed({ rows }: OwnProblem, share: number): boolean {
    return rows.every(({ expr, sign, isEquality }) => {
      const { value, magnitude } = this.evaluation().read(expr);
      return (isEquality ? Math.abs(value) : sign * value) <= share * magnitude;
    });
  }

  /**
   * What the tangent of the Lagrangian offers, where that is next to nothing. In a convex problem no reply gains more
   * (weak duality). A variable whose slope is only rounding is taken to move by its own size.
   */
  private firstOrderGain(own: OwnProblem, { x, sizes }: Point, cost: Measured): number | undefined {
    if (!Number.isFinite(cost.value) || own.dependence.nodes.some(({ random }) => random)) return undefined;
    const evaluation = this.evaluation();
    let [gain, unexplained] = [0, 0];
    const terms = own.rows.map(({ expr, sign, isEquality, shadowPrice }) => {
      const given = shadowPrice === undefined ? 0 : -own.sense * x[shadowPrice];
      const value = isEquality || sign * given > 0 ? given : 0;
      unexplained += Math.abs(value * evaluation.read(expr).value);
      return { expr, weight: { value, magnitude: Math.abs(value) } };
    });
    terms.push({ expr: own.objective, weight: { value: own.sense, magnitude: 1 } });
    evaluation.slopes(own, terms).forEach(({ value: slope, magnitude }, k) => {
      if (slope === 0) return;
      const j = own.variables[k];
      const { lower, upper } = this.game.variables[j];
      const room = Math.max(0, slope > 0 ? x[j] - lower : upper - x[j]);
      if (Math.abs(slope) <= SHARE.solver * magnitude && Number.isFinite(slope))
        gain += Math.abs(slope) * Math.min(room, Math.max(Math.abs(x[j]), sizes[j]));
      else unexplained += room === 0 && !Number.isNaN(slope) ? 0 : Math.abs(slope) * room;
    });
    if (!(unexplained <= SHARE.solver * cost.magnitude)) return undefined;
    return gain + unexplained > SHARE.rounding * cost.magnitude ? gain + unexplained : 0;
  }
}

export const bestResponseChecker = weaklyMemoised((game: Game) => new BestResponseChecker(game));

function isConvexProgram(program: Program): boolean {
  const rows = program.constraints.map((constraint) => ({ ...constraint, sign: 1 as const }));
  const dependence = new Dependence(functionsOf(program), () => true);
  return isConvexProblem({ sense: 1, objective: program.objective, rows, dependence }, rangesIn(program));
}

/** Leaves the best reply in `replies`, and tells how far it can be trusted. */
function findBestReply(replies: Replies, sample: Sample, isConvex: boolean, gap: number): BestResponseCheck {
  const { cost: before, start } = replies;
  const isBounded =
    (start.length > 1 && boundRatio(replies, sample, gap)) ||
    (start.length <= MOST_BOUNDED && boundReplies(replies, sample, gap));
  // Bounds fix the best cost to the gap, but its place only to the gap's square root.
  if (isBounded && replies.best && replies.cost < before - gap) replies.descendFrom(replies.best);
  if (isConvex && (isBounded || replies.descendFrom(replies.best ?? start))) return 'convexity';
  if (isBounded) return 'bounds';
  searchReplies(replies);
  return 'search';
}
