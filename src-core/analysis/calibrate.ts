import { InputError, NoAnswer } from '../support/errors';
import { best, brief, indices, sum } from '../support/numbers';
import { ownerName } from '../scenario/resolve-market';
import { FORMAT, type DemandSpec, type FirmSpec, type MarketScenario } from '../scenario/schema';
import { isAnswer, solve } from '../solve';
import { listed, quoted } from '../support/suggest';
import type { ObservedFirm } from '../tables/firms';

export type FittedForm = 'linear' | 'isoelastic';

export interface Observation {
  price: number;
  /** Of market demand at the observed price; its sign does not matter. */
  elasticity: number;
  form: FittedForm;
  firms: ObservedFirm[];
}

export interface Calibration {
  scenario: MarketScenario;
  price: { observed: number; fitted: number };
  firms: { name: string; observed: number; fitted: number; marginalCost: number }[];
  warnings: string[];
}

/** Plants with equal flat costs could split their owner's output in any way. Costs that rise by this share of the price pin the split. */
const TIE_BREAK = 1e-6;
const AGREEMENT = 1e-6;

/** Without the last digit or two, so that a cost of 10 is written as 10. */
export function rounded(value: number, scale = value): number {
  return Math.abs(value) < 1e-14 * Math.abs(scale) ? 0 : Number(value.toPrecision(14));
}

/** The demand and marginal costs under which the observed price and outputs are the equilibrium. */
export function calibrate({ price, elasticity: signed, form, firms }: Observation): Calibration {
  const elasticity = Math.abs(signed);
  const total = sum(firms.map(({ quantity, count = 1 }) => quantity * count));
  if (!(price > 0 && price < Infinity)) throw InputError.at(['price'], 'The observed price must be above zero.');
  if (!(elasticity > 0 && elasticity < Infinity))
    throw InputError.at(['elasticity'], 'The elasticity must be a number other than zero.');
  if (!(total > 0)) throw InputError.at([], 'The observed outputs add up to zero.');
  const over = firms.find(({ quantity, capacity = Infinity }) => quantity > capacity * (1 + 1e-12));
  if (over) throw InputError.at([], `${quoted(over.name)} is observed to make more than its capacity.`);

  const steepness = price / (elasticity * total);
  const curvature = form === 'linear' ? 0 : (steepness * (1 + 1 / elasticity)) / total;
  const { costs, slopes, hasTies } = impliedCosts(firms, price, steepness, curvature);
  const demand: DemandSpec =
    form === 'linear'
      ? { form, intercept: rounded(price + steepness * total), slope: rounded(steepness) }
      : { form, scale: rounded(total * price ** elasticity), elasticity };
  const scenario: MarketScenario = {
    format: FORMAT,
    kind: 'market',
    title: 'Calibrated market',
    notes: `Calibrated to a price of ${brief(price)}, a total output of ${brief(total)} and an elasticity of ${brief(elasticity)}.`,
    demand,
    firms: firms.map(({ name, role, owner, quantity, fixed, capacity, count }, row): FirmSpec => {
      const marginal = rounded(costs[row] - slopes[row] * quantity, price);
      const cost =
        slopes[row] === 0
          ? { form: 'linear' as const, marginal }
          : { form: 'quadratic' as const, marginal, slope: slopes[row] };
      return JSON.parse(JSON.stringify({ name, role, owner, count, capacity, cost: { ...cost, fixed } })) as FirmSpec;
    }),
  };

  const names = (test: (firm: ObservedFirm, row: number) => boolean): string =>
    listed(firms.filter(test).map(({ name }) => name));
  const [negative, negativeAtZero, idle, full] = [
    names((_, row) => costs[row] < -1e-12 * price),
    names(({ quantity }, row) => costs[row] >= 0 && costs[row] - slopes[row] * quantity < -1e-12 * price),
    names(({ quantity }) => quantity === 0),
    names(isFull),
  ];
  const needed = (elasticity * (price - costs.reduce((least, cost) => Math.min(least, cost)))) / price;
  const warnings = [
    negative &&
      `The implied marginal cost is negative for ${negative}. With demand this inelastic, a firm so large would restrict its output unless it were paid to produce. The elasticity would have to be above about ${brief(needed, 3)}; or the firm does not set its output as this model assumes.`,
    negativeAtZero &&
      `With the cost slopes given, marginal cost is negative at small outputs for ${negativeAtZero}. A smaller slope avoids that.`,
    idle && `No output is observed for ${idle}, which shows only a least marginal cost. That bound is used.`,
    full &&
      `Capacity binds for ${full}, which shows only a highest marginal cost. Half of that bound is used; replace it if you know better.`,
    hasTies &&
      'Plants of one owner run at one marginal cost. So that they keep their observed outputs, their costs were given a slope of a millionth of the price over that output.',
  ].filter((warning) => typeof warning === 'string' && warning !== '') as string[];

  const result = solve(scenario, { details: false });
  const refuse = (reason: string): NoAnswer =>
    new NoAnswer(
      'no-equilibrium',
      [
        `No costs of this form make the observed market an equilibrium. ${reason}`,
        ...warnings.slice(0, negative ? 1 : 0),
      ].join(' '),
    );
  if (!isAnswer(result) || !result.market)
    throw refuse(isAnswer(result) ? '' : `With the costs that it implies: ${result.message}`);
  const fitted = result.market.firms.map(({ quantity }) => quantity);
  const worst = best(indices(firms.length), (row) => Math.abs(fitted[row] - firms[row].quantity)) ?? 0;
  if (Math.abs(fitted[worst] - firms[worst].quantity) > AGREEMENT * total) {
    throw refuse(
      `With the costs that it implies, ${quoted(firms[worst].name)} would make ${brief(fitted[worst])} and not ${brief(firms[worst].quantity)}, as the leader earns more at another peak of its profit. Try the other form of demand, another elasticity, or no leader.`,
    );
  }
  return {
    scenario,
    price: { observed: price, fitted: result.market.price },
    firms: firms.map(({ name, quantity }, row) => ({
      name,
      observed: quantity,
      fitted: fitted[row],
      marginalCost: rounded(costs[row], price),
    })),
    warnings,
  };
}

function isFull({ quantity, capacity = Infinity }: ObservedFirm): boolean {
  return quantity > 0 && quantity >= capacity * (1 - 1e-12);
}

/** Reads each firm's marginal cost at its observed output off its first-order condition. */
function impliedCosts(
  firms: ObservedFirm[],
  price: number,
  steepness: number,
  curvature: number,
): { costs: number[]; slopes: number[]; hasTies: boolean } {
  const owners = new Map<string, number[]>();
  firms.forEach((firm, row) => owners.set(ownerName(firm), [...(owners.get(ownerName(firm)) ?? []), row]));
  const slopes = firms.map(({ slope = 0 }) => slope);
  const isFree = (row: number): boolean => firms[row].quantity > 0 && !isFull(firms[row]);
  const outputOf = (rows: number[]): number => sum(rows.map((row) => firms[row].quantity));
  const leads = (rows: number[]): boolean => rows.some((row) => firms[row].role === 'leader');

  let hasTies = false;
  let repliesSlope = 0;
  for (const rows of owners.values()) {
    const flat = rows.filter((row) => isFree(row) && slopes[row] === 0);
    if (flat.length > 1) {
      hasTies = true;
      for (const row of flat) slopes[row] = rounded((TIE_BREAK * price) / firms[row].quantity);
    }
    const jointSlope = 1 / sum(rows.filter(isFree).map((row) => 1 / slopes[row]));
    if (!leads(rows))
      repliesSlope +=
        ((firms[rows[0]].count ?? 1) * (curvature * outputOf(rows) - steepness)) / (steepness + jointSlope);
  }

  const costs = firms.map(() => price);
  for (const rows of owners.values()) {
    // One more unit from the leader raises the total by less than one, as the followers cut back.
    const level = price - (steepness * outputOf(rows)) / (leads(rows) ? 1 - repliesSlope : 1);
    const idleCost = rows.some(isFree) ? level + 2 * TIE_BREAK * price : level;
    for (const row of rows)
      costs[row] = isFree(row) ? level : isFull(firms[row]) ? level - Math.abs(level) / 2 : idleCost;
  }
  return { costs, slopes, hasTies };
}
