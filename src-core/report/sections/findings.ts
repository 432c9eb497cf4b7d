import { producing, type PlantRow } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { formatNumber } from '../number-format';
import { hasPlants, plantName } from '../owners';
import type { Reading } from '../reading';

export const MOST_NAMED = 6;
/** A chance of a negative price above this is worth a sentence. */
const NOTICEABLE = 0.005;

/** A sentence about some plants, or none if there are none. */
export function about(found: PlantRow[], { plants }: Reading, one: string, many: string): string[] {
  if (found.length === 0) return [];
  const number = sum(found.map((plant) => (plant.state === 'idle' ? plant.count : producing(plant))));
  const subject =
    found.length > MOST_NAMED
      ? `${counted(number)} ${hasPlants(plants) ? 'plants' : 'firms'}${haveOneOwner(found) ? ` of ${found[0].owner}` : ''}`
      : listed(found.map(plantName));
  return [`${subject} ${found.length > 1 ? many : one}`];
}

export function haveOneOwner(plants: PlantRow[]): boolean {
  return new Set(plants.map(({ owner }) => owner)).size === 1;
}

/** Of idle plants whose owners run others. */
export function sparePlants(spare: PlantRow[], reading: Reading): string[] {
  return about(
    spare,
    reading,
    'stays idle: running it would not pay its owner.',
    `stay idle: running them would not pay their ${haveOneOwner(spare) ? 'owner' : 'owners'}.`,
  );
}

/** Which of those plants are full or idle. `states` are those in which a plant runs most. */
export function capacityFindings(plants: PlantRow[], reading: Reading, states = 'some states'): string[] {
  const say = (wanted: PlantRow['state'], one: string, many: string): string[] =>
    about(
      plants.filter(({ state }) => state === wanted),
      reading,
      one,
      many,
    );
  return [
    ...say('at-capacity', 'runs at capacity.', 'run at capacity.'),
    ...say('sometimes-idle', `produces only in ${states}.`, `produce only in ${states}.`),
    ...say('sometimes-at-capacity', `reaches capacity in ${states}.`, `reach capacity in ${states}.`),
  ];
}

export function negativePrices({ risk, markets }: Reading): string[] {
  const opening = (found: { name: string }[]): string =>
    `The price${markets.length > 1 ? ` in ${listed(found.map(({ name }) => name))}` : ''} is negative`;
  const risky = risk?.prices.filter(({ chanceNegative }) => chanceNegative > NOTICEABLE) ?? [];
  if (risky.length > 0) {
    const [{ chanceNegative, errors }] = risky;
    const when =
      risky.length > 1
        ? 'in some states'
        : `with probability ${formatNumber(chanceNegative, 'percent', errors?.chanceNegative)}`;
    return [
      `${opening(risky)} ${when}. The model does not cut it off at zero; if that is unrealistic, narrow the shocks.`,
    ];
  }
  const below = markets.filter(({ price }) => price !== null && price < 0);
  return below.length > 0 ? [`${opening(below)}. The model does not cut it off at zero.`] : [];
}
