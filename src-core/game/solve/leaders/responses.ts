import { OwnGradients } from '../../conditions/own-gradient';
import type { Expr } from '../../../formula/graph';
import { plusMultiple } from '../../../linear/vectors';
import { quantileOf, sortedOutcomes } from '../../../outcome/spread';
import { Layout } from '../../../sampling/layout';
import type { Sample } from '../../../sampling/sample';
import {
  compileComplementarity,
  type ComplementaritySolution,
  type ComplementaritySolver,
} from '../../../smpec/complementarity/solver';
import type { Variable } from '../../../smpec/program';
import { lazily, weaklyMemoised } from '../../../support/memo';
import { maxAbs } from '../../../support/numbers';
import { conditionsOf } from '../../conditions/conditions';
import { expectationIn } from '../../conditions/states';
import type { Constraint, Game, Player } from '../../model';
import { compileInStates } from '../../states/values';

/** One of a leader's constraints as `expr ≤ 0` or `= 0`. An equation that holds in every state makes two. */
export interface Row {
  constraint: Constraint;
  sign: 1 | -1;
  expr: Expr;
  isEquality: boolean;
}

/**
 * The followers as one leader meets them. The outputs are its objective, as minimised, and then its rows, each in its worst
 * state. The thresholds of its cvar are found by sorting, so the outputs do not depend on those in a point.
 */
export interface Responses extends ComplementaritySolver {
  /** The point with those thresholds. */
  withThresholds: (x: Float64Array) => Float64Array;
  /** By state: the density of a row's worst states. */
  worstStates: (x: Float64Array, row: number) => Float64Array;
  /** The conditions with Σ weights[k]·outputs[k] added to every follower's cost. */
  tilted: (weights: Float64Array) => Pick<ComplementaritySolver, 'solve' | 'examine'>;
}

/** Where a share of the probability ends among the values of a column. */
interface Level {
  at: number;
  /** Halfway to the next values on either side. */
  below: number;
  above: number;
  /** The probabilities of the values under it, and at it. */
  under: number;
  mass: number;
}

/** As a share of the largest in their column: values this near are the same. */
const SAME = 1e-13;

export function rowsOf({ graph }: Game, { constraints }: Player): Row[] {
  return constraints.flatMap((constraint) => {
    const { expr, relation } = constraint;
    const isEquality = relation === '=' && !expr.random;
    const signs: (1 | -1)[] = relation === '>=' ? [-1] : relation === '<=' || isEquality ? [1] : [1, -1];
    return signs.map((sign) => ({ constraint, sign, expr: graph.scale(expr, sign), isEquality }));
  });
}

export function compileResponses(game: Game, leader: Player, rows: Row[]): (sample: Sample) => Responses {
  const { graph } = game;
  const conditions = conditionsOf(game);
  const expectation = expectationIn(game);
  const tails = leader.tails ?? [];
  const cost = expectation(graph.scale(leader.objective, leader.sense));
  /** Held variables after those of the conditions, one for each output. */
  const extra = [cost, ...rows].map((_, k) => {
    graph.markRecourse(conditions.variables.length + k, false);
    return graph.variable(conditions.variables.length + k);
  });
  const held: Variable = { name: leader.name, lower: -Infinity, upper: Infinity, start: 0 };
  const extended = { ...conditions, variables: [...conditions.variables, ...extra.map(() => held)] };

  // Above a level just under the worst state, the mean excess has that state's slope times its probability.
  const excesses = rows.map(({ expr }, r) =>
    expr.random ? graph.mean(graph.max(graph.subtract(expr, extra[1 + r]), graph.zero)) : expr,
  );
  const solverOn = compileComplementarity(extended, [cost, ...excesses]);
  /** A solver takes its scales from its first point. Threads meet their first ties in different places, but all begin here. */
  let origin: { sample: Sample; x: Float64Array } | undefined;
  const tiltedOn = lazily(() => {
    const roots = [cost, ...rows.map(({ expr }) => expectation(expr))];
    const slopes = new OwnGradients(
      graph,
      (node, total) => (node.op === 'mean' ? graph.mean(total) : total),
      new Map(conditions.pairs.map(({ variable }) => [variable, 0])),
      roots,
    ).of(
      0,
      roots.map((expr, k) => ({ expr, factor: extra[k], weight: 1 })),
      ({ args: [a, b] }) => graph.apply('step', graph.subtract(a, b)),
    );
    const pairs = conditions.pairs.map(({ variable, expr }) => {
      const slope = slopes.get(variable) ?? graph.zero;
      return { variable, expr: graph.add(expr, conditions.variables[variable].sees ? slope : graph.mean(slope)) };
    });
    const on = weaklyMemoised(compileComplementarity({ ...extended, pairs, rescaled: undefined }));
    if (origin) on(origin.sample).examine(origin.x);
    return on;
  });
  const tailColumns = tails.map(({ of }) => compileInStates([of]));
  const rowColumns = compileInStates(rows.map(({ expr }) => expr));

  return (sample) => {
    const solver = solverOn(sample);
    const layout = new Layout(conditions.variables, sample);
    const { size, starts, probabilities } = layout;
    const padded = (x: ArrayLike<number>, more: ArrayLike<number> = []): Float64Array => {
      const whole = new Float64Array(size + extra.length);
      whole.set(x);
      whole.set(more, size);
      return whole;
    };
    const over = (own: ComplementaritySolver, more?: Float64Array): Pick<Responses, 'solve' | 'examine'> => ({
      solve(start, options) {
        const x = padded(start, more);
        origin ??= { sample, x };
        return trimmed(own.solve(x, options), size);
      },
      examine: (x) => trimmed(own.examine(padded(x, more)), size),
    });
    const hasRandomRows = rows.some(({ expr }) => expr.random);
    const sorted = weaklyMemoised((given: ArrayLike<number>) => {
      const x = lazily(() => padded(given));
      const ofTails = tails.map(({ tail }, k) => {
        const level = levelOf(tailColumns[k](layout, x())[0], probabilities, tail);
        x()[starts[tails[k].threshold]] = level.at;
        return level;
      });
      const columns = hasRandomRows ? rowColumns(layout, x()) : [];
      return {
        ofTails,
        ofRows: rows.map(({ expr }, r) => (expr.random ? levelOf(columns[r], probabilities) : undefined)),
      };
    });
    const levelsAt = (given: ArrayLike<number>): ReturnType<typeof sorted> & { x: Float64Array } => {
      const { ofTails, ofRows } = sorted(given);
      const x = padded(given, [0, ...ofRows.map((level) => level?.below ?? 0)]);
      ofTails.forEach(({ at }, k) => (x[starts[tails[k].threshold]] = at));
      return { x, ofTails, ofRows };
    };

    return {
      ...over(solver),
      tilted: (weights) => over(tiltedOn()(sample), weights),
      withThresholds: (x) => levelsAt(x).x.slice(0, size),
      outputsAt: weaklyMemoised((given: ArrayLike<number>) => {
        const { x, ofRows } = levelsAt(given);
        return solver.outputsAt(x).map((value, k) => ofRows[k - 1]?.at ?? value);
      }),
      worstStates(x, row) {
        const { below = NaN, mass = NaN } = sorted(x).ofRows[row] ?? {};
        return rowColumns(layout, x)[row].map((value) => (value > below ? 1 / mass : 0));
      },
      gradient(solution, given) {
        const { x, ofTails, ofRows } = levelsAt(solution.x);
        const weights = Float64Array.from(given, (weight, k) => weight / (ofRows[k - 1]?.mass ?? 1));
        ofTails.forEach(({ below }, k) => (x[starts[tails[k].threshold]] = below));
        const without = solver.gradient({ x }, weights);
        // Only part of the state at a threshold lies in the tail, so the slope lies between those without it and with it.
        return (given[0] === 0 ? [] : ofTails).reduce((total, { above, under, mass }, k) => {
          const within = solver.gradient({ x: x.with(starts[tails[k].threshold], above) }, weights);
          return plusMultiple(total, plusMultiple(within, without, -1), (tails[k].tail - under) / mass);
        }, without);
      },
    };
  };
}

function trimmed(solution: ComplementaritySolution, size: number): ComplementaritySolution {
  const { x, values, sizes } = solution;
  const cut = (vector: () => Float64Array): (() => Float64Array) => lazily(() => vector().subarray(0, size));
  return { ...solution, x: x.subarray(0, size), values: cut(values), sizes: cut(sizes) };
}

/** Without a share, the largest value. */
function levelOf(column: Float64Array, probabilities: Float64Array, share?: number): Level {
  const at =
    share === undefined
      ? column.reduce((a, b) => Math.max(a, b))
      : quantileOf(sortedOutcomes(column.slice(), probabilities.slice(), true), share);
  const largest = maxAbs(column);
  let [lower, higher, under, mass] = [at - 4 * (largest || 1), at + 4 * (largest || 1), 0, 0];
  column.forEach((value, state) => {
    if (Math.abs(value - at) <= SAME * largest) mass += probabilities[state];
    else if (value > at) higher = Math.min(higher, value);
    else [lower, under] = [Math.max(lower, value), under + probabilities[state]];
  });
  return { at, below: (lower + at) / 2, above: (at + higher) / 2, under, mass };
}
