import { Evaluator } from '../../formula/evaluate';
import { Graph, nodesOf, variablesIn, type Expr } from '../../formula/graph';
import { drawSample, type Draw } from '../../sampling/draw';
import { unlessUndefined, type Estimate, type Figure } from '../../sampling/estimate';
import { furtherErrors } from '../../sampling/further';
import { estimateStaged } from '../../sampling/information/estimate';
import { discreteStates, meansSample } from '../../sampling/quadrature';
import type { Sample } from '../../sampling/sample';
import type { Settings } from '../../smpec/settings';
import { byName } from '../../smpec/solution';
import { NoAnswer, unlessRefused } from '../../support/errors';
import { indices, tidied } from '../../support/numbers';
import type { OnProgress } from '../../support/progress';
import { bestResponseChecker } from '../check/checker';
import { conditionsOf } from '../conditions/conditions';
import { breachOf, mapFormulas, shocksOf, type Constraint, type Game, type Player } from '../model';
import type { GameOutcome, PlanOnMeans } from '../result';
import { GameTask, type GameAnswer } from './task';
import { termSizesOf } from './term-sizes';

export type UncertaintyEffects = Pick<GameOutcome, 'planOnMeans' | 'perfectInformation'>;

/** A difference below this share of an objective's scale is the solver's rounding. */
const NO_LOSS = 1e-9;
/** A constraint is broken by more than this share of the size of its terms. */
const BREACH = 1e-7;
const TRIAL: Draw = { sampler: 'sobol', isStratified: true, size: 16, seed: 1, replicate: 0, antithetic: false };
/** Without a proof of convexity each state takes a search: the points of a rule, and the most states that are listed. */
const SEARCHED = { points: 64, listed: 1000 };
const STAGE = 'Working out what uncertainty does';

export function isUncertain(game: Game): boolean {
  const { distributions } = game.uncertainty;
  return (
    distributions.length > 0 && shocksOf(game).some((shock) => distributions[shock].min < distributions[shock].max)
  );
}

/** The game again with every shock at its mean, and with every shock seen. A figure that cannot be found is left out. */
export function effectsOf(
  task: GameTask,
  estimated: Estimate<GameAnswer>,
  settings: Settings,
  onProgress: OnProgress,
): UncertaintyEffects {
  onProgress({ stage: STAGE, fraction: 0 });
  const planOnMeans = unlessUndefined(() => planOnMeansOf(task, estimated, settings, onProgress));
  onProgress({ stage: STAGE, fraction: 1 / 2 });
  const perfectInformation = unlessUndefined(() => perfectInformationOf(task, estimated, settings, onProgress));
  return { ...(planOnMeans && { planOnMeans }), ...(perfectInformation && { perfectInformation }) };
}

/** The leaders plan on the means and the followers respond to the real shocks. Without a leader, every player plans so. */
function planOnMeansOf(
  task: GameTask,
  estimated: Estimate<GameAnswer>,
  { effort }: Settings,
  onProgress: OnProgress,
): PlanOnMeans | undefined {
  const { game, hasLeaders } = task;
  const earlyChoices = ({ variables }: Player): number[] =>
    variables.filter((j) => game.variables[j].role === 'choice' && !game.variables[j].sees);
  const planners = indices(game.players.length).filter(
    (k) => earlyChoices(game.players[k]).length > 0 && (!hasLeaders || game.players[k].role === 'leader'),
  );
  if (planners.length === 0) return undefined;
  const certain = new GameTask(withShocksAtMeans(task.given), effort);
  const means = meansSample(task.shocks);
  const onMeans = certain.solve(meansSample(certain.shocks)).equilibrium;
  if (onMeans.doubts().length > 0) return undefined;
  const held = planners.flatMap((k) => earlyChoices(game.players[k]));
  // The real game may have further variables, for constraints that it writes out state by state.
  const x = Float64Array.from(conditionsOf(game).variables, ({ start }, j) =>
    j < task.given.variables.length ? onMeans.x[j] : start,
  );
  const choices = byName(
    held.map((j) => game.variables[j].name),
    held.map((j) => tidied(x[j])),
  );

  const responseOn = hasLeaders
    ? (sample: Sample) => task.heldOn({ equilibrium: { x }, sample: means }, sample)
    : responseToFollowers(task, held, x, effort);
  const planned = unlessRefused(() => responseOn(estimated.answer.sample));
  if (planned instanceof Error && !(planned instanceof NoAnswer && planned.status !== 'limit')) return undefined;
  const measure = furtherErrors(task, estimated, onProgress);
  // A plan that just meets a constraint on average breaks it on every second sample.
  const isBrokenByChance = (): boolean => {
    const indicator = (isFeasible?: boolean): Figure[] => [{ value: isFeasible ? 1 : 0, scale: 1 }];
    return (measure(indicator(false), ({ sample }) => indicator(responseOn(sample).isFeasible))?.errors[0] ?? 0) > 0;
  };
  if (planned instanceof Error || (!planned.isFeasible && !isBrokenByChance()))
    return { choices, losses: {}, isFeasible: false };

  const lossesOf = (best: GameAnswer, other = responseOn(best.sample)): Figure[] =>
    planners.map((k) => gapBetween(game.players[k], best.readings().objectives[k], other.readings().objectives[k]));
  const losses = lossesOf(estimated.answer, planned);
  const errors = measure(losses, (other) => lossesOf(other))?.errors;
  const names = planners.map((k) => game.players[k].name);
  // Whoever chooses alone cannot do better than its best, unless by sampling error.
  const least = task.leader !== undefined || hasOneDecisionMaker(game) ? 0 : -Infinity;
  return {
    choices,
    losses: byName(
      names,
      losses.map(({ value }) => Math.max(least, value)),
    ),
    isFeasible: true,
    ...(errors?.every(Number.isFinite) && { standardErrors: byName(names, errors) }),
  };
}

function withShocksAtMeans(game: Game): Game {
  const { graph, uncertainty } = game;
  return mapFormulas(game, (all) =>
    graph.substitute(all, ({ op, value }) =>
      op === 'shock' ? graph.constant(uncertainty.distributions[value].mean) : undefined,
    ),
  );
}

/** The response to some followers' choices. A constraint on those alone is only checked, and keeps its shadow price. */
function responseToFollowers(
  { given, game }: GameTask,
  held: number[],
  x: Float64Array,
  effort: number,
): (sample: Sample) => GameAnswer {
  const fixed = new Set(held);
  const isSettled = ({ expr }: Constraint): boolean => variablesIn([expr]).every((j) => fixed.has(j));
  const [checked, dropped] = [game, given].map(({ players }) =>
    players.flatMap(({ constraints }) => constraints.filter(isSettled)),
  );
  const players = given.players.map((own) => ({
    ...own,
    constraints: own.constraints.filter((one) => !isSettled(one)),
  }));
  for (const { shadowPrice } of dropped) if (shadowPrice !== undefined) fixed.add(shadowPrice);
  const variables = given.variables.map((own, j) =>
    fixed.has(j) ? { ...own, lower: x[j], upper: x[j], start: x[j] } : own,
  );
  const task = new GameTask({ ...given, variables, players }, effort);
  const exprs = checked.map(({ expr }) => expr);
  const [evaluator, sizes] = [new Evaluator(exprs), termSizesOf(game, exprs)(x)];
  return (sample) => {
    const values = evaluator.on(sample)(x);
    const isFeasible = checked.every(({ relation }, k) => breachOf(relation, values[k]) <= BREACH * sizes[k]);
    return { ...task.solve(sample), isFeasible };
  };
}

/** A shadow price that is totalled over states has an `equilibrium` condition, but is still the player's own. */
function hasOneDecisionMaker({ players, equilibrium, variables }: Game): boolean {
  return players.length === 1 && equilibrium.every(({ variable }) => variables[variable].role === 'shadow-price');
}

/** How much better the first value of a player's objective is than the second. */
function gapBetween({ sense }: Player, better: Figure, worse: Figure): Figure {
  const scale = Math.max(better.scale, worse.scale);
  const gap = sense * (worse.value - better.value);
  return { value: Math.abs(gap) <= NO_LOSS * scale ? 0 : tidied(gap), scale };
}

function perfectInformationOf(
  task: GameTask,
  estimated: Estimate<GameAnswer>,
  settings: Settings,
  onProgress: OnProgress,
): UncertaintyEffects['perfectInformation'] {
  if (!hasOneDecisionMaker(task.game)) return undefined;
  const informed = new GameTask(seeingAll(task.given), settings.effort);
  // It often has no answer, as where only the risk of a loss kept a choice finite. That is slow to find among many states.
  informed.solve(drawSample(informed.shocks, TRIAL));
  const isSearched = !bestResponseChecker(informed.game).isConvex(0);
  if (isSearched && discreteStates(informed.shocks) > SEARCHED.listed) return undefined;
  const found = estimateStaged(informed, isSearched ? { ...settings, samples: SEARCHED.points } : settings, onProgress);
  if (found.answer.equilibrium.doubts().length > 0) return undefined;
  const objectives = [found, estimated].map(({ answer }) => answer.readings().objectives[0]);
  const { value } = gapBetween(task.game.players[0], objectives[0], objectives[1]);
  // The players' objectives are the first of the other figures.
  const errors = [found, estimated].flatMap(
    ({ standardErrors }) => standardErrors?.[task.figures(estimated.answer).length] ?? [],
  );
  if (!Number.isFinite(value)) return undefined;
  return { value: Math.max(0, value), ...(errors.length > 0 && { standardError: Math.hypot(...errors) }) };
}

/** The wait-and-see problem: every choice is made after the shocks. It needs a graph of its own, in which they vary. */
function seeingAll(game: Game): Game {
  const sees = shocksOf(game);
  const graph = new Graph(game.graph.longestOpened);
  const waiting = new Set(indices(game.variables.length).filter((j) => game.variables[j].role === 'choice'));
  const waits = (expr: Expr): boolean =>
    nodesOf([expr], ({ op }) => op !== 'mean').some(({ op, value }) => op === 'variable' && waiting.has(value));
  for (const { expr, shadowPrice } of game.players[0].constraints)
    if (shadowPrice !== undefined && waits(expr)) waiting.add(shadowPrice);
  for (const j of waiting) graph.markRecourse(j);
  const copied = mapFormulas(game, (all) => {
    const copies = new Map<Expr, Expr>();
    const copyOf = (node: Expr): Expr => copies.get(node) ?? node;
    for (const node of nodesOf(all)) {
      const { op, value, args } = node;
      const isLeaf = op === 'constant' || op === 'variable' || op === 'shock';
      copies.set(node, isLeaf ? graph[op](value) : graph.rebuild(node, args.map(copyOf)));
    }
    return all.map(copyOf);
  });
  return { ...copied, graph, variables: game.variables.map((own, j) => (waiting.has(j) ? { ...own, sees } : own)) };
}
