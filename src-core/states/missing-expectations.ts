import { isUncertain, partsOf } from '../economics/cost';
import { priceOf, type Demand } from '../economics/demand';
import type { Plant } from '../economics/firm';
import { shocksIn, type Expr } from '../formula/graph';
import { Tape } from '../formula/tape';
import { extremePoints } from '../sampling/shocks';
import { infiniteMeanNote } from '../smpec/infinite-mean';
import type { Program } from '../smpec/program';
import { quoted } from '../support/suggest';

type Model = Pick<Program, 'graph' | 'uncertainty'>;

/** Formulas whose expectations an answer rests on, and the quantity at which it reads them. */
export interface Expected {
  /** As it stands within a sentence. */
  name: string;
  parts: Expr[];
  quantity: () => number;
  /** Set where a firm sees the shocks first, and so avoids a cost that is too high. */
  isAvoidable?: boolean;
}

const MOST_NAMED = 4;

export function demandAt({ graph }: Model, name: string, demand: Demand, total: number): Expected {
  const parts = demand.form === 'linear' ? [demand.intercept, demand.slope] : [priceOf(graph, demand)];
  return { name, parts, quantity: () => total };
}

export function costAt({ name, cost }: Plant, quantity: () => number, isAvoidable: boolean): Expected {
  return { name: `the cost of ${quoted(name)}`, parts: isUncertain(cost) ? partsOf(cost) : [], quantity, isAvoidable };
}

/** A doubt for each that has no expectation: it is undefined in a far tail that no rule reaches, or its mean is infinite. */
export function missingExpectations(model: Model, all: Expected[]): string[] {
  const notes: string[] = [];
  for (const { name, parts, quantity, isAvoidable } of all) {
    const suspects = parts.filter((expr) => isNonlinear(expr) && hasContinuousShock(model, expr));
    if (suspects.length === 0) continue;
    const x = [quantity() || Number.EPSILON ** 2];
    const note = suspects.some((expr) => isUndefined(model, expr, x))
      ? `${name[0].toUpperCase()}${name.slice(1)} is undefined at this answer for extreme values of the shocks, which the sample did not reach, so its expectation does not exist. Truncate the shock, or change the formula.`
      : suspects.reduce<string | undefined>(
          (found, expr) => found ?? (isAvoidable ? undefined : infiniteMeanNote(model, expr, x, name)),
          undefined,
        );
    if (note && notes.push(note) === MOST_NAMED) break;
  }
  return notes;
}

function isNonlinear({ random, op, args }: Expr): boolean {
  return random && !(op === 'shock' || (op === 'sum' && args.every((arg) => arg.op === 'shock')));
}

function hasContinuousShock({ uncertainty }: Model, expr: Expr): boolean {
  return shocksIn([expr]).some((shock) => !uncertainty.distributions[shock].isDiscrete);
}

function isUndefined({ uncertainty }: Model, expr: Expr, x: number[]): boolean {
  const tape = new Tape([expr]);
  return extremePoints(uncertainty, shocksIn([expr])).some((point) => Number.isNaN(tape.run(x, point)[0]));
}
