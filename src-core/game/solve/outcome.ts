import { group } from 'd3-array';
import { Evaluator } from '../../formula/evaluate';
import type { Expr } from '../../formula/graph';
import type { Figure } from '../../sampling/estimate';
import type { Layout } from '../../sampling/layout';
import type { Sample } from '../../sampling/sample';
import { separatorFor } from '../../smpec/program';
import { lazily } from '../../support/memo';
import { clamp, indices, maxAbs, sum, tidied } from '../../support/numbers';
import { withThresholds } from '../conditions/thresholds';
import { hasRecourse, type Constraint, type Game } from '../model';
import { layoutOf } from '../states/points';
import type { Equilibrium } from './equilibrium';
import { termSizesOf } from './term-sizes';

export type Point = Pick<Equilibrium, 'x' | 'sizes' | 'shadowPrices' | 'hasShadowPrices'>;

/** Every number of a result. Each has its name as its label. */
export type Readings = Record<'variables' | 'objectives' | 'figures' | 'shadowPrices', Required<Figure>[]>;

/** A figure that is near zero has its error measured against this share of the size of its terms. */
const CANCELLED = 0.1;
/** A sum below this share of its terms is zero but for rounding, which grows with the root of the number of states. */
const ROUNDING = 1e-15;
const SPECK = 1e-12;

/** Reads a game's variables, objectives, figures and shadow prices at any point, on any sample. */
export class Reader {
  /** The expectations of the objectives, and then of the figures. */
  readonly means: Expr[];
  private readonly evaluator: Evaluator;
  private readonly termSizes = lazily(() => termSizesOf(this.game, this.means));
  private readonly shown: number[];
  /** A constraint that holds in several states has a copy for each. */
  private readonly named: [name: string, copies: Constraint[]][];

  private readonly isStaged: boolean;

  constructor(private readonly game: Game) {
    const separator = separatorFor(game);
    const formulas = [...game.players.map(({ objective }) => objective), ...game.figures.map(({ expr }) => expr)];
    this.isStaged = hasRecourse(game);
    this.means = formulas.map((expr) => (this.isStaged ? game.graph.mean(expr) : separator.expectation(expr)));
    this.evaluator = new Evaluator(this.means);
    this.shown = indices(game.variables.length).filter((j) =>
      ['choice', 'equilibrium'].includes(game.variables[j].role),
    );
    const constraints = game.players.flatMap((player) => player.constraints).filter(({ name }) => name !== undefined);
    this.named = [...group(constraints, ({ name = '' }) => name)];
  }

  /** With recourse, each is its expectation over the sample that the point lies on. */
  variablesAt(point: Pick<Point, 'x' | 'sizes'>, sample: Sample): Readings['variables'] {
    const { x, sizes } = this.expected(point, sample);
    return this.shown.map((j) => {
      const { name, lower, upper } = this.game.variables[j];
      return { value: clamp(tidied(x[j]), lower, upper), scale: Math.max(Math.abs(x[j]), sizes[j]), label: name };
    });
  }

  /** The names of the variables that are on one bound in every state. */
  onBounds(point: Pick<Point, 'x' | 'sizes'>, sample: Sample): string[] {
    const layout = this.layoutOn(sample);
    return this.shown.flatMap((j) => {
      const { name, lower, upper } = this.game.variables[j];
      const values = layout?.valuesOf(point.x, j) ?? [point.x[j]];
      const first = layout?.starts[j] ?? j;
      const isOn = (bound: number): boolean =>
        [...values].every(
          (value, set) => Math.abs(clamp(value, lower, upper) - bound) <= SPECK * point.sizes[first + set],
        );
      return isOn(lower) || isOn(upper) ? [name] : [];
    });
  }

  read(point: Point, sample: Sample): Readings {
    const { players, figures } = this.game;
    const { shadowPrices } = point;
    const { x, sizes } = this.expected(point, sample);
    const states = this.statesAt(point.x, sample);
    const values = this.evaluator.on(states.sample)(states.variables);
    // The sizes of the terms take time, so without a sample they are sought only for a value that may be a speck.
    const speck = SPECK * maxAbs(values.filter(Number.isFinite));
    const hasSpeck = values.some((value) => value !== 0 && Math.abs(value) <= speck);
    const terms = sample.size > 1 || hasSpeck ? this.termSizes()(x) : values;
    const mean = (label: string, k: number): Required<Figure> => ({
      value:
        Math.abs(values[k] / terms[k]) <= ROUNDING * Math.sqrt(this.isStaged ? sample.size : 1) && terms[k] < Infinity
          ? 0
          : tidied(values[k]),
      scale: Math.max(Math.abs(values[k]), CANCELLED * terms[k] || 0),
      label,
    });
    return {
      variables: this.variablesAt(point, sample),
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

  /** What formulas are run on at a point. A cvar's threshold is put at its quantile, wherever it was. */
  statesAt(point: Float64Array, sample: Sample): { sample: Sample; variables: Float64Array } {
    const x = withThresholds(this.game, sample, point);
    return this.layoutOn(sample)?.statesAt(x) ?? { sample, variables: x };
  }

  /** One value for each variable. */
  expected(point: Pick<Point, 'x' | 'sizes'>, sample: Sample): Pick<Point, 'x' | 'sizes'> {
    const layout = this.layoutOn(sample);
    if (!layout) return point;
    const [x, sizes] = [point.x, Float64Array.from(point.sizes)].map((flat) =>
      Float64Array.from(this.game.variables, (_, j) => layout.meanOf(flat, j)),
    );
    return { x, sizes };
  }

  private layoutOn(sample: Sample): Layout | undefined {
    return this.isStaged ? layoutOf(this.game, sample) : undefined;
  }
}
