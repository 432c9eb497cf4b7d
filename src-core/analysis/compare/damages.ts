import { group } from 'd3-array';
import { producing, type PlantRow } from '../../outcome/outcome';
import { finiteOrNull, sum } from '../../support/numbers';
import type { FigureChange, RowChanges, Sides } from './change';

const FIGURES = {
  overcharge: { label: 'Overcharge', unit: 'money' },
  umbrella: { label: 'Umbrella effect', unit: 'money' },
  lostVolume: { label: 'Lost volume', unit: 'quantity' },
} as const;

export type DamagesKey = keyof typeof FIGURES;

/** What buyers lost while these owners were whole. */
export interface Damages {
  owners: string[];
  figures: Record<DamagesKey, FigureChange>;
}

/** The owners of several plants, each of which is afterwards a firm of its own. */
function brokenUpOwners({ before, after }: Sides): string[] {
  const alone = new Set(after.owners.flatMap(({ name, rows }) => (rows.length === 1 ? name : [])));
  const freed = new Set(after.plants.flatMap(({ name, owner }) => (owner === name && alone.has(name) ? name : [])));
  return [...group(before.plants, ({ owner }) => owner)].flatMap(([owner, plants]) =>
    plants.length > 1 && plants.every(({ name }) => freed.has(name)) ? owner : [],
  );
}

/** Market by market: the fall in the expected price, times what was expected to be sold there. Nothing without a break-up. */
export function damagesIn(sides: Sides, markets: RowChanges<'price' | 'quantity'>[]): Damages | undefined {
  const owners = brokenUpOwners(sides);
  if (owners.length === 0) return undefined;
  const overpaidTo = (isSeller: (plant: PlantRow) => boolean): number => {
    const sellers = sides.before.plants.filter(isSeller);
    return sum(
      markets.map(({ name, figures }) => {
        const sold = sum(
          sellers.map((plant) => producing(plant) * (plant.sales ? (plant.sales[name] ?? 0) : plant.quantity)),
        );
        return sold === 0 ? 0 : 0 - (figures.price.change ?? NaN) * sold;
      }),
    );
  };
  const figure = (id: DamagesKey, value: number): FigureChange => ({
    id,
    figure: FIGURES[id],
    change: finiteOrNull(value),
  });
  return {
    owners,
    figures: {
      overcharge: figure(
        'overcharge',
        overpaidTo(({ owner }) => owners.includes(owner)),
      ),
      umbrella: figure(
        'umbrella',
        overpaidTo(({ owner }) => !owners.includes(owner)),
      ),
      lostVolume: figure('lostVolume', sum(markets.map(({ figures }) => figures.quantity.change ?? NaN))),
    },
  };
}
