import { group } from 'd3-array';
import { hasCalibratedFlatCost } from '../../../analysis/calibrate/recalibrate';
import type { Damages } from '../../../analysis/compare/damages';
import type { OutcomeChanges } from '../../../analysis/compare/outcome-changes';
import type { Scenario } from '../../../scenario/schema';
import { listed } from '../../../support/suggest';
import { amount, figure, figureList, unitOf } from '../../blocks';
import type { Part, Writing } from './change-table';

const HINTS = {
  overcharge: 'The fall in price, times what the owner sold before the break-up.',
  umbrella: 'The same fall, times what everyone else sold.',
  lostVolume: 'What buyers went without: the rise in total output.',
};
/** A plant that makes less than this share of its former output has closed, and one that adds as much has grown. */
const NEGLIGIBLE = 1e-4;

/** What buyers lost to an owner that is broken up. Nothing for any other change. */
export function damagesPart(damages: Damages | undefined, { id, units, lineOf }: Writing): Part {
  if (!damages) return { sentences: [], blocks: [] };
  const lines = Object.values(damages.figures).map((one) => ({
    id: one.id,
    ...lineOf(one),
    unit: unitOf(one.figure, units),
  }));
  const [overcharge, umbrella, volume] = lines.map(({ change, unit, errors }) =>
    change === null ? 'no finite amount' : amount(change, unit, errors?.change),
  );
  const owners = listed(damages.owners);
  const isHarm = lines.every(({ change }) => (change ?? 0) >= 0);
  const figures = lines.map(({ id: key, label, change, unit, errors }) =>
    figure(key, label, change, { unit, error: errors?.change, hint: HINTS[key as keyof typeof HINTS] }),
  );
  return {
    sentences: [
      `The overcharge by ${owners} is ${overcharge}, the umbrella effect on others' sales ${umbrella}, and the lost volume ${volume}.${isHarm ? '' : ` Below zero, buyers are better off with ${owners} whole.`}`,
    ],
    blocks: [figureList(`${id}-damages`, 'Damages', figures)],
  };
}

/** A calibration reads one marginal cost for each plant, and takes it to hold at any output. The data cannot show that. */
export function flatCostCaveats(scenario: Scenario, { before, after }: OutcomeChanges): string[] {
  const isFlat = hasCalibratedFlatCost(scenario);
  const now = new Map(after.plants.map((plant) => [plant.name, plant]));
  const pairs = before.plants.flatMap((was) => {
    const is = now.get(was.name);
    return is && was.quantity > 0 ? [{ was, is }] : [];
  });
  const heirs = group(
    pairs,
    ({ was }) => was.owner,
    ({ is }) => is.owner,
  );
  const running = new Set(after.plants.flatMap(({ owner, quantity }) => (quantity > 0 ? owner : [])));
  const named = (isMeant: (pair: (typeof pairs)[number]) => boolean): string[] =>
    pairs.flatMap((pair) => (isFlat(pair.was.name) && isMeant(pair) ? pair.was.name : []));
  const closed = named(({ was, is }) => is.quantity <= NEGLIGIBLE * was.quantity && running.has(is.owner));
  const grown = named(
    ({ was, is }) =>
      (heirs.get(was.owner)?.size ?? 0) > 1 && is.capacity === null && is.quantity > (1 + NEGLIGIBLE) * was.quantity,
  );
  const verb = (names: string[], singular: string): string =>
    `${listed(names, 6)} ${singular}${names.length > 1 ? '' : 's'}`;
  return [
    closed.length > 0 &&
      `${verb(closed, 'close')} because the calibrated costs are flat, so an owner runs only its cheapest plants. The cost that this saves counts towards welfare. Cost slopes would test it.`,
    grown.length > 0 &&
      `${verb(grown, 'expand')} at a flat calibrated cost and with no capacity, so a small plant competes as hard as a large one. That may overstate the effect of separating plants. A cost slope or a capacity would test it.`,
  ].filter((sentence) => sentence !== false);
}
