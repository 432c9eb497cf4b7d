import { bestBy } from '../reference/numerics';
import { BeyondReference } from '../reference/states';

/** With listed states, a figure is right to this share of its scale. */
export const EXACT = 2e-6;
/** The error of the reference's own quadrature: small on smooth integrands, larger where followers start and stop. */
const SMOOTH_QUADRATURE = 2e-4;
const KINKED_QUADRATURE = 3e-3;

/**
 * The share of its scale by which a figure may differ from the reference's. The result's error bars have no say, or a
 * solver could excuse any error. At its default settings they are far below the error of the quadrature.
 */
export function toleranceFor({ isExact, isObserved }) {
  if (isExact) return EXACT;
  return isObserved ? KINKED_QUADRATURE : SMOOTH_QUADRATURE;
}

/** The sizes against which errors count. They have floors, for a market in which little or nothing is made. */
export function scalesOf(market, { price, quantity }) {
  const typical = (size) => Math.min(...market.stages.map(size));
  const perUnit = Math.max(Math.abs(price), 0.1 * typical((stage) => stage.priceScale));
  const output = Math.max(quantity, 0.01 * typical((stage) => stage.reach));
  return { price: perUnit, quantity: output, money: perUnit * output, hhi: 10_000 };
}

export const shown = (value) => (typeof value === 'number' ? String(Number(value.toPrecision(9))) : String(value));

/** A finding is a fault, or a part of the result that the reference had to leave unjudged. */
export const fault = (kind, message) => [{ isFault: true, kind, message }];
export const unjudged = (kind) => [{ isFault: false, kind, message: '' }];
/** A search that finds no answer does not show that there is none. */
export const unrefuted = (subject = 'the market') => unjudged(`an unrefuted refusal of ${subject}`);

export const verdictOf = (findings) => ({
  faults: findings.filter(({ isFault }) => isFault).map(({ kind, message }) => ({ kind, message })),
  unjudged: [...new Set(findings.filter(({ isFault }) => !isFault).map(({ kind }) => kind))],
});

/** The findings of a step, or a note that it was beyond the reference. */
export function attempted(step) {
  try {
    return step();
  } catch (error) {
    if (error instanceof BeyondReference) return unjudged(`a market with ${error.message}`);
    throw error;
  }
}

export function compare(kind, given, expected, allowed, subject = '') {
  const agrees =
    expected === null ? given === null : typeof given === 'number' && Math.abs(given - expected) <= allowed;
  return agrees
    ? []
    : fault(kind, `${subject && `${subject}: `}${shown(given)}, but the reference has ${shown(expected)}`);
}

const UNITS = { price: 'price', quantity: 'quantity', emissions: 'quantity', hhi: 'hhi' };
/** The figures that follow from total output alone, and those that depend on who makes it. */
export const OF_TOTAL = ['price', 'quantity', 'consumerSurplus', 'taxRevenue'];
export const OF_SPLIT = ['hhi', 'producerSurplus'];

export const allowance = (key, expected, scales, tolerance) =>
  tolerance * Math.max(scales[UNITS[key] ?? 'money'], Math.abs(expected ?? 0));

export const compareFigures = (prefix, keys, given, expected, scales, tolerance) =>
  keys.flatMap((key) =>
    compare(prefix + key, given[key], expected[key], allowance(key, expected[key], scales, tolerance)),
  );

/** Of several right values, the nearest to that given; NaN if there is none. */
export const nearestIn = (values, given) => bestBy(values, (value) => -Math.abs(value - given)) ?? NaN;
