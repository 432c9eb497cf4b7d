import { NoAnswer } from '../../support/errors';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import { isCount } from '../../scenario/kinds';
import { Resolver } from '../../scenario/resolver';
import type { Scenario, TornadoSpec } from '../../scenario/schema';
import { isAnswer, solve, type Result } from '../../solve';
import type { Input } from '../inputs/input';
import { fractionOf, inputsOf, isMovable } from '../inputs/inputs';
import { weightOf } from '../inputs/number-words';
import { findMeasure } from '../measures/measures';
import { isUnproved } from '../outcome-of';
import { commonDraws, solveVaried, type Invalid } from '../variations';
import { worthRanking } from './network-stakes';
import { shockMoves, type ShockMove } from './shock-moves';

export interface TornadoBar {
  input: string;
  label: string;
  value: number;
  /** The input lowered and raised, with the outcome there; null where there is no answer. */
  lower: { input: number; outcome: number | null };
  higher: { input: number; outcome: number | null };
  swing: number;
}

export interface Ranking {
  outcome: string;
  change: number;
  base: number;
  /** Of the base, where it was sampled. */
  standardError?: number;
  /** By falling swing, labelled in words. A shock is ranked by its level and its spread, and not by its own numbers. */
  ranking: TornadoBar[];
  /** What would be ranked but is zero, which no percentage moves. */
  atZero: string[];
  /** In a large network: the inputs with less at stake, which were not tried. */
  notTried?: string[];
  /** In a network or a game: some answer behind the bars is only a local optimum. */
  hasLocalOptima?: true;
}

export interface Tornado extends Ranking {
  /** Every number as the scenario states it, a shock's own among them, by falling swing. */
  bars: TornadoBar[];
  /** Those of them that are zero. */
  skipped: string[];
}

/** Something to lower and raise. */
interface Lever {
  id: string;
  label: string;
  value: number;
  ends: number[];
  solveAt: (value: number) => Result | Invalid;
}

export function hasNoEffect({ swing, lower, higher }: TornadoBar): boolean {
  return swing === 0 && lower.outcome !== null && higher.outcome !== null;
}

/** Ranks every number in the model by how far an outcome moves when it alone is lowered and raised. */
export function tornado(scenario: Scenario, spec: TornadoSpec = {}, onProgress: OnProgress = ignoreProgress): Tornado {
  const { rankingOf, inputs, own, levers, ofShocks, measure } = prepared(scenario, spec);
  const measured = measure([...levers, ...ofShocks], onProgress);
  const literals = new Map(inputs.map(({ id, label, literal = label }) => [id, literal]));

  const stated = measured.slice(0, levers.length);
  const { ranking, atZero, ...head } = rankingOf([
    ...measured.slice(levers.length),
    ...stated.filter(({ input }) => !own.has(input)),
  ]);
  return {
    ...head,
    bars: bySwing(stated).map((bar) => ({
      ...bar,
      label: literals.get(bar.input) ?? bar.label,
    })),
    skipped: inputs.filter(({ value }) => value === 0).map(({ label, literal = label }) => literal),
    ranking,
    atZero,
  };
}

/** The ranking alone, without the work on bars that it leaves out. `onBar` sees it grow. */
export function rankInputs(
  scenario: Scenario,
  spec: TornadoSpec,
  onProgress: OnProgress,
  onBar: (partial: () => Ranking) => void,
): Ranking {
  const { rankingOf, own, levers, ofShocks, measure } = prepared(scenario, spec);
  const ranked = [...ofShocks, ...levers.filter(({ id }) => !own.has(id))];
  return rankingOf(measure(ranked, onProgress, (bars) => onBar(() => rankingOf(bars))));
}

function isOfShock({ path }: Input): boolean {
  return path[0] === 'shocks';
}

function bySwing(bars: TornadoBar[]): TornadoBar[] {
  return [...bars].sort((a, b) => b.swing - a.swing);
}

/** The 0.1 of `0.1*load` and the level of `load` are one lever, if the shock is used nowhere else. */
function withoutRepeats(bars: TornadoBar[], moves: ShockMove[]): TornadoBar[] {
  const byId = new Map(bars.map((bar) => [bar.input, bar]));
  const isTwin = (bar: TornadoBar, other: TornadoBar | undefined): boolean =>
    other !== undefined &&
    (['lower', 'higher'] as const).every(
      (end) => Math.abs((bar[end].outcome ?? NaN) - (other[end].outcome ?? NaN)) < 1e-6 * bar.swing,
    );
  return bars.filter(
    (bar) => !moves.some(({ id, shock }) => bar.label.endsWith(weightOf(shock)) && isTwin(bar, byId.get(id))),
  );
}

function prepared(scenario: Scenario, spec: TornadoSpec) {
  const resolver = new Resolver(scenario);
  const change = resolver.numberOr(0.1, spec.change, ['change'], {
    words: 'a fraction between 0 and 1 (0.1 is 10%)',
    holds: (value) => value > 0 && value <= 1,
  });
  resolver.finish();
  const outcome = findMeasure(scenario, spec.outcome, ['outcome']);
  const common = commonDraws([scenario]);
  const result = solve(scenario, { details: false, common });
  if (!isAnswer(result)) throw new NoAnswer(result.status, result.message);
  const base = outcome.of(result);
  if (typeof base !== 'number')
    throw new NoAnswer('limit', `${outcome.label} has no finite value in this scenario. Choose another outcome.`);

  const isWhole = ({ id, path }: Input): boolean =>
    path.at(-1) === 'count' || (path[0] === 'parameters' && isCount(scenario, id));
  const inputs = inputsOf(scenario).filter(({ isUnranked }) => !isUnranked);
  const around = (value: number, step: number, most = Infinity): number[] =>
    [value - step, value + step].map((moved) => Number(Math.min(moved, most).toPrecision(15)));
  const movable = inputs.filter(isMovable);
  const tried = new Set(result.network ? worthRanking(movable, outcome, result.network) : movable);
  const notTried = movable.filter((input) => !tried.has(input)).map(({ label }) => label);
  const levers = [...tried].map((input): Lever => {
    const { id, label, value } = input;
    const step = isWhole(input) ? Math.max(1, Math.round(change * value)) : change * Math.abs(value);
    const ends = around(value, step, fractionOf(scenario, input) ? 1 : Infinity);
    return { id, label, value, ends, solveAt: (moved) => solveVaried(scenario, [{ input, value: moved }], common) };
  });
  const moves = shockMoves(scenario);
  const ofShocks = moves
    .filter(({ size }) => size > 0)
    .map(({ id, label, value, size, at, keepingSign }): Lever => ({
      id,
      label,
      value,
      ends: around(value, change * size),
      solveAt: (moved) => {
        const result = solveVaried(at(moved), [], common);
        const other = result.status === 'invalid' ? keepingSign?.(moved) : undefined;
        return other ? solveVaried(other, [], common) : result;
      },
    }));

  let hasLocalOptima = isUnproved(result);
  const barOf = ({ id, label, value, ends, solveAt }: Lever): TornadoBar => {
    const [lower, higher] = ends.map((end) => {
      const varied = solveAt(end);
      hasLocalOptima ||= isAnswer(varied) && isUnproved(varied);
      return { input: end, outcome: isAnswer(varied) ? (outcome.of(varied) ?? null) : null };
    });
    const reached = [base, lower.outcome ?? base, higher.outcome ?? base];
    const swing = Math.max(...reached) - Math.min(...reached);
    return { input: id, label, value, lower, higher, swing: swing > 1e-11 * Math.abs(base) ? swing : 0 };
  };
  const measure = (all: Lever[], onProgress: OnProgress, onBar?: (bars: TornadoBar[]) => void): TornadoBar[] => {
    const bars: TornadoBar[] = [];
    for (const lever of all) {
      onProgress({ stage: 'Varying each input', fraction: bars.length / all.length });
      bars.push(barOf(lever));
      onBar?.(bars);
    }
    return bars;
  };
  const zeros = [
    ...inputs.filter((input) => input.value === 0 && !isOfShock(input)),
    ...moves.filter(({ size }) => size === 0),
  ];
  const rankingOf = (bars: TornadoBar[]): Ranking => ({
    outcome: outcome.id,
    change,
    base,
    standardError: outcome.errorOf(result),
    ranking: bySwing(withoutRepeats(bars, moves)),
    atZero: zeros.map(({ label }) => label),
    ...(notTried.length > 0 && { notTried }),
    ...(hasLocalOptima && { hasLocalOptima }),
  });
  const own = new Set(inputs.filter(isOfShock).map(({ id }) => id));
  return { inputs, own, levers, ofShocks, measure, rankingOf };
}
