import { Kernel } from '../../../formula/kernel';
import { nodesOf, shocksIn, type Expr } from '../../../formula/graph';
import {
  affordablePoints,
  spreadSample,
  stateWeights,
  summed,
  type AtOtherPoints,
  type Points,
  type RiskSample,
  type Source,
} from '../../../outcome/draws';
import { ANY_SAMPLE, heldDraws } from '../../../outcome/rule-draws';
import { unlessUndefined, type Estimate, type Figure } from '../../../sampling/estimate';
import { adaptiveErrors, furtherErrors, type MeasureFurther } from '../../../sampling/further';
import { Layout } from '../../../sampling/layout';
import { storedSample } from '../../../sampling/sample';
import { selectShocks } from '../../../sampling/shocks';
import { lazily } from '../../../support/memo';
import { clamp, maxAbs } from '../../../support/numbers';
import type { OnProgress } from '../../../support/progress';
import { reachOf } from '../../model';
import type { GameAnswer, GameTask } from '../task';
import { layoutOf } from '../../states/points';
import { interpolatedChoices } from './interpolate';
import { formulasIn, type Tracked } from './tracked';

/** Some outcomes at each point of a sample. */
export interface GameDraws extends Points {
  /** By the shock's index. A replication may have none. */
  shocks: Float64Array[];
  columns: Float64Array[];
}
export type GameSource = Source<GameDraws>;

/** States that are solved only to be looked at. */
const HELD_STATES = { fewest: 2 ** 7, most: 2 ** 11 };
const MOST_INTERPOLATED = 2 ** 12;
/** A pass over this many operations takes about as long as sorting a column. */
const OPERATIONS_PER_SORT = 32;
/** Below this share of an outcome's size, a value is the solver's rounding, and must not count as a loss. */
const ROUNDING = 1e-9;

function drawsFrom({ shocks, probabilities }: Layout, isExact: boolean, columns: Float64Array[]): GameDraws {
  const sample = storedSample(shocks, probabilities);
  return { sample, isExact, weights: stateWeights(probabilities, isExact), shocks, columns };
}

/** Reads some outcomes of a game in any states. */
export class Drawer {
  private readonly base: Pick<Source, 'uncertainty' | 'formulas'>;
  private readonly formulas: Expr[];
  /** Whether any of the rules' own variables is set after a shock. */
  private readonly waits: boolean;

  constructor(
    private readonly task: GameTask,
    private readonly estimated: Estimate<GameAnswer>,
    private readonly tracked: Tracked[],
  ) {
    this.base = { uncertainty: task.game.uncertainty, formulas: reachOf(task.game) };
    this.formulas = formulasIn(tracked);
    this.waits = task.game.variables.some(({ sees }) => sees);
  }

  /** The states in which every figure was solved for or follows from the answer. Under continuous shocks they stand for the rest. */
  solvedStates(): GameSource {
    const { answer, sampling } = this.estimated;
    return this.waits ? this.ownStates(answer, sampling.rule === 'enumeration') : this.committed();
  }

  /**
   * Evenly spread states, since a rule for means has too few nodes to show a distribution, and the way to measure what
   * error they have beyond that of a sample. Nothing if there are none to be had.
   */
  spreadStates(
    seed: number,
    onProgress: OnProgress,
  ): { source: GameSource; measure?: MeasureFurther<GameSource> } | undefined {
    const { task, estimated } = this;
    if (estimated.sampling.rule === 'enumeration') return { source: this.solvedStates() };
    const further = furtherErrors(task, estimated, onProgress);
    // Early choices have an error of their own, which shows when the answers on other samples meet the same states.
    const ofChoices: MeasureFurther<GameSource> = (_, of) => {
      const figuresOf = (answer: GameAnswer): Figure[] => {
        const drawer = new Drawer(task, { ...estimated, answer }, this.tracked);
        return of(this.waits ? drawer.interpolated(1) : drawer.committed());
      };
      const figures = task.game.variables.some(({ sees }) => !sees) ? figuresOf(estimated.answer) : [];
      const found = figures.length > 0 ? further(figures, figuresOf) : undefined;
      return found && { ...found, errors: found.errors.map((error) => error || 0) };
    };
    if (!this.waits) return { source: this.committed(), measure: ofChoices };
    const held = this.seesAll() ? this.held() : undefined;
    if (held && unlessUndefined(() => held.draws({ seed, replicate: 0 }))) return { source: held, measure: ofChoices };
    const between = this.interpolated(1);
    if (between.draws({ seed, replicate: 0 }).sample.size > 1)
      return { source: between, measure: (figures, of) => adaptiveErrors(figures, of(this.interpolated(2))) };
    if (!estimated.draw) return undefined;
    return {
      source: this.solvedStates(),
      measure: (figures, of) => further(figures, (other) => of(this.ownStates(other, false))),
    };
  }

  private readonly solved = lazily(() => {
    const { sample, equilibrium } = this.estimated.answer;
    return { layout: layoutOf(this.task.game, sample), x: equilibrium.x };
  });

  /** Whether every later choice tells all states apart, so that any sample can be solved. */
  private seesAll(): boolean {
    const { partitions, probabilities } = this.solved().layout;
    return this.task.game.variables.every(
      ({ sees }, j) => !sees || partitions[j].probabilities.length === probabilities.length,
    );
  }

  private ownStates({ equilibrium, sample }: GameAnswer, isExact: boolean): GameSource {
    const draws = lazily(() => {
      const layout = layoutOf(this.task.game, sample);
      const states = this.task.reader.statesAt(equilibrium.x, sample);
      const values = new Kernel(this.formulas).columnsOn(states.sample, states.variables);
      return drawsFrom(layout, isExact, this.columnsFrom(values, equilibrium));
    });
    return { ...this.base, hasStates: true, draws };
  }

  private columnsFrom(values: Float64Array[], equilibrium?: GameAnswer['equilibrium']): Float64Array[] {
    let next = 0;
    return this.tracked.map(({ source, expected }) => {
      const column = Array.isArray(source)
        ? summed(source.map((copy) => equilibrium?.shadowPricesByState?.get(copy) ?? Float64Array.of(NaN)))
        : values[next++];
      const speck = ROUNDING * Math.min(expected.scale, Number.MAX_VALUE);
      const isLevel = maxAbs(column.map((value) => value - column[0])) <= speck;
      return column
        .map((value) => (isLevel ? column[0] : value))
        .map((value) => (Math.abs(value) <= speck ? 0 : value));
    });
  }

  /** The formulas, in which each mean keeps the value that it has in the answer, and the choices made before the shocks. */
  private readonly settled = lazily(() => {
    const { game } = this.task;
    const { sample, equilibrium } = this.estimated.answer;
    const own = this.task.reader.statesAt(equilibrium.x, sample);
    const open = nodesOf(this.formulas, ({ op }) => op !== 'mean');
    const means = open.filter(({ op }) => op === 'mean');
    const values =
      means.length > 0 ? new Kernel(means.map(({ args }) => args[0])).average(own.sample, own.variables) : [];
    const known = new Map(means.map((mean, k) => [mean, game.graph.constant(values[k])]));
    return {
      kernel: new Kernel(game.graph.substitute(this.formulas, (node) => known.get(node))),
      variables: own.variables,
      later: open.flatMap(({ op, random, value }) => (op === 'variable' && random ? value : [])),
      work: this.tracked.length + open.filter(({ random }) => random).length / OPERATIONS_PER_SORT,
    };
  });

  /** On a sample that is not solved, given the later choices in it. Where there are none to be had, it has no points. */
  private onSample(points: number, choicesIn: (layout: Layout) => Float64Array[] | undefined): GameSource['draws'] {
    return ({ seed, size = points, ...options }: RiskSample) => {
      const { kernel, variables } = this.settled();
      const { sample, isExact } = spreadSample(this.base, this.base.formulas, size, seed, options);
      const layout = new Layout([], sample);
      const choices = choicesIn(layout);
      if (!choices) return { sample: storedSample([], new Float64Array()), isExact, shocks: [], columns: [] };
      const values = kernel.columnsOn(storedSample(layout.shocks, layout.probabilities, choices), variables);
      return drawsFrom(layout, isExact, this.columnsFrom(values));
    };
  }

  private committed(): GameSource {
    return { ...this.base, hasStates: false, draws: this.onSample(affordablePoints(this.settled().work), () => []) };
  }

  /** Private information leaves each shock few values in any sample that can be solved. */
  private interpolated(stride: number): GameSource {
    const { later, work } = this.settled();
    const section = affordablePoints(work, MOST_INTERPOLATED);
    const draws = this.onSample(section, (layout) =>
      interpolatedChoices(this.task.game.variables, later, this.solved(), layout, stride),
    );
    return { ...this.base, hasStates: true, draws, rule: { sampled: { section }, under: (other) => other } };
  }

  /** What the leaders chose before the shocks is held, and the rest is solved again. */
  private held(): GameSource {
    const { task, base } = this;
    const { answer, sampling } = this.estimated;
    const points = clamp(
      2 ** Math.floor(Math.log2(Math.max(task.affordable, sampling.points))),
      HELD_STATES.fewest,
      HELD_STATES.most,
    );
    const { draws, section } = heldDraws(
      selectShocks(base.uncertainty, shocksIn(base.formulas)),
      points,
      (sample) =>
        this.ownStates(task.hasLeaders ? task.heldOn(answer, sample) : task.resolve(sample, answer), false).draws(
          ANY_SAMPLE,
        ),
      atOtherPoints,
    );
    return { ...base, hasStates: true, draws, rule: { sampled: { section }, under: (other) => other } };
  }
}

const atOtherPoints: AtOtherPoints<GameDraws> = ({ columns }, points, convert) => ({
  ...points,
  shocks: [],
  columns: columns.map(convert),
});
