import { sumOf } from '../../reference/numerics';
import { judgeSpread } from '../risk';
import { compare, fault, shown, unjudged } from '../verdict';
import { judgeChances, reordered } from './states';

const UNITS = {
  price: ['price', 'rent', 'marginalCost'],
  quantity: ['quantity', 'flow', 'capacity', 'sales'],
  share: ['chanceFull', 'count', 'conduct'],
};
const unitOf = (path) => Object.keys(UNITS).find((unit) => path.some((key) => UNITS[unit].includes(key))) ?? 'money';

const leavesOf = (value, path = []) =>
  value && typeof value === 'object'
    ? Object.entries(value).flatMap(([key, item]) => leavesOf(item, [...path, key]))
    : [path];
const at = (value, path) => path.reduce((holder, key) => holder?.[key], value);
const kindOf = (path) => path.filter((key, k) => Number.isNaN(Number(key)) && path[k - 1] !== 'sales').join(' ');

/** Compares each figure on which all versions of the outcome agree. */
function judgeUnique({ scales, tolerance }, given, versions) {
  return leavesOf(versions[0]).flatMap((path) => {
    const expected = at(versions[0], path);
    // A market where a firm sells nothing may be left out of its sales.
    const figure = at(given, path) ?? (path.includes('sales') ? 0 : at(given, path));
    if (typeof expected === 'string') return figure === expected ? [] : fault('label', `${path.join('.')}: ${figure}`);
    const allowed = tolerance * Math.max(scales[unitOf(path)], Math.abs(expected));
    const findings = compare(kindOf(path), figure, expected, allowed, path.join('.'));
    const agrees = (other) => other === expected || Math.abs(other - expected) <= allowed;
    return findings.length > 0 && versions.slice(1).every((version) => agrees(at(version, path))) ? findings : [];
  });
}

/** Each bar stands on a value, and the bars near it have that value's chance. */
function judgeHistogram(name, { values, probabilities }, lottery, allowed) {
  const bars = values.map((value, k) => ({ value, probability: probabilities[k] }));
  const chanceNear = (list, point) =>
    sumOf(list, ({ value, probability }) => (Math.abs(value - point) <= allowed ? probability : 0));
  return [...bars, ...lottery].flatMap(({ value }) =>
    compare('risk histogram', chanceNear(bars, value), chanceNear(lottery, value), 1e-9, `${name} at ${shown(value)}`),
  );
}

function judgeRisk({ network, result, scales, tolerance }, versions) {
  const setting = { market: { isExact: true, heaviestNode: 0 }, tolerance };
  const { risk } = result.network;
  return versions[0].lotteries.flatMap(({ list, name, values }, k) => {
    const scale = list === 'prices' ? scales.price : scales.money;
    const agrees = (others) => others?.every((value, s) => Math.abs(value - values[s]) <= tolerance * scale);
    const isSure = agrees(values.map(() => values[0]));
    if (!versions.every(({ lotteries }) => agrees(lotteries[k]?.values)) || (isSure && !risk)) return [];
    // A profit that is zero but for rounding may count as a loss or not.
    const lottery = values.map((value, s) => ({ value: value || 1e-300, probability: network.states[s].probability }));
    const given = risk?.[list].find((spread) => spread.name === name);
    return [
      ...judgeSpread(setting, name, given, lottery, scale),
      ...(given?.histogram?.values ? judgeHistogram(name, given.histogram, lottery, tolerance * scale) : []),
    ];
  });
}

/** Every figure of `network` that is the same in all of the reference's equilibria after the reported plan. */
export function judgeFigures(hearing) {
  const { network, game, result, outcomes, scales, tolerance } = hearing;
  const versions = outcomes.map(game.figuresOf);
  const { states, risk } = result.network;
  const pricesOf = ({ figures }) => figures.markets.map(({ price }) => price);
  const hasManyPrices = versions.some((version) =>
    pricesOf(version).some((price, m) => Math.abs(price - pricesOf(versions[0])[m]) > tolerance * scales.price),
  );
  if (hasManyPrices) return unjudged('figures of a network with many equilibrium prices');
  return [
    ...judgeUnique(
      hearing,
      result.network,
      versions.map(({ figures }) => figures),
    ),
    ...(states
      ? judgeUnique(
          hearing,
          { states: reordered(network, states) },
          versions.map(({ states }) => ({ states })),
        )
      : []),
    ...(states ? judgeChances(network, states) : []),
    ...(risk && !states && network.states.length > 1 ? fault('states missing', 'every state is listed') : []),
    ...judgeRisk(hearing, versions),
  ];
}
