import { group } from 'd3-array';
import { Evaluator } from '../../formula/evaluate';
import { nodesOf, type Expr } from '../../formula/graph';
import { Tape } from '../../formula/tape';
import type { Figure } from '../../sampling/estimate';
import type { Sample } from '../../sampling/sample';
import { separatorFor } from '../../smpec/program';
import { lazily } from '../../support/memo';
import { clamp, indices, maxAbs, sum, tidied } from '../../support/numbers';
import { withThresholds } from '../conditions/thresholds';
import { hasRecourse, type Constraint, type Game } from '../model';
import { layoutOf } from '../states/points';
import type { Equilibrium } from './equilibrium';

export type Point = Pick<Equilibrium, 'x' | 'sizes' | 'shadowPrices' | 'hasShadowPrices'>;

/** Every number of a result. Each has its name as its label. */
export type Readings = Record<'variables' | 'objectives' | 'figures' | 'shadowPrices', Required<Figure>[]>;

/** A figure that is near zero has its error measured against this share of the size of its terms. */
const CANCELLED = 0.1;
/** A sum below this share of its terms is zero but for rounding. */
const ROUNDING = 1e-15;
const SPECK = 1e-12;
/** In a product or a power, one factor counts uncancelled. The others count as they are, and as this share of their terms. */
const OFF_ZERO = 1e-6;
/** Where a shock is read for the size of its terms: about one standard deviation to either side. */
const TYPICAL_LEVELS = [0.16, 0.84];

/** Reads a game's variables, objectives, figures and shadow prices at any point, on any sample. */
export class Reader {
  /** The expectations of the objectives, and then of the figures. */
  readonly means: Expr[];
  private readonly evaluator: Evaluator;
  private readonly shown: number[];
  /** A constraint that holds in several states has a copy for each. */
  private readonly named: [name: string, copies: Constraint[]][];

  constructor(private readonly game: Game) {
    const separator = separatorFor(game);
    const formulas = [...game.players.map(({ objective }) => objective), ...game.figures.map(({ expr }) => expr)];
    this.means = formulas.map((expr) => separator.expectation(expr));
    this.evaluator = new Evaluator(this.means);
    this.shown = indices(game.variables.length).filter((j) =>
      ['choice', 'equilibrium'].includes(game.variables[j].role),
    );
    const constraints = game.players.flatMap((player) => player.constraints).filter(({ name }) => name !== undefined);
    this.named = [...group(constraints, ({ name = '' }) => name)];
  }

  variablesAt({ x, sizes }: Pick<Point, 'x' | 'sizes'>): Readings['variables'] {
    return this.shown.map((j) => {
      const { name, lower, upper } = this.game.variables[j];
      return { value: clamp(tidied(x[j]), lower, upper), scale: Math.max(Math.abs(x[j]), sizes[j]), label: name };
    });
  }

  /** The names of the variables that are on a bound. */
  onBounds({ x, sizes }: Pick<Point, 'x' | 'sizes'>): string[] {
    return this.shown.flatMap((j) => {
      const { name, lower, upper } = this.game.variables[j];
      return Math.min(x[j] - lower, upper - x[j]) <= SPECK * sizes[j] ? [name] : [];
    });
  }

  read(given: Point, sample: Sample): Readings {
    const layout = hasRecourse(this.game) ? layoutOf(this.game, sample) : undefined;
    const flat = withThresholds(this.game, sample, given.x);
    const averaged = (all: Float64Array): Float64Array =>
      layout ? Float64Array.from(this.game.variables, (_, j) => layout.meanOf(all, j)) : all;
    const point = { ...given, x: averaged(flat), sizes: averaged(Float64Array.from(given.sizes)) };
    const states = layout?.statesAt(flat) ?? { sample, variables: flat };
    const { players, figures } = this.game;
    const { x, sizes, shadowPrices } = point;
    const values = this.evaluator.on(states.sample)(states.variables);
    // The sizes of the terms take time, so without a sample they are sought only for a value that may be a speck.
    const speck = SPECK * maxAbs(values.filter(Number.isFinite));
    const hasSpeck = values.some((value) => value !== 0 && Math.abs(value) <= speck);
    const terms = sample.size > 1 || hasSpeck ? this.termSizes(point) : values;
    const mean = (label: string, k: number): Required<Figure> => ({
      value: Math.abs(values[k] / terms[k]) <= ROUNDING && terms[k] < Infinity ? 0 : tidied(values[k]),
      scale: Math.max(Math.abs(values[k]), CANCELLED * terms[k] || 0),
      label,
    });
    return {
      variables: this.variablesAt(point),
      objectives: players.map(({ name }, k) => mean(name, k)),
      figures: figures.map(({ name }, k) => mean(name, players.length + k)),
      shadowPrices: this.named.map(([label, copies]) => {
        const value = sum(
          copies.map((copy) =>
            copy.shadowPrice === undefined ? (shadowPrices.get(copy) ?? NaN) : x[copy.shadowPrice],
          ),
        );
        const { shadowPrice } = copies[0];
        const usual = shadowPrice === undefined ? 0 : sizes[shadowPrice];
        return {
          value: point.hasShadowPrices === false ? NaN : tidied(value),
          scale: Math.max(Math.abs(value), usual),
          label,
        };
      }),
    };
  }

  /** The means' formulas with each mean as its integrand. */
  private readonly integrands = lazily(() => {
    const roots = this.game.graph.rewrite(this.means, (node) => (node.op === 'mean' ? node.args[0] : node));
    const nodes = nodesOf(roots, ({ op }) => op === 'sum' || op === 'product' || op === 'power');
    return { roots, nodes, tape: new Tape(nodes) };
  });

  /** What the formulas would come to with no cancellation in their sums. */
  private uncancelled(x: Float64Array, shocks: number[]): Float64Array {
    const { roots, nodes, tape } = this.integrands();
    const values = tape.run(x, shocks);
    const [sizes, offZero] = [0, 1].map(() => new Float64Array((nodes.at(-1)?.id ?? 0) + 1));
    nodes.forEach(({ id, op, args, weights, value }, k) => {
      const [a, b] = args;
      if (op === 'sum')
        sizes[id] = args.reduce((total, arg, i) => total + Math.abs(weights[i]) * sizes[arg.id], Math.abs(value));
      else if (op === 'product') sizes[id] = Math.max(sizes[a.id] * offZero[b.id], offZero[a.id] * sizes[b.id]);
      else if (op === 'power' && b.op === 'constant' && b.value > 1)
        sizes[id] = sizes[a.id] * offZero[a.id] ** (b.value - 1);
      else sizes[id] = Math.abs(values[k]);
      offZero[id] = Math.abs(values[k]) + OFF_ZERO * sizes[id];
    });
    return Float64Array.from(roots, ({ id }) => sizes[id]);
  }

  private termSizes({ x }: Point): Float64Array {
    const { distributions } = this.game.uncertainty;
    const [low, high] = TYPICAL_LEVELS.map((level) =>
      this.uncancelled(
        x,
        distributions.map(({ quantile }) => quantile(level)),
      ),
    );
    return low.map((size, k) => Math.max(size, high[k]));
  }
}
