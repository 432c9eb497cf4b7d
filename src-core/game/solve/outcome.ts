import { group } from 'd3-array';
import { Evaluator } from '../../formula/evaluate';
import { nodesOf, type Expr } from '../../formula/graph';
import { Tape } from '../../formula/tape';
import type { Figure } from '../../sampling/estimate';
import type { Sample } from '../../sampling/sample';
import { separatorFor } from '../../smpec/program';
import { lazily } from '../../support/memo';
import { clamp, indices, maxAbs, sum, tidied } from '../../support/numbers';
import type { Constraint, Game } from '../model';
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
    this.shown = indices(game.variables.length).filter((j) => game.variables[j].role !== 'shadow-price');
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

  read(point: Point, sample: Sample): Readings {
    const { players, figures } = this.game;
    const { x, sizes, shadowPrices } = point;
    const values = this.evaluator.on(sample)(x);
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

  /** The means' formulas with no cancellation in their sums, and with each mean as its integrand. */
  private readonly uncancelled = lazily(() => {
    const { graph } = this.game;
    const plain = graph.rewrite(this.means, (node) => (node.op === 'mean' ? node.args[0] : node));
    const sizes = new Map<Expr, Expr>();
    const absolute = (node: Expr): Expr => graph.max(node, graph.scale(node, -1));
    const sizeOf = (node: Expr): Expr => sizes.get(node) ?? absolute(node);
    const offZero = (node: Expr): Expr => graph.linear([absolute(node), sizeOf(node)], [1, OFF_ZERO]);
    for (const node of nodesOf(plain, ({ op }) => op === 'sum' || op === 'product' || op === 'power')) {
      const { op, args, weights, value } = node;
      const [a, b] = args;
      if (op === 'sum') sizes.set(node, graph.linear(args.map(sizeOf), weights.map(Math.abs), Math.abs(value)));
      if (op === 'product')
        sizes.set(node, graph.max(graph.multiply(sizeOf(a), offZero(b)), graph.multiply(offZero(a), sizeOf(b))));
      if (op === 'power' && b.op === 'constant' && b.value > 1)
        sizes.set(node, graph.multiply(sizeOf(a), graph.power(offZero(a), graph.constant(b.value - 1))));
    }
    return new Tape(plain.map(sizeOf));
  });

  private termSizes({ x }: Point): Float64Array {
    const { distributions } = this.game.uncertainty;
    const [low, high] = TYPICAL_LEVELS.map((level) =>
      this.uncancelled().run(
        x,
        distributions.map(({ quantile }) => quantile(level)),
      ),
    );
    return low.map((size, k) => Math.max(size, high[k]));
  }
}
