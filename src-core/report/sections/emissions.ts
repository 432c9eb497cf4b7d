import { greatest, sort } from 'd3-array';
import { producing, type PlantRow } from '../../outcome/outcome';
import type { MarketScenario } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { amount, entryFigure, noteOf, type ColumnSpec, type Units } from '../blocks';
import { barChart, type Bar } from '../charts/bars';
import { columnsOf, nameColumn, totalFigure } from '../columns';
import { withUnit, type Block, type Figure } from '../model';
import { formatNumber, readAlike } from '../number-format';
import { coloursByRow, hasPlants, plantName } from '../owners';
import type { Reading } from '../reading';
import { tableByOwner, type FirmLine } from './firm-tables';

const MOST_BARS = 12;

export function carbonInputs({ carbon = {} }: Pick<MarketScenario, 'carbon'>, units: Units): Figure[] {
  const { price, cap, damage } = carbon;
  return [
    price !== undefined && entryFigure('carbonPrice', 'Carbon price', price, units.carbonPrice),
    cap !== undefined && entryFigure('carbonCap', 'Cap on expected emissions', cap, units.emissions),
    damage !== undefined && entryFigure('carbonDamage', 'Damage of a unit emitted', damage, units.carbonPrice),
  ].filter((figure) => figure !== false);
}

/** For a list of totals. */
export function emissionFigures(reading: Reading): Figure[] {
  const { emissions, carbonCap } = reading.totals;
  if (emissions === undefined) return [];
  const hint = carbonCap === undefined ? undefined : 'The least that meets the cap. Every firm takes it as given.';
  return [totalFigure(reading, 'emissions'), totalFigure(reading, 'carbonPrice', hint)];
}

const emittedByAll = (plant: PlantRow): number => producing(plant) * (plant.emissions ?? 0);

/** What is emitted and by whom, what the policy raises, and how its price stands to the damage. */
export function emissionFindings(reading: Reading): string[] {
  const { totals, plants, units, isUncertain } = reading;
  const { emissions, carbonPrice = 0, carbonRevenue = 0, carbonDamage = 0, carbonCap, errors } = totals;
  if (emissions === undefined) return [];
  const emitted = amount(emissions, units.emissions, errors.emissions, carbonCap === undefined ? [] : [carbonCap]);
  const emitters = plants.filter((plant) => emittedByAll(plant) > 0);
  const largest = greatest(emitters, emittedByAll);
  const share = largest && emissions > 0 ? emittedByAll(largest) / emissions : NaN;
  const source = !largest
    ? ''
    : emitters.length > 1 && share < 1
      ? `, ${formatNumber(share, 'percent', (largest.errors.emissions ?? 0) / emissions)} of them from ${plantName(largest)}`
      : `, from ${plantName(largest)}`;
  const price = amount(carbonPrice, units.carbonPrice, errors.carbonPrice);
  const raised = `${carbonRevenue < 0 ? 'pays out' : 'raises'} ${amount(Math.abs(carbonRevenue), units.money, errors.carbonRevenue)}, which is a transfer and no loss of welfare`;
  const cap = carbonCap === undefined ? undefined : amount(carbonCap, units.emissions, undefined, [emissions]);
  const policy =
    carbonPrice === 0
      ? cap && `The cap of ${cap} does not bind, so the carbon price is zero.`
      : cap
        ? `The cap of ${cap} takes a carbon price of ${price}. That ${raised}.`
        : `The carbon price of ${price} ${raised}.`;
  const damage = carbonDamage / emissions;
  const stands = readAlike(carbonPrice, damage) ? 'equals' : carbonPrice < damage ? 'is below' : 'is above';
  const harm =
    carbonDamage !== 0
      ? `Emissions do damage of ${amount(carbonDamage, units.money, errors.carbonDamage)}. ${carbonPrice === 0 ? 'No firm pays for' : `The carbon price ${stands}`} the ${amount(damage, units.carbonPrice)} that each unit does.`
      : carbonPrice !== 0 &&
        !reading.scenario.carbon?.damage &&
        'No damage is stated, so welfare counts what cutting emissions costs, and none of what it gains.';
  return [`${isUncertain ? 'Expected emissions' : 'Emissions'} are ${emitted}${source}.`, policy, harm].filter(
    (finding) => typeof finding === 'string',
  );
}

export function emissionBlocks(reading: Reading): Block[] {
  const { totals, plants, units } = reading;
  const { emissions, carbonPrice = 0 } = totals;
  if (emissions === undefined) return [];
  const column = columnsOf('plants', units);
  const columns: ColumnSpec<FirmLine>[] = [
    nameColumn('Firm'),
    column('emissions'),
    {
      ...column('carbonPaid', { isFileOnly: carbonPrice === 0 }),
      error: ({ errors }) => errors.emissions && Math.abs(carbonPrice) * errors.emissions,
    },
  ];
  const note = noteOf([
    carbonPrice !== 0 && 'Profits are net of these payments.',
    plants.some(({ count }) => count > 1) && 'A row with a count shows one of its firms.',
  ]);
  return [tableByOwner('emissions', 'Emissions', reading, columns, note), ...emissionCharts(reading)];
}

function emissionCharts({ plants, units }: Reading): Block[] {
  const colours = coloursByRow(plants);
  const bars = sort(
    plants.flatMap((plant, row): Bar[] =>
      plant.emissions ? [{ label: plant.name, value: emittedByAll(plant), colour: colours[row] }] : [],
    ),
    ({ value }) => -Math.abs(value),
  );
  if (bars.length < 2) return [];
  const rest = bars.length > MOST_BARS ? bars.splice(MOST_BARS - 1) : [];
  if (rest.length > 0)
    bars.push({ label: `${counted(rest.length)} others`, value: sum(rest.map(({ value }) => value)), colour: 'muted' });
  const title = `Emissions by ${hasPlants(plants) ? 'plant' : 'firm'}`;
  return [barChart('emissions-chart', title, withUnit('Emissions', units.emissions), bars)];
}
