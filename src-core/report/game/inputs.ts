import { isFilled, rowKey } from '../../analysis/inputs/cell-inputs';
import { linesOf } from '../../game/language/parse';
import type { GameScenario, RowSpec } from '../../scenario/schema';
import { figure, figureList, table, type ColumnSpec } from '../blocks';
import type { Block, Table } from '../model';
import { asPart, inChunks } from './tables';

export function gameInputs({ tables = {}, model, units = {} }: GameScenario): Block[] {
  const stated = Object.entries(units).flatMap(([key, unit]) => (unit ? [figure(key, `Unit of ${key}`, unit)] : []));
  return [
    ...Object.entries(tables).flatMap(([name, rows]) => dataTables(name, rows)),
    figureList('units', 'Units', stated),
    rulesTable(linesOf(model)),
  ];
}

/** Text is shown as it was typed, since it may be a label. */
function dataTables(name: string, rows: RowSpec[]): Table[] {
  const names = new Set(rows.flatMap((row) => Object.keys(row)));
  const first: ColumnSpec<RowSpec> = { key: 'row', label: names.delete('name') ? 'name' : 'row', value: rowKey };
  const columns = [...names].map((key): ColumnSpec<RowSpec> => ({
    key,
    label: key,
    value: (row) => (isFilled(row, key) ? row[key] : undefined),
  }));
  return (columns.length > 0 ? inChunks(columns) : [[]])
    .map((some) => table(`table-${name}`, `Table ${name}`, rows, [first, ...some]))
    .map(asPart);
}

/** With the numbers that errors give its lines. */
function rulesTable(lines: string[]): Table {
  const rows = lines.map((text, k) => ({ text: text.trimEnd(), line: k + 1 })).filter(({ text }) => text !== '');
  const rules = table('rules', 'Rules', rows, [
    { key: 'line', label: 'Line', value: ({ line }) => `${line}` },
    { key: 'text', label: 'Text', value: ({ text }) => text },
  ]);
  return { ...rules, isVerbatim: true };
}
