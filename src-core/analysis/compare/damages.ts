import { group, rollup } from 'd3-array';
import { producing, type PlantRow } from '../../outcome/outcome';
import { finiteOrNull, sum } from '../../support/numbers';
import { moved, ROUNDING, type FigureChange, type RowChanges, type Sides } from './change';

const FIGURES = {
  overcharge: { label: 'Overcharge', unit: 'money' },
  umbrella: { label: 'Umbrella effect', unit: 'money' },
  lostVolume: { label: 'Lost volume', unit: 'quantity' },
} as const;

export type DamagesKey = keyof typeof FIGURES;
export type Amounts = Partial<Record<DamagesKey, number | null>>;

/** What buyers lost while these owners were whole. */
export interface Damages {
  owners: string[];
  figures: Record<DamagesKey, FigureChange>;
}

type Markets = RowChanges<'price' | 'quantity'>[];
type Owned = Pick<PlantRow, 'name' | 'owner'>;

/** The owners of several plants, each of which is afterwards a firm of its own. */
export function brokenUpOwners(before: Owned[], after: Owned[]): string[] {
  const held = rollup(
    after,
    ({ length }) => length,
    ({ owner }) => owner,
  );
  const freed = new Set(after.flatMap(({ name, owner }) => (owner === name && held.get(name) === 1 ? name : [])));
  return [...group(before, ({ owner }) => owner)].flatMap(([owner, plants]) =>
    plants.length > 1 && plants.every(({ name }) => freed.has(name)) ? owner : [],
  );
}

export function damagesOf(owners: string[], amounts: Amounts): Damages {
  const of = (id: DamagesKey): FigureChange => ({ id, figure: FIGURES[id], change: finiteOrNull(amounts[id] ?? NaN) });
  return { owners, figures: { overcharge: of('overcharge'), umbrella: of('umbrella'), lostVolume: of('lostVolume') } };
}

/**
 * Market by market: the fall in the expected price, times what was expected to be sold there, plus the covariance of
 * the two where both sides list their states. Nothing without a break-up.
 */
export function damagesIn(sides: Sides, markets: Markets, known?: Amounts): Damages | undefined {
  const owners = brokenUpOwners(sides.before.plants, sides.after.plants);
  if (owners.length === 0) return undefined;
  if (known) return damagesOf(owners, known);
  const overpaidTo = (isMember: boolean): number => {
    const sellers = sides.before.plants.filter(({ owner }) => owners.includes(owner) === isMember);
    return sum(
      markets.map(({ name, figures }) => {
        const sold = sum(
          sellers.map((plant) => producing(plant) * (plant.sales ? (plant.sales[name] ?? 0) : plant.quantity)),
        );
        return sold === 0 ? 0 : 0 - (figures.price.change ?? NaN) * sold;
      }),
    );
  };
  const [own, all] = covariancesIn(sides, owners);
  return damagesOf(owners, {
    overcharge: overpaidTo(true) + own,
    umbrella: overpaidTo(false) + all - own,
    lostVolume: sum(markets.map(({ figures }) => figures.quantity.change ?? NaN)),
  });
}

/** Whether the damages are products of expectations, as in a network or where the states could not be listed. */
export function lacksCovariance(changes: Sides & { damages?: Damages; markets: Markets }): boolean {
  const [found, plain] = [changes.damages, damagesIn(changes, changes.markets)].map(
    (one) => one?.figures.umbrella.change,
  );
  return found !== undefined && (changes.before.kind === 'network' || found === plain);
}

/** Of the fall in price with these owners' former output, and with everyone's. */
function covariancesIn({ before: { states }, after }: Sides, owners: string[]): [own: number, all: number] {
  const [was, is] = [states?.markets.at(0), after.states?.markets.at(0)];
  if (!states || !was || is?.price.length !== was.price.length) return [0, 0];
  const meanOf = (value: (state: number) => number): number => sum(states.probability.map((p, k) => p * value(k)));
  const fallIn = (state: number): number => moved(is.price[state], was.price[state], ROUNDING.market) ?? NaN;
  const fall = meanOf(fallIn);
  const covariance = ({ quantity }: { quantity: number[] }): number => meanOf((k) => (fallIn(k) - fall) * quantity[k]);
  return [sum(states.owners.filter(({ name }) => owners.includes(name)).map(covariance)), covariance(was)];
}
