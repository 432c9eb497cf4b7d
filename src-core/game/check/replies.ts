import { Evaluator, type Evaluate } from '../../formula/evaluate';
import { FINE_ROUNDING, randomKinksIn, roundKinks } from '../../formula/round-kinks';
import { withinBounds } from '../../optimize/problem';
import { naturalSizes } from '../../optimize/scaling';
import type { Sample } from '../../sampling/sample';
import { compile } from '../../smpec/compile';
import { Convexity } from '../../smpec/convexity';
import { canWriteOut, liftKinks, writeOutMeans } from '../../smpec/kinks';
import { DEFAULT_PATH, LocalSearch } from '../../smpec/local-search';
import { liftLongSums } from '../../smpec/long-sums';
import { functionsOf, mapExpressions, type Program } from '../../smpec/program';
import { lazily } from '../../support/memo';
import { inEpigraphForm } from '../conditions/epigraphs';
import { startOf, type HeldProgram } from './held-program';

/** As a share of the best cost: no gap is narrower. */
const COST_DIGITS = 1e-10;
/** A barrier this small keeps a local search in the valley where it starts. */
const NEAR_PATH = { ...DEFAULT_PATH, firstBarrier: 1e-3 };

/** The best allowed point so far of one part of a player's problem, and the local solver that improves on any point. */
export class Replies {
  readonly start: Float64Array;
  readonly sizes: Float64Array;
  best: Float64Array | undefined;
  cost = Infinity;
  private readonly evaluator: Evaluator;
  private readonly evaluate: Evaluate;
  private readonly local: () => { search: LocalSearch; start: Float64Array };

  /** The start counts as a reply if it `isAllowed`, though it may break a constraint by what the solver left. */
  constructor(
    readonly program: HeldProgram,
    readonly sample: Sample,
    readonly isAllowed: boolean,
  ) {
    this.start = startOf(program);
    this.evaluator = new Evaluator(functionsOf(program));
    this.evaluate = this.evaluator.on(sample);
    this.local = lazily(() => {
      const smooth = smoothed(program, sample);
      // Shifting the exponents against overflow multiplies the second derivatives, and a search can do without such points.
      const mpec = compile(smooth, functionsOf(smooth))(sample);
      const sizes = naturalSizes(mpec, startOf(smooth));
      program.sizes.forEach((least, j) => (sizes.variables[j] = Math.max(sizes.variables[j], least)));
      return { search: new LocalSearch(mpec, sizes), start: startOf(smooth) };
    });
    this.sizes = Float64Array.from(program.sizes, (size, j) => size || this.local().search.sizes.variables[j]);
    this.offer(this.start, isAllowed ? Infinity : 0);
  }

  /** Operations spent in local searches. */
  get spent(): number {
    return this.local().search.effort.spent;
  }

  /** A tolerance that was set at the start means nothing beside a far larger cost. */
  widened(gap: number): number {
    return Number.isFinite(this.cost) ? Math.max(gap || 0, COST_DIGITS * Math.abs(this.cost)) : 0;
  }

  /** Keeps a point if it is the best, and breaks no constraint by more than `slack`. Gives the cost and the constraints there. */
  offer(y: Float64Array, slack = 0, evaluate = this.evaluate): Float64Array {
    const values = evaluate(y);
    const holds = ({ isEquality }: Program['constraints'][number], r: number): boolean =>
      (isEquality ? Math.abs(values[r + 1]) : values[r + 1]) <= slack;
    if (values[0] < this.cost && this.program.constraints.every(holds)) [this.best, this.cost] = [y, values[0]];
    return values;
  }

  /** Offers the start with each of these values for one variable. */
  scan(variable: number, values: number[]): void {
    const evaluate = this.evaluator.along(this.sample, this.start, variable);
    for (const value of values) this.offer(this.start.with(variable, value), 0, evaluate);
  }

  /** Whether it is a quadratic that is convex along its equalities, as where a constraint defines the price. */
  isConvexAlongEqualities(): boolean {
    if (!this.program.constraints.some(({ isEquality }) => isEquality)) return false;
    const { mpec, sizes } = this.local().search;
    return mpec.pairs.length === 0 && new Convexity(mpec, sizes).onBranch([]).isConvex;
  }

  /** Solves from a start to a local optimum, and offers that. Tells whether there was one, or no end to the gains. */
  descendFrom(y: Float64Array): boolean {
    const { search, start } = this.local();
    const multipliers = Float64Array.of(1, ...this.program.multipliers);
    // The start is usually optimal already, which a Newton step or two confirms.
    const outcome =
      y === this.start && start.length === y.length
        ? search.onBranch([], y, multipliers)
        : search.fromStart(
            start.map((value, j) => (j < y.length ? y[j] : value)),
            NEAR_PATH,
          );
    if (outcome.status === 'unbounded') this.offer(outcome.farPoint.slice(0, y.length), Infinity);
    if (outcome.status !== 'found') return outcome.status === 'unbounded';
    const { x, infeasibility, isExact, isUnattained = false } = outcome.point;
    if (infeasibility === undefined)
      this.offer(withinBounds(search.mpec, x).slice(0, y.length), isExact ? Infinity : 0);
    return isExact || isUnattained;
  }
}

/** Kinks become epigraphs where they can, and else pairs. Those that move with the shocks of a large sample are rounded off instead. */
function smoothed(program: Program, sample: Sample): Program {
  const { graph, uncertainty } = program;
  if (randomKinksIn(functionsOf(program)).length === 0) return liftLongSums(liftKinks(inEpigraphForm(program)));
  const plain = canWriteOut(program, sample)
    ? writeOutMeans(program, sample)
    : mapExpressions(program, (all) => roundKinks(graph, uncertainty, all, FINE_ROUNDING));
  return liftLongSums(liftKinks(inEpigraphForm(plain)));
}
