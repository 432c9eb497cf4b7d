import { calibrate, type FittedForm } from '../analysis/calibrate';
import { fitDemand, withFittedDemand } from '../analysis/fit';
import { InputError, NoAnswer } from '../support/errors';
import { calibrationBlocks, fitBlocks } from '../report/sections/data';
import type { Block } from '../report/model';
import { namesIn } from '../scenario/names';
import { withValue } from '../scenario/paths';
import { Resolver } from '../scenario/resolver';
import type { Entry, Scenario } from '../scenario/schema';
import { FIRM_FIELDS, guessColumns, headersFor, OBSERVED_FIELDS, type Field } from '../tables/fields';
import { firmsIn, observedIn } from '../tables/firms';
import { seriesIn, valuesIn, type SeriesColumns } from '../tables/series';
import { AmbiguousNumber, DataTable, type TableOptions } from '../tables/table';

/** What a table is being read for. */
export type ImportPurpose =
  | { type: 'firms' }
  | { type: 'shock'; index: number }
  | { type: 'calibrate'; price: Entry; elasticity: Entry; total: Entry; form: FittedForm }
  | { type: 'fit'; columns: SeriesColumns; form: FittedForm };

export interface ImportRequest {
  source: Uint8Array | string;
  options: TableOptions;
  purpose: ImportPurpose;
  scenario: Scenario | undefined;
}

/** The table as read, and what would come of it: a scenario, a question or an error. */
export interface ImportPreview {
  headers: string[];
  rows: { line: number; cells: string[] }[];
  rowCount: number;
  sheets: string[];
  /** The header that each field is read from. */
  columns: Record<string, string>;
  notes: string[];
  blocks: Block[];
  scenario?: Scenario;
  question?: Pick<AmbiguousNumber, 'place' | 'written' | 'readings'>;
  error?: string;
}

const PREVIEW_ROWS = 5;
const FIELDS: Record<ImportPurpose['type'], readonly Field[]> = {
  firms: FIRM_FIELDS,
  calibrate: OBSERVED_FIELDS,
  shock: [],
  fit: [],
};

export async function previewImport({ source, options, purpose, scenario }: ImportRequest): Promise<ImportPreview> {
  const fields = FIELDS[purpose.type];
  const table = await DataTable.read(source, headersFor(fields), options);
  const preview: ImportPreview = {
    headers: table.headers,
    rows: table.rows
      .slice(0, PREVIEW_ROWS)
      .map((row) => ({ line: row.line, cells: table.headers.map((_, k) => String(table.cell(row, k))) })),
    rowCount: table.rows.length,
    sheets: table.sheets,
    columns: guessColumns(table, fields),
    notes: table.notes,
    blocks: [],
  };
  try {
    preview.scenario = imported(table, purpose, scenario, preview);
  } catch (error) {
    if (error instanceof AmbiguousNumber)
      preview.question = { place: error.place, written: error.written, readings: error.readings };
    else if (error instanceof InputError || error instanceof NoAnswer) preview.error = error.message;
    else throw error;
  }
  return preview;
}

function imported(
  table: DataTable,
  purpose: ImportPurpose,
  scenario: Scenario | undefined,
  preview: ImportPreview,
): Scenario | undefined {
  switch (purpose.type) {
    case 'firms':
      return scenario?.kind === 'market' ? { ...scenario, firms: firmsIn(table, namesIn(scenario)) } : undefined;
    case 'shock':
      return withValue(scenario, ['shocks', purpose.index, 'values'], valuesIn(table));
    case 'calibrate': {
      const resolver = new Resolver({});
      const total = purpose.total === '' ? undefined : resolver.number(purpose.total, ['total output']);
      const firms = observedIn(table, total);
      if (purpose.price === '' || purpose.elasticity === '') return undefined;
      const [price, elasticity] = [
        resolver.number(purpose.price, ['price']),
        resolver.number(purpose.elasticity, ['elasticity']),
      ];
      resolver.finish();
      const calibration = calibrate({ price, elasticity, form: purpose.form, firms });
      preview.blocks = calibrationBlocks(calibration);
      preview.notes.push(...calibration.warnings);
      return calibration.scenario;
    }
    case 'fit': {
      if (purpose.columns.price === '' || purpose.columns.quantity === '') return undefined;
      const fit = fitDemand(seriesIn(table, purpose.columns), purpose.form);
      preview.blocks = fitBlocks(fit);
      preview.notes.push(...fit.warnings);
      return scenario?.kind === 'market' ? withFittedDemand(scenario, fit) : undefined;
    }
  }
}
