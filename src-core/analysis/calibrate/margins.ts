import { extent } from 'd3-array';
import { bracketedRoot, bracketFrom, closerEnd, crossing } from '../../optimize/root';
import { InputError } from '../../support/errors';
import { brief, indices, sum } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { ObservedFirm } from '../../tables/observed';
import { impliedCosts, isFree, ownersOf, totalOutput, type ObservedMarket } from './implied-costs';

/** A margin that the table gives, directly or by a cost. */
export interface KnownMargin {
  row: number;
  margin: number;
  /** The market elasticity that this margin alone implies. Null for a firm that is idle, full or a price taker, or where none does. */
  elasticity: number | null;
}

/** A margin and a cost in one row may differ by this share of the price, as both are rounded. */
const MARGIN_ROUNDING = 0.01;
/** Of a central difference, as a share of its argument: near the cube root of the machine's precision. */
const STEP = 1e-5;

function givenMargin({ name, margin, marginal, slope = 0, quantity }: ObservedFirm, price: number): number | undefined {
  if (marginal === undefined) return margin;
  const fromCost = (price - marginal - slope * quantity) / price;
  if (margin !== undefined && Math.abs(margin - fromCost) > MARGIN_ROUNDING)
    throw InputError.at(
      [],
      `${quoted(name)} has a margin of ${brief(100 * margin, 4)}%, but its marginal cost gives ${brief(100 * fromCost, 4)}% at this price. Keep one of them.`,
    );
  return fromCost;
}

export function knownMargins(market: ObservedMarket): KnownMargin[] {
  const { firms, price } = market;
  const total = totalOutput(firms);
  const owners = ownersOf(firms);
  return indices(firms.length).flatMap((row) => {
    const margin = givenMargin(firms[row], price);
    if (margin === undefined) return [];
    if (!isFree(firms[row]) || margin <= 0 || owners[row].conduct === 0) return [{ row, margin, elasticity: null }];
    // Lerner's rule. A leader's margin is smaller by a factor that itself depends on the elasticity.
    const asFollower = (owners[row].conduct * owners[row].output) / total / margin;
    return [
      { row, margin, elasticity: owners[row].leads ? leadersElasticity(market, row, margin, asFollower) : asFollower },
    ];
  });
}

function marginsAt(market: ObservedMarket, elasticity: number): number[] {
  return impliedCosts(market, elasticity).costs.map((cost) => 1 - cost / market.price);
}

function leadersElasticity(market: ObservedMarket, row: number, margin: number, guess: number): number | null {
  // Under isoelastic demand the leader's margin passes through infinity as the elasticity falls; its reciprocal is smooth.
  const excess = (elasticity: number): number => 1 / margin - 1 / marginsAt(market, elasticity)[row];
  const bracket = bracketFrom(excess, guess);
  return bracket ? closerEnd(bracketedRoot(excess, bracket)) : null;
}

/** The elasticity at which the model's margins are nearest to the known ones, in least squares. */
export function elasticityFromMargins(market: ObservedMarket, known: KnownMargin[]): number {
  const owners = ownersOf(market.firms);
  const choosing = known.filter(({ row }) => isFree(market.firms[row]) && owners[row].conduct > 0);
  const unprofitable = choosing.find(({ margin }) => margin <= 0);
  if (unprofitable)
    throw InputError.at(
      [],
      `${quoted(market.firms[unprofitable.row].name)} has a marginal cost that is not below the price, which no elasticity explains in a firm that chooses its output. Leave its margin or cost out.`,
    );
  const telling = known.flatMap(({ elasticity, ...rest }) => (elasticity === null ? [] : [{ ...rest, elasticity }]));
  if (telling.length === 0 && choosing.length > 0)
    throw InputError.at(
      [],
      `No elasticity gives ${quoted(market.firms[choosing[0].row].name)} so large a margin, since its followers would make up for what it held back. Give the elasticity, or steeper cost slopes for them.`,
    );
  if (telling.length === 0)
    throw InputError.at(
      [],
      `Give the elasticity of demand (--elasticity), or a "margin" or "marginal cost" in the table for at least one firm${known.length > 0 ? ' that produces, is below its capacity and is not a price taker' : ''}.`,
    );
  const improvement = (elasticity: number): number => {
    const [below, at, above] = [1 - STEP, 1, 1 + STEP].map((ratio) => marginsAt(market, elasticity * ratio));
    // A margin below zero lies past the leader's pole, where the elasticity is far too low.
    if (telling.some(({ row }) => !(below[row] > 0))) return 1;
    return sum(telling.map(({ row, margin }) => (margin - at[row]) * (above[row] - below[row])));
  };
  const [lowest, highest] = elasticityRange(known);
  return lowest === highest ? lowest : crossing(improvement, lowest, highest);
}

/** The least and the greatest elasticity that a single margin implies. */
export function elasticityRange(known: Pick<KnownMargin, 'elasticity'>[]): [number, number] {
  const [lowest = NaN, highest = NaN] = extent(known, ({ elasticity }) => elasticity ?? undefined);
  return [lowest, highest];
}
