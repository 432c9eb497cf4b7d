import { endsKey, routeName } from '../scenario/network-map';
import { ownerName } from '../scenario/resolve-owners';
import type { DestinationSpec, Entry, FirmSpec, RouteSpec } from '../scenario/schema';
import { listed, quoted } from '../support/suggest';
import { labelKey } from './cells';
import { guessColumns, MARKET_FIELDS, ROUTE_FIELDS, type Field } from './fields';
import { present } from './firm-rows';
import { RISK_FIELDS } from './risk-columns';
import type { DataTable } from './table';

/** What a row may have had, in words, with the fields that would give it again. */
type Lapse<Row> = readonly [words: string, fields: readonly Field[], had: (row: Row) => boolean];

const OF_FIRMS: Lapse<FirmSpec>[] = [
  ['role of leader', ['role'], ({ role }) => role === 'leader'],
  ['owner', ['owner'], (firm) => ownerName(firm) !== firm.name],
  ['conduct', ['conduct', 'role'], ({ conduct = 1 }) => conduct !== 1],
  ['choice to stay out', ['mayStayOut'], ({ mayStayOut = false }) => mayStayOut],
  ['count', ['count'], ({ count = 1 }) => count !== 1],
  ['fixed cost', ['fixed'], ({ cost }) => 'fixed' in cost && !!cost.fixed],
  ['cost slope', ['slope'], ({ cost }) => 'slope' in cost && !!cost.slope],
];

function lacking(table: DataTable, all: readonly Field[]): (fields: readonly Field[]) => boolean {
  const headers = guessColumns(table, all);
  return (fields) => fields.every((field) => headers[field] === '');
}

/** Notes what the rows that come again had before, and lose for want of a column. */
function noteLapses<Row>(
  table: DataTable,
  all: readonly Field[],
  rows: Row[],
  nameOf: (row: Row) => string,
  lapses: Lapse<Row>[],
): void {
  const lacks = lacking(table, all);
  for (const [words, fields, had] of lapses) {
    const losers = lacks(fields) ? rows.filter(had).map(nameOf) : [];
    if (losers.length > 0)
      table.note(`The table has no column for it, so the ${words} is gone from ${listed(losers)}.`);
  }
}

function comingAgain<Row>(before: Row[], after: Row[], keyOf: (row: Row) => string): Row[] {
  const keys = new Set(after.map(keyOf));
  return before.filter((row) => keys.has(keyOf(row)));
}

const nameKey = ({ name }: { name: string }): string => labelKey(name);
const quotedName = ({ name }: { name: string }): string => quoted(name);

/** Few lists of plants have attitudes to risk, capacity costs, emissions or contracts, so firms that come again keep theirs. */
export function keepingFirms<Firm extends FirmSpec>(
  table: DataTable,
  all: readonly Field[],
  before: Firm[],
  after: Firm[],
): Firm[] {
  const lacks = lacking(table, all);
  const ownerKey = (firm: Firm): string => labelKey(ownerName(firm));
  const plants = new Map(before.map((firm) => [nameKey(firm), firm]));
  const oldRisks = new Map(before.flatMap((firm) => (firm.risk ? [[ownerKey(firm), firm.risk] as const] : [])));
  const oldOwners = new Set(before.map(ownerKey));
  // An attitude is the owner's. An owner that is new takes that of the first of its plants to have had one.
  const risks = new Map(oldRisks);
  for (const firm of after) {
    const old = plants.get(nameKey(firm));
    const risk = old && oldRisks.get(ownerKey(old));
    if (risk && !oldOwners.has(ownerKey(firm)) && !risks.has(ownerKey(firm))) risks.set(ownerKey(firm), risk);
  }
  const former = (firm: Firm, key: 'capacityCost' | 'emissions' | 'contracted'): Entry | undefined =>
    lacks([key]) ? plants.get(nameKey(firm))?.[key] : undefined;
  const kept = after.map((firm) =>
    present({
      risk: lacks(RISK_FIELDS) ? risks.get(ownerKey(firm)) : undefined,
      capacityCost: former(firm, 'capacityCost'),
      emissions: former(firm, 'emissions'),
      contracted: former(firm, 'contracted'),
    }),
  );
  for (const [key, words] of [
    ['risk', 'attitude to risk'],
    ['capacityCost', 'capacity cost'],
    ['emissions', 'emissions'],
    ['contracted', 'contracts'],
  ] as const) {
    const keepers = after.filter((_, k) => key in kept[k]).map(quotedName);
    if (keepers.length > 0) table.note(`Kept, as the table has no column for it: the ${words} of ${listed(keepers)}.`);
  }
  noteLapses(table, all, comingAgain(before, after, nameKey), quotedName, OF_FIRMS);
  return after.map((firm, k) => ({ ...firm, ...kept[k] }));
}

export function noteLostTaxes(table: DataTable, before: DestinationSpec[], after: DestinationSpec[]): void {
  noteLapses(table, MARKET_FIELDS, comingAgain(before, after, nameKey), quotedName, [
    ['tax per unit', ['perUnit'], ({ tax }) => !!tax?.perUnit],
    ['tax on the price', ['adValorem'], ({ tax }) => !!tax?.adValorem],
  ]);
}

export function noteLostTariffs(table: DataTable, before: RouteSpec[], after: RouteSpec[]): void {
  noteLapses(table, ROUTE_FIELDS, comingAgain(before, after, endsKey), routeName, [
    ['tariff', ['tariff'], ({ tariff }) => !!tariff],
    ['place that levies the tariff', ['leviedBy'], ({ leviedBy }) => !!leviedBy],
  ]);
}
