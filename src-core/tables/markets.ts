import { placeNamesIn } from '../scenario/network-map';
import type { DemandSpec, DestinationSpec, Entry, NetworkScenario } from '../scenario/schema';
import { brief } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';
import { labelKey, tableError } from './cells';
import { mapColumns, MARKET_FIELDS, type Field } from './fields';
import { FirmRow, notePanel, present } from './firm-rows';
import { PlaceSpellings } from './place-spellings';
import type { DataTable } from './table';
import { formNamed } from './words';

const FORMS = ['linear', 'isoelastic', 'exponential', 'formula'] as const;
const POINT: Field[] = ['price', 'demand', 'elasticity'];
/** The columns that state each form. Of those that fit a row with no form, the first is meant. */
const WAYS: { form: DemandSpec['form']; fields: Field[] }[] = [
  { form: 'linear', fields: ['intercept', 'demandSlope'] },
  { form: 'isoelastic', fields: ['scale', 'elasticity'] },
  { form: 'exponential', fields: ['intercept', 'rate'] },
  { form: 'formula', fields: ['formula'] },
  ...FORMS.slice(0, 3).map((form) => ({ form, fields: POINT })),
];
const DEMAND_FIELDS = [...new Set(WAYS.flatMap(({ fields }) => fields))];
const KEYS: Partial<Record<Field, string>> = { demandSlope: 'slope', demand: 'quantity' };
const keyOf = (field: Field): string => KEYS[field] ?? field;

/** The network's markets as a table gives them, spelt as its firms and routes spell them. */
export function marketsIn(table: DataTable, network: NetworkScenario, names: readonly string[]): DestinationSpec[] {
  const spellings = new PlaceSpellings(placeNamesIn({ ...network, markets: [] }));
  const columns = mapColumns(table, MARKET_FIELDS, ['market'], names);
  notePanel(table, [columns.market], 'a market can have only one row');
  if (!WAYS.some(({ fields }) => fields.every((field) => field in columns)))
    throw tableError(`Demand needs the columns ${waysInWords(undefined)}. ${table.describeColumns()}`);
  const lines = new Map<string, number>();

  const markets = table.rows.flatMap((raw): DestinationSpec[] => {
    const row = new FirmRow(table, columns, raw);
    const name = row.text('market') || row.fail('market', 'The market has no name.');
    if (spellings.isTotal(name)) return [];
    const earlier = lines.get(labelKey(name));
    if (earlier !== undefined) row.fail('market', `Line ${earlier} has ${quoted(name)} too. Give each market one row.`);
    lines.set(labelKey(name), raw.line);
    const [demand, tax] = [demandIn(table, row, names), taxIn(row, names)];
    return [{ name: spellings.of(name), demand, ...(tax && { tax }) }];
  });
  spellings.noteIn(table);

  return markets;
}

function waysInWords(form: DemandSpec['form'] | undefined): string {
  const ways = WAYS.filter((way) => way.form === (form ?? way.form)).map(({ fields }) => listed(fields.map(keyOf)));
  return [...new Set(ways)].join('; or ');
}

function demandIn(table: DataTable, row: FirmRow, names: readonly string[]): DemandSpec {
  const written = row.label('form');
  const form =
    written === undefined
      ? undefined
      : (formNamed(written) ??
        row.fail('form', `${quoted(written)} should be ${FORMS.join(', ')}.${didYouMean(written, FORMS)}`));
  const filled = DEMAND_FIELDS.filter((field) => !row.isGap(field));
  const way =
    WAYS.find((one) => one.form === (form ?? one.form) && one.fields.every((field) => filled.includes(field))) ??
    row.fail(
      'market',
      `The ${form ? `${form} ` : ''}demand of ${quoted(row.text('market'))} needs ${waysInWords(form)}. It has ${listed(filled.map(keyOf)) || 'none of them'}.`,
    );
  const spare = filled.filter((field) => !way.fields.includes(field));
  if (spare.length > 0)
    table.note(`Demand was read from ${listed(way.fields.map(keyOf))}, and not from ${listed(spare.map(keyOf))}.`);
  if (way.form === 'formula') return { form: way.form, price: row.text('formula') };
  if (way.fields === POINT && !form)
    table.note('Demand through a price and a quantity is linear, unless a column "form" says otherwise.');

  const coefficient = (field: Field): Entry | undefined => {
    const entry = row.entry(field, names);
    if (typeof entry !== 'number' || entry >= 0) return entry;
    if (field === 'elasticity') {
      table.note('Elasticities were taken without their minus signs.');
      return -entry;
    }
    return row.fail(
      field,
      field === 'demandSlope'
        ? 'The price is intercept − slope·Q, so give the slope without its minus sign.'
        : `The ${keyOf(field)} cannot be negative.`,
    );
  };
  return {
    form: way.form,
    ...Object.fromEntries(way.fields.map((field) => [keyOf(field), coefficient(field)])),
  } as DemandSpec;
}

function taxIn(row: FirmRow, names: readonly string[]): DestinationSpec['tax'] {
  if (!row.isGap('perUnit') && (row.isPercentage('perUnit') || row.isHeadedAsPercentage('perUnit')))
    row.fail(
      'perUnit',
      'A tax per unit is an amount of money. For a share of the price, head the column "ad valorem".',
    );
  const [perUnit, adValorem] = [row.entry('perUnit', names), row.fraction('adValorem', names)];
  if (typeof adValorem === 'number' && adValorem >= 1)
    row.fail(
      'adValorem',
      `A tax on the price is a fraction below 1. For ${brief(adValorem)} per cent, write ${brief(adValorem)}%.`,
    );
  return (perUnit ?? adValorem) === undefined ? undefined : present({ perUnit, adValorem });
}
