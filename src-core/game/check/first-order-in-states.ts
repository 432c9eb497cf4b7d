import { nodesOf, type Expr } from '../../formula/graph';
import type { Layout } from '../../sampling/layout';
import type { Game } from '../model';
import { Evaluation, SHARE, type Measured, type Point } from './evaluation';
import { TangentGain } from './first-order';
import { formulasOfProblem, type OwnProblem } from './own-problem';

type Term = Parameters<Evaluation['slopes']>[1][number];

/** `firstOrderGain` for players with recourse: a few passes over the states, through one state's formulas. */
export class FirstOrderInStates {
  private readonly evaluation: Evaluation;
  /** By how many means they have within them, so that each level needs only those before it. */
  private readonly levels: Expr[][] = [];

  constructor(
    private readonly game: Game,
    private readonly problems: OwnProblem[],
  ) {
    this.evaluation = new Evaluation(problems, { isByState: true });
    const depths = new Map<Expr, number>();
    for (const node of nodesOf(problems.flatMap(formulasOfProblem))) {
      const inner = node.args.reduce((most, arg) => Math.max(most, depths.get(arg) ?? 0), 0);
      if (node.op === 'mean') (this.levels[inner] ??= []).push(node);
      depths.set(node, node.op === 'mean' ? inner + 1 : inner);
    }
  }

  /** For each of these players: nothing if it breaks a constraint, or if its gain is not shown to be slight. */
  gains(players: number[], layout: Layout, point: Omit<Point, 'sample'>): (number | undefined)[] {
    const { evaluation } = this;
    this.takeMeans(layout, point);
    const slopes = [0, 1].map(() => new Float64Array(layout.size));
    const tallies = players.map((player) => {
      const own = this.problems[player];
      const means = own.dependence.nodes.filter(({ op }) => op === 'mean');
      return { own, means, gain: new TangentGain(own), cost: zero(), isAllowed: true, seeds: [] as Term[] };
    });

    // The first pass starts from the Lagrangian. What reaches a mean, on average, starts the next one from inside that mean.
    for (let pass = 0, open = tallies; open.length > 0; pass++, open = open.filter(({ seeds }) => seeds.length > 0)) {
      const reached = open.map(({ means }) => means.map(zero));
      this.inEachState(layout, point, (state, probability, x) =>
        open.forEach((tally, t) => {
          const { own, means, gain } = tally;
          if (pass === 0) {
            addTo(tally.cost, evaluation.cost(own), probability);
            tally.isAllowed &&= own.rows.every(({ expr, sign, isEquality }) => {
              const { value, magnitude } = evaluation.read(expr);
              return (isEquality ? Math.abs(value) : sign * value) <= SHARE.breach * magnitude;
            });
          }
          const terms = pass === 0 ? gain.terms(x, evaluation, probability) : tally.seeds;
          evaluation.slopes(own, terms).forEach(({ value, magnitude }, k) => {
            const place = placeOf(layout, own.variables[k], state);
            slopes[0][place] += probability * value;
            slopes[1][place] += probability * magnitude;
          });
          means.forEach((mean, k) => addTo(reached[t][k], evaluation.adjoint(mean), probability));
        }),
      );
      open.forEach((tally, t) => {
        const seeds = tally.means.map(({ args }, k) => ({ expr: args[0], weight: reached[t][k] }));
        tally.seeds = pass < this.levels.length ? seeds.filter(({ weight }) => weight.magnitude !== 0) : [];
      });
    }

    return tallies.map(({ own, gain, cost, isAllowed }) => {
      for (const j of own.variables)
        for (let place = layout.starts[j]; place < layout.starts[j + 1]; place++) {
          const slope = { value: slopes[0][place], magnitude: slopes[1][place] };
          gain.addSlope(slope, this.game.variables[j], point.x[place], point.sizes[place]);
        }
      return isAllowed ? gain.ifSlight(cost) : undefined;
    });
  }

  private takeMeans(layout: Layout, point: Omit<Point, 'sample'>): void {
    const { evaluation } = this;
    for (const means of this.levels) {
      const totals = means.map(zero);
      this.inEachState(layout, point, (_, probability) =>
        means.forEach(({ args }, k) => addTo(totals[k], evaluation.read(args[0]), probability)),
      );
      means.forEach((mean, k) => evaluation.write(mean, totals[k]));
    }
  }

  private inEachState(
    layout: Layout,
    point: Omit<Point, 'sample'>,
    visit: (state: number, probability: number, x: Float64Array) => void,
  ): void {
    const [x, sizes] = [0, 1].map(() => new Float64Array(this.game.variables.length));
    layout.probabilities.forEach((probability, state) => {
      for (let j = 0; j < x.length; j++) {
        const place = placeOf(layout, j, state);
        x[j] = point.x[place];
        sizes[j] = point.sizes[place];
      }
      this.evaluation.moveToState((shock) => layout.shocks[shock][state], x, sizes);
      visit(state, probability, x);
    });
  }
}

function placeOf({ starts, partitions }: Layout, variable: number, state: number): number {
  return starts[variable] + partitions[variable].setOf[state];
}

function zero(): Measured {
  return { value: 0, magnitude: 0 };
}

function addTo(total: Measured, { value, magnitude }: Measured, probability: number): void {
  total.value += probability * value;
  total.magnitude += probability * magnitude;
}
