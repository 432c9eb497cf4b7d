import { Curvature } from '../../formula/concavity';
import { Dependence } from '../../formula/dependence';
import type { Layout } from '../../sampling/layout';
import { uniformStream } from '../../sampling/random';
import { lazily } from '../../support/memo';
import { brief, clamp, indices } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { bestResponseChecker } from '../check/checker';
import { rangesIn } from '../check/own-problem';
import { conditionsOf } from '../conditions/conditions';
import { hasRecourse, type Game } from '../model';
import { layoutOf } from '../states/points';
import { sharedConstraintNote } from './caveats';
import { followersSolver, pilotFor } from './nash';
import type { Readings } from './outcome';
import { spreadStarts } from './spread-starts';
import type { GameAnswer, GameTask } from './task';

/** Other starts, by the number of variables up to which a game gets them. Its effort multiplies them. */
const STARTS = [
  { variables: 12, starts: 12 },
  { variables: 60, starts: 6 },
  { variables: 200, starts: 2 },
];
/**
 * Beyond this many variables, not even a start next to the answer is tried. Over states one is, since what the conditions
 * leave open there is often only a hidden variable, such as a value at risk between two states.
 */
const MOST_NUDGED = { usual: 5000, overStates: 100_000 };
const MOST = { checked: 8, listed: 4, named: 3 };
/** In natural sizes: the step to a start next to the answer, and where a point has run off to infinity. */
const DISTANCE = { nudge: 0.1, far: 1e6 };
/** As a share of a variable's size. A flat root is located only roughly, so nearer points are taken for one. */
const DISTINCT = 1e-3;
/** As a share of a figure's scale. */
const SAME_FIGURE = 1e-6;

const MAY_NOT_BE_UNIQUE =
  'The equilibrium conditions do not pin down every variable or shadow price here, so other equilibria may lie next to this one.';

const LEADERS_ON_A_KINK =
  'The leaders hold a follower just at one of its limits. Many other choices that do so are then often equilibria too.';

export interface OtherEquilibria {
  /** Checked, and apart from the answer. */
  points: Float64Array[];
  /** Where the answer is one of a continuum. */
  notes: string[];
}

/** Those that the leaders' search met, or else a bounded search for them. Finding none proves nothing. */
export function otherEquilibria(task: GameTask, answer: GameAnswer, effort: number): OtherEquilibria {
  const { game } = task;
  if (task.hasLeaders) {
    const { otherEquilibria: points, certificate } = answer.equilibrium;
    const isOnKink = task.leader === undefined && points.length === 0 && !certificate().strictComplementarity;
    return { points, notes: isOnKink ? [LEADERS_ON_A_KINK] : [] };
  }
  if (sharedConstraintNote(game)) return { points: [], notes: [] };
  const { x, sizes, certificate } = answer.equilibrium;
  const { licq, strictComplementarity } = certificate();
  const isLarge = x.length > MOST_NUDGED.usual;
  if (isLarge && (licq || !hasRecourse(game) || x.length > MOST_NUDGED.overStates))
    return { points: [], notes: licq ? [] : [MAY_NOT_BE_UNIQUE] };

  const search = new Search(task, answer);
  if (!licq || !strictComplementarity) {
    const neighbour = search.neighbour(isLarge ? 1 : Infinity);
    if (neighbour) return { points: [], notes: [continuumNote(answer.readings(), neighbour)] };
  }
  const { variables } = conditionsOf(game);
  // Many states are as costly as a large game, but a small one in each still gets the lowest and the highest start.
  const size = Math.max(variables.length, Math.min(x.length, STARTS[STARTS.length - 1].variables));
  const count = effort * (STARTS.find((limit) => size <= limit.variables)?.starts ?? 0);
  if (isLarge || count === 0 || hasConvexSolutionSet(game)) return { points: [], notes: [] };

  const nextStart = spreadStarts(game, answer.sample, x, sizes);
  const hasOnlyChoices = game.variables.every(({ role }) => role === 'choice');
  for (let k = 0; k < count && !search.isSpent; k++) {
    const point = nextStart();
    // Where kinks meet, as when the least effort counts, Newton's method leaves an end that is itself an equilibrium.
    if (k < 2 && variables.length > game.variables.length && hasOnlyChoices) search.consider(point);
    search.from(point);
  }
  return { points: search.found, notes: [] };
}

/** An isolated equilibrium is then the only one. So it is with one convex player, and with affine conditions F for which x·F(x) is convex. */
function hasConvexSolutionSet(game: Game): boolean {
  if (game.players.length === 1 && game.equilibrium.length === 0 && bestResponseChecker(game).isConvex(0)) return true;
  const conditions = conditionsOf(game);
  const { graph, pairs } = conditions;
  const form = graph.total(pairs.map(({ variable, expr }) => graph.multiply(graph.variable(variable), expr)));
  const dependence = new Dependence([form, ...pairs.map(({ expr }) => expr)], () => true);
  const isAffine = pairs.every(({ expr }) => dependence.degree(expr) < 2);
  return isAffine && new Curvature(dependence, rangesIn(conditions)).has(1, form);
}

class Search {
  readonly found: Float64Array[] = [];
  private readonly seen: Float64Array[];
  private readonly layout: Layout;
  private readonly shown: number[];
  private readonly pilot = lazily(() => pilotFor(this.task.game, this.answer.sample));

  constructor(
    private readonly task: GameTask,
    private readonly answer: GameAnswer,
  ) {
    const { variables } = task.game;
    this.layout = layoutOf(task.game, answer.sample);
    const isShown = this.layout.filled((j) => Number(['choice', 'equilibrium'].includes(variables.at(j)?.role ?? '')));
    this.shown = indices(isShown.length).filter((j) => isShown[j]);
    this.seen = [answer.equilibrium.x];
  }

  get isSpent(): boolean {
    return this.seen.length > MOST.checked || this.found.length >= MOST.listed;
  }

  from(start: Float64Array): void {
    const x = this.solve(start, false);
    if (x) this.consider(x);
  }

  consider(x: Float64Array): void {
    if (this.seen.some((known) => this.distance(x, known) < DISTINCT)) return;
    this.seen.push(x);
    if (this.isEquilibrium(x)) this.found.push(x);
  }

  /** An equilibrium that is joined to the answer by others: one lies between the two, and it is neither of them. */
  neighbour(tries: number): Readings | undefined {
    const { equilibrium, sample, readings } = this.answer;
    const { x, sizes } = equilibrium;
    const random = uniformStream(2);
    const mixed = x.map(() => 2 * random() - 1);
    const { variables } = conditionsOf(this.task.game);
    const [lower, upper] = (['lower', 'upper'] as const).map((side) => this.layout.filled((j) => variables[j][side]));
    const read = (point: Float64Array): Readings => this.task.reader.read({ ...equilibrium, x: point }, sample);
    for (const steps of [mixed, mixed.map((step) => -step), mixed.map(Math.abs)].slice(0, tries)) {
      const moved = x.map((value, j) => value + steps[j] * DISTANCE.nudge * Math.max(sizes[j], Math.abs(value)));
      const near = this.solve(moved.map((value, j) => clamp(value, lower[j], upper[j])));
      if (!near || !differ(read(near), readings())) continue;
      const between = this.solve(near.map((value, j) => (value + x[j]) / 2));
      if (between && [near, x].every((end) => differ(read(between), read(end))) && this.isEquilibrium(between))
        return read(between);
    }
    return undefined;
  }

  private solve(start: Float64Array, isUntidied = true): Float64Array | undefined {
    const { game } = this.task;
    const { sample, equilibrium } = this.answer;
    const pilot = this.pilot();
    const options = { isWarm: true, isLocal: true, isUntidied };
    let solution = followersSolver(game)(pilot).solve(start, options);
    if (solution.isSolved && pilot !== sample) solution = followersSolver(game)(sample).solve(solution.x, options);
    return solution.isSolved && this.distance(solution.x, equilibrium.x) < DISTANCE.far ? solution.x : undefined;
  }

  private isEquilibrium(x: Float64Array): boolean {
    const { sample, equilibrium } = this.answer;
    return bestResponseChecker(this.task.game).isKept(sample, x, equilibrium.sizes, equilibrium.x);
  }

  private distance(a: Float64Array, b: Float64Array): number {
    const { sizes } = this.answer.equilibrium;
    return this.shown.reduce(
      (most, j) => Math.max(most, Math.abs(a[j] - b[j]) / Math.max(sizes[j], Math.abs(b[j]))),
      0,
    );
  }
}

/** The names whose values differ, each once and without its indexes. */
function changed(here: Readings['figures'], there: Readings['figures'], share: number): string[] {
  const moved = here.filter(
    ({ value, scale }, k) => Math.abs(value - there[k].value) > share * Math.max(scale, there[k].scale),
  );
  return [...new Set(moved.map(({ label }) => label.split('[')[0]))];
}

function differ(here: Readings, there: Readings): boolean {
  return (['variables', 'figures'] as const).some((part) => changed(here[part], there[part], DISTINCT).length > 0);
}

function continuumNote(here: Readings, there: Readings): string {
  const [variables, figures, objectives] = (['variables', 'figures', 'objectives'] as const).map((part) =>
    changed(here[part], there[part], SAME_FIGURE),
  );
  const names = [...variables, ...figures, ...objectives.map((name) => `the objective of ${name}`)];
  const rest =
    names.length > 2 * MOST.named ? '' : ' Nothing else differed at the one that was tried, shadow prices aside.';
  return `This is one of a continuum of equilibria, which differ in ${listed(names, 2 * MOST.named)}.${rest}`;
}

/** Quotes the variables in which the first of the others differs most. */
export function otherEquilibriaNotes(here: Readings['variables'], others: Readings['variables'][]): string[] {
  if (others.length === 0) return [];
  const [first] = others;
  const move = (j: number): number =>
    Math.abs(first[j].value - here[j].value) / Math.max(first[j].scale, here[j].scale);
  const values = indices(here.length)
    .filter((j) => move(j) > SAME_FIGURE)
    .sort((a, b) => move(b) - move(a))
    .slice(0, MOST.named)
    .sort((a, b) => a - b)
    .map((j) => `${first[j].label} = ${brief(first[j].value, 4)}`);
  const found = others.length === 1 ? 'Another was found, with' : `${others.length} others were found, one with`;
  return [
    `This equilibrium is not the only one. ${found} ${listed(values)}. There may be more, and the starts decide which is shown.`,
  ];
}
