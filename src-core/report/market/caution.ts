import type { RiskMeasure } from '../../economics/risk-attitude';
import type { EffectErrors, OwnerOutcome, UncertaintyEffects } from '../../market/result';
import { listed } from '../../support/suggest';
import { amount, table, type ColumnSpec } from '../blocks';
import { markedIfOut, ownerErrors, ownersOut, withoutRounding, type Outcome } from '../firms';
import type { Block } from '../model';
import { formatTick, readAlike } from '../number-format';
import { coloursByOwner } from '../owners';
import type { Setting } from './setting';

/** Beyond these, one sentence points to the table. */
const MOST_FINDINGS = 3;

type IfNeutral = NonNullable<UncertaintyEffects['caution']>['firms'][number];
type IfNeutralKey = Exclude<keyof IfNeutral, 'name'>;

function errorsOf({ standardErrors }: Outcome, name: string): NonNullable<EffectErrors['caution']>[number] | undefined {
  return standardErrors?.caution?.find((errors) => errors.name === name);
}

export function describeAttitude(measure: RiskMeasure): string {
  return measure.measure === 'cvar'
    ? `weight ${formatTick(measure.weight)} on the worst ${formatTick(measure.tail, true)}`
    : `aversion ${formatTick(measure.aversion)} to variance`;
}

/** What each attitude to risk costs its firm, and which of them have nothing to bear on. */
export function cautionFindings(outcome: Outcome, setting: Setting): string[] {
  const { firms = [], allAtOnce = false } = outcome.caution ?? {};
  const unknown = outcome.risk
    ? [...setting.attitudes.keys()].filter((name) => !firms.some((firm) => firm.name === name))
    : [];
  return [
    ...(firms.length > MOST_FINDINGS
      ? [
          `${listed(firms.map(({ name }) => name))} are averse to risk. The table "What caution costs" has the expected profit that each gives up or gains by it.`,
        ]
      : firms.map((firm) => costOfCaution(firm, allAtOnce, outcome, setting))),
    ...(unknown.length > 0
      ? [`What caution costs ${listed(unknown)} is not known: no equilibrium was found without it.`]
      : []),
    ...unexposed(setting),
  ];
}

function costOfCaution(firm: IfNeutral, allAtOnce: boolean, outcome: Outcome, { units }: Setting): string {
  const { name, quantityIfNeutral } = firm;
  const errors = errorsOf(outcome, name);
  const givenUp = withoutRounding(firm.profitGivenUp, outcome);
  const own = outcome.owners.find((owner) => owner.name === name)?.quantity ?? 0;
  const error = Math.max(errors?.quantityIfNeutral ?? 0, ownerErrors(outcome, name).quantity ?? 0);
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

function unexposed({ unexposed: names, isUncertain }: Setting): string[] {
  if (names.length === 0) return [];
  const [subject, they] =
    names.length > 1
      ? [`The attitudes to risk of ${listed(names)} change`, 'they make']
      : [`The attitude to risk of ${names[0]} changes`, 'it makes'];
  return [
    `${subject} nothing: ${isUncertain ? `an attitude bears only on choices made before the shocks, and ${they} none` : 'nothing is uncertain'}.`,
  ];
}

export function cautionBlocks(outcome: Outcome, { units, attitudes }: Setting): Block[] {
  const owners = outcome.owners.filter(({ riskAdjustedProfit }) => riskAdjustedProfit !== undefined);
  if (owners.length === 0) return [];
  const [colourOf, out] = [coloursByOwner(outcome.firms), ownersOut(outcome)];
  const own = (key: 'profit' | 'riskAdjustedProfit', label: string): ColumnSpec<OwnerOutcome> => ({
    key,
    label,
    unit: units.money,
    value: (owner) => owner[key],
    error: ({ name }) => ownerErrors(outcome, name)[key],
  });
  const neutral = new Map(outcome.caution?.firms.map((firm) => [firm.name, firm]));
  const ifNeutral = (key: IfNeutralKey, label: string, unit: string | undefined): ColumnSpec<OwnerOutcome> => ({
    key,
    label,
    unit,
    value: ({ name }) => {
      const value = neutral.get(name)?.[key];
      return value !== undefined && key === 'profitGivenUp' ? withoutRounding(value, outcome) : value;
    },
    error: ({ name }) => errorsOf(outcome, name)?.[key],
    isOptional: true,
  });
  const stated = owners.flatMap(({ name }) => {
    const measure = attitudes.get(name);
    return measure ? [`${name}: ${describeAttitude(measure)}.`] : [];
  });
  const note = [
    'Risk-adjusted profit is what the firm maximises.',
    ...(stated.length <= MOST_FINDINGS ? stated : []),
    ...(neutral.size === 0
      ? []
      : [
          outcome.caution?.allAtOnce
            ? '"If neutral" is the equilibrium in which every firm is neutral to risk.'
            : '"If neutral" is the equilibrium in which that firm alone drops its attitude.',
        ]),
    ...([...neutral.values()].some(({ profitGivenUp }) => withoutRounding(profitGivenUp, outcome) < 0)
      ? ['A profit given up that is below zero is a gain.']
      : []),
  ].join(' ');
  return [
    table(
      'caution',
      'What caution costs',
      owners,
      [
        { key: 'firm', label: 'Firm', value: ({ name }) => name, text: ({ name }) => markedIfOut(name, out.has(name)) },
        own('riskAdjustedProfit', 'Risk-adjusted profit'),
        own('profit', 'Expected profit'),
        ifNeutral('profitIfNeutral', 'Profit if neutral', units.money),
        ifNeutral('profitGivenUp', 'Profit given up', units.money),
        ifNeutral('quantityIfNeutral', 'Output if neutral', units.quantity),
      ],
      { colours: owners.map(({ name }) => colourOf.get(name)), note },
    ),
  ];
}
