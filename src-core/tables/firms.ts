import { located, placeNamesIn } from '../scenario/network-map';
import type { FirmSpec, LocatedFirmSpec, NetworkScenario } from '../scenario/schema';
import { quoted } from '../support/suggest';
import { behavioursIn } from './behaviour';
import { FIRM_FIELDS, LOCATED_FIRM_FIELDS, mapColumns, type Field } from './fields';
import { firmRows, present, type FirmRow } from './firm-rows';
import { PlaceSpellings } from './place-spellings';
import type { DataTable } from './table';

/** `names` are the scenario's parameters and shocks, which a cell may use in a formula. */
export function firmsIn(table: DataTable, names: readonly string[] = []): FirmSpec[] {
  return firmsOfRows(firmRows(table, mapColumns(table, FIRM_FIELDS, ['name', 'marginal'], names)), names);
}

/** The firms of a network. With one market a table needs no locations. */
export function locatedFirmsIn(
  table: DataTable,
  network: NetworkScenario,
  names: readonly string[],
): LocatedFirmSpec[] {
  const only = network.markets.length === 1 ? network.markets[0].name : undefined;
  const required: Field[] = only === undefined ? ['name', 'marginal', 'location'] : ['name', 'marginal'];
  const columns = mapColumns(table, LOCATED_FIRM_FIELDS, required, names);
  const rows = firmRows(table, columns);
  const firms = firmsOfRows(rows, names);
  if (only !== undefined && columns.location === undefined) {
    table.note(`There is no column of locations, so every firm is in ${quoted(only)}.`);
    return firms.map((firm) => located(firm, only));
  }
  const spellings = new PlaceSpellings(placeNamesIn({ ...network, firms: [] }));
  const placed = firms.map((firm, k) =>
    located(firm, spellings.of(rows[k].text('location') || rows[k].fail('location', 'The firm has no location.'))),
  );
  spellings.noteIn(table);
  return placed;
}

function firmsOfRows(rows: FirmRow[], names: readonly string[]): FirmSpec[] {
  const behaviours = behavioursIn(rows, (row, field) => row.entry(field, names));
  return rows.map((row, k) => {
    const identity = row.identity();
    const marginal = row.entry('marginal', names) ?? row.fail('marginal', 'The marginal cost is missing.');
    const [slope, fixed, capacity, capacityCost, count, emissions, contracted] = (
      ['slope', 'fixed', 'capacity', 'capacityCost', 'count', 'emissions', 'contracted'] as const
    ).map((field) => row.entry(field, names));
    if (row.isPercentage('contracted') || (contracted && row.isHeadedAsPercentage('contracted')))
      row.fail('contracted', 'What is contracted is a quantity, and cannot be a share of output.');
    const cost =
      slope === undefined || slope === 0
        ? { form: 'linear' as const, marginal }
        : { form: 'quadratic' as const, marginal, slope };
    return {
      ...identity,
      cost: { ...cost, ...present({ fixed }) },
      ...present({ capacity, capacityCost, count, emissions, contracted }),
      ...behaviours[k],
    };
  });
}
