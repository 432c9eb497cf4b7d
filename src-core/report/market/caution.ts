import type { RiskMeasure } from '../../economics/risk-attitude';
import type { EffectErrors, UncertaintyEffects } from '../../market/result';
import type { Labelled } from '../../outcome/figures';
import { listed } from '../../support/suggest';
import { amount, noteOf, table, type ColumnSpec } from '../blocks';
import { columnsOf, nameColumn } from '../columns';
import { markedIfOut } from '../firms';
import type { Block } from '../model';
import { formatTick, readAlike } from '../number-format';
import type { OwnerLine } from '../reading';
import { withoutRounding, type MarketReading } from './reading';

/** Beyond these, one sentence points to the table. */
const MOST_FINDINGS = 3;

type IfNeutral = NonNullable<UncertaintyEffects['caution']>['firms'][number];
type IfNeutralKey = Exclude<keyof IfNeutral, 'name'>;

export const IF_NEUTRAL = {
  profitIfNeutral: { label: 'Profit if neutral', unit: 'money' },
  profitGivenUp: { label: 'Profit given up', unit: 'money' },
  quantityIfNeutral: { label: 'Output if neutral', unit: 'quantity' },
} satisfies Record<IfNeutralKey, Labelled>;

export function errorsIfNeutral(
  { standardErrors }: MarketReading,
  name: string,
): NonNullable<EffectErrors['caution']>[number] | undefined {
  return standardErrors?.caution?.find((errors) => errors.name === name);
}

function describeAttitude(measure: RiskMeasure): string {
  return measure.measure === 'cvar'
    ? `weight ${formatTick(measure.weight)} on the worst ${formatTick(measure.tail, true)}`
    : `aversion ${formatTick(measure.aversion)} to variance`;
}

/** What each attitude to risk costs its firm, and which of them have nothing to bear on. */
export function cautionFindings(reading: MarketReading): string[] {
  const { firms = [], allAtOnce = false } = reading.caution ?? {};
  const unknown = reading.risk
    ? [...reading.attitudes.keys()].filter((name) => !firms.some((firm) => firm.name === name))
    : [];
  return [
    ...(firms.length > MOST_FINDINGS
      ? [
          `${listed(firms.map(({ name }) => name))} are averse to risk. The table "What caution costs" has the expected profit that each gives up or gains by it.`,
        ]
      : firms.map((firm) => costOfCaution(firm, allAtOnce, reading))),
    ...(unknown.length > 0
      ? [`What caution costs ${listed(unknown)} is not known: no equilibrium was found without it.`]
      : []),
    ...unexposed(reading),
  ];
}

function costOfCaution(firm: IfNeutral, allAtOnce: boolean, reading: MarketReading): string {
  const { units } = reading;
  const { name, quantityIfNeutral } = firm;
  const errors = errorsIfNeutral(reading, name);
  const givenUp = withoutRounding(firm.profitGivenUp, reading);
  const owner = reading.owners.find((one) => one.name === name);
  const own = owner?.quantity ?? 0;
  const error = Math.max(errors?.quantityIfNeutral ?? 0, owner?.errors.quantity ?? 0);
  const both = [own, quantityIfNeutral];
  const [made, otherwise] = both.map((output) => amount(output, units.quantity, error, both));
  const premise = `If ${allAtOnce ? 'every firm' : 'it'} were neutral to risk`;
  const outputs = readAlike(own, quantityIfNeutral, error)
    ? `${premise}, its expected output would be the same.`
    : `${premise}, its expected output would be ${otherwise} and not ${made}.`;
  const size = amount(Math.abs(givenUp), units.money, errors?.profitGivenUp);
  if (givenUp === 0) return `Caution costs ${name} no expected profit. ${outputs}`;
  if (Math.abs(givenUp) <= 2 * (errors?.profitGivenUp ?? 0))
    return `What caution costs ${name} is within the sampling error. ${outputs}`;
  if (givenUp > 0) return `Caution costs ${name} ${size} of expected profit. ${outputs}`;
  const reason = allAtOnce ? '' : ': its rivals know of it, so it acts as a commitment';
  return `Caution gains ${name} ${size} of expected profit${reason}. ${outputs}`;
}

function unexposed({ unexposed: names, isUncertain }: MarketReading): string[] {
  if (names.length === 0) return [];
  const [subject, they] =
    names.length > 1
      ? [`The attitudes to risk of ${listed(names)} change`, 'they make']
      : [`The attitude to risk of ${names[0]} changes`, 'it makes'];
  return [
    `${subject} nothing: ${isUncertain ? `an attitude bears only on choices made before the shocks, and ${they} none` : 'nothing is uncertain'}.`,
  ];
}

export function cautionBlocks(reading: MarketReading): Block[] {
  const { units, attitudes } = reading;
  const owners = reading.owners.filter(({ riskAdjustedProfit }) => riskAdjustedProfit !== undefined);
  if (owners.length === 0) return [];
  const own = columnsOf('owners', units);
  const neutral = new Map(reading.caution?.firms.map((firm) => [firm.name, firm]));
  const ifNeutral = (key: IfNeutralKey): ColumnSpec<OwnerLine> => ({
    key,
    label: IF_NEUTRAL[key].label,
    unit: units[IF_NEUTRAL[key].unit],
    value: ({ name }) => {
      const value = neutral.get(name)?.[key];
      return value !== undefined && key === 'profitGivenUp' ? withoutRounding(value, reading) : value;
    },
    error: ({ name }) => errorsIfNeutral(reading, name)?.[key],
    isOptional: true,
  });
  const stated = owners.flatMap(({ name }) => {
    const measure = attitudes.get(name);
    return measure ? [`${name}: ${describeAttitude(measure)}.`] : [];
  });
  const note = noteOf([
    'Risk-adjusted profit is what the firm maximises.',
    ...(stated.length <= MOST_FINDINGS ? stated : []),
    neutral.size > 0 &&
      `"If neutral" is the equilibrium in which ${reading.caution?.allAtOnce ? 'every firm is neutral to risk' : 'that firm alone drops its attitude'}.`,
    [...neutral.values()].some(({ profitGivenUp }) => withoutRounding(profitGivenUp, reading) < 0) &&
      'A profit given up that is below zero is a gain.',
  ]);
  return [
    table<OwnerLine>(
      'caution',
      'What caution costs',
      owners,
      [
        { ...nameColumn('Firm'), text: (firm) => markedIfOut(firm) },
        own('riskAdjustedProfit'),
        own('profit', { label: 'Expected profit' }),
        ifNeutral('profitIfNeutral'),
        ifNeutral('profitGivenUp'),
        ifNeutral('quantityIfNeutral'),
      ],
      { colours: owners.map(({ colour }) => colour), note },
    ),
  ];
}
