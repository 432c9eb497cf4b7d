import { Evaluator, type Evaluate } from '../../formula/evaluate';
import { FINE_ROUNDING, randomKinksIn, roundKinks } from '../../formula/round-kinks';
import { withinBounds } from '../../optimize/problem';
import { naturalSizes } from '../../optimize/scaling';
import type { Sample } from '../../sampling/sample';
import { compile, type Mpec } from '../../smpec/compile';
import { canWriteOut, liftKinks, writeOutMeans } from '../../smpec/kinks';
import { DEFAULT_PATH, LocalSearch } from '../../smpec/local-search';
import { liftLongSums } from '../../smpec/long-sums';
import { withoutOverflow } from '../../smpec/overflow';
import { functionsOf, mapExpressions, type Program } from '../../smpec/program';
import { startOf } from './held-program';

/** A barrier this small keeps a local search in the valley where it starts. */
const NEAR_PATH = { ...DEFAULT_PATH, firstBarrier: 1e-3 };

/** The best allowed point so far of one block of a player's problem, and the local solver that improves on any point. */
export class Replies {
  readonly start: Float64Array;
  readonly sizes: Float64Array;
  best: Float64Array | undefined;
  cost = Infinity;
  private readonly evaluate: Evaluate;
  private readonly mpec: Mpec;
  private readonly smooth: Program;
  private readonly search: LocalSearch;

  /** The start counts as a reply if it `isAllowed`, though it may break a constraint by what the solver left. */
  constructor(
    readonly program: Program,
    sample: Sample,
    isAllowed: boolean,
    leastSizes: number[],
  ) {
    this.start = startOf(program);
    this.evaluate = new Evaluator(withoutOverflow(program.graph, functionsOf(program))).on(sample);
    this.smooth = smoothed(program, sample);
    this.mpec = compile(this.smooth)(sample);
    const sizes = naturalSizes(this.mpec, startOf(this.smooth));
    leastSizes.forEach((least, j) => (sizes.variables[j] = Math.max(sizes.variables[j], least)));
    this.search = new LocalSearch(this.mpec, sizes);
    this.sizes = this.start.map((value, j) => Math.max(sizes.variables[j], Math.abs(value)));
    this.offer(this.start, isAllowed ? Infinity : 0);
  }

  /** Operations spent in local searches. */
  get spent(): number {
    return this.search.effort.spent;
  }

  /** Keeps a point if it is the best, and breaks no constraint by more than `slack`. Gives the cost and the constraints there. */
  offer(y: Float64Array, slack = 0): Float64Array {
    const values = this.evaluate(y);
    const holds = ({ isEquality }: Program['constraints'][number], r: number): boolean =>
      (isEquality ? Math.abs(values[r + 1]) : values[r + 1]) <= slack;
    if (values[0] < this.cost && this.program.constraints.every(holds)) [this.best, this.cost] = [y, values[0]];
    return values;
  }

  /** Solves from a start to a local optimum, and offers that. Tells whether there was one, or no end to the gains. */
  descendFrom(y: Float64Array): boolean {
    const start = startOf(this.smooth);
    start.set(y);
    const outcome = this.search.fromStart(start, NEAR_PATH);
    if (outcome.status === 'unbounded') this.offer(outcome.farPoint.slice(0, y.length), Infinity);
    if (outcome.status !== 'found') return outcome.status === 'unbounded';
    const { x, infeasibility, isExact, isUnattained = false } = outcome.point;
    if (infeasibility === undefined) this.offer(withinBounds(this.mpec, x).slice(0, y.length), isExact ? Infinity : 0);
    return isExact || isUnattained;
  }
}

/** Kinks become pairs. Those that move with the shocks of a large sample are rounded off instead. */
function smoothed(program: Program, sample: Sample): Program {
  const { graph, uncertainty } = program;
  if (randomKinksIn(functionsOf(program)).length === 0) return liftLongSums(liftKinks(program));
  const plain = canWriteOut(program, sample)
    ? writeOutMeans(program, sample)
    : mapExpressions(program, (all) => roundKinks(graph, uncertainty, all, FINE_ROUNDING));
  return liftLongSums(liftKinks(plain));
}
