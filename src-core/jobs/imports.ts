import { calibrate } from '../analysis/calibrate/calibrate';
import { fitDemand, withFittedDemand } from '../analysis/fit/fit';
import type { FittedForm } from '../analysis/estimates';
import { InputError, NoAnswer } from '../support/errors';
import { calibrationBlocks, fitBlocks } from '../report/studies/data';
import type { Block } from '../report/model';
import { gameOf, outlineOf } from '../scenario/kinds';
import { withValue } from '../scenario/paths';
import { Resolver } from '../scenario/resolver';
import type { Entry, Scenario } from '../scenario/schema';
import { guessColumns, headersFor, OBSERVED_FIELDS } from '../tables/fields';
import { fieldsOf, headersOf, LISTS, withList } from '../tables/lists';
import { observedIn } from '../tables/observed';
import type { RouteReading } from '../tables/route-figures';
import { settledReading } from '../tables/route-matrix';
import { isMatrix } from '../tables/routes';
import { seriesIn, type SeriesColumns } from '../tables/series';
import { columnUses, stateHeaders, type ColumnChoices, type ColumnUse } from '../tables/state-columns';
import { withStatesFrom } from '../tables/states';
import { AmbiguousNumber, DataTable, type TableOptions } from '../tables/table';
import { valuesIn } from '../tables/values';

/** What a table is being read for. */
export type ImportPurpose =
  | { type: 'firms' }
  | { type: 'markets' }
  | { type: 'routes'; reading: RouteReading }
  | { type: 'shock'; index: number }
  | { type: 'states'; choices: ColumnChoices; label: string }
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
  units: string[];
  rows: { line: number; cells: string[] }[];
  rowCount: number;
  sheets: DataTable['sheets'];
  isWide: boolean;
  /** The header that each field is read from. */
  columns: Record<string, string>;
  /** In a table of states, what each column is read as. */
  uses?: ColumnUse[];
  /** How a matrix of routes was read. */
  matrix?: Required<RouteReading>;
  /** What the reader assumed or left out. */
  notes: string[];
  /** Doubts about the fit or the calibration. */
  warnings: string[];
  blocks: Block[];
  scenario?: Scenario;
  question?: Pick<AmbiguousNumber, 'place' | 'written' | 'readings'>;
  error?: string;
}

const PREVIEW_ROWS = 5;

export async function previewImport({ source, options, purpose, scenario }: ImportRequest): Promise<ImportPreview> {
  const isNetwork = scenario !== undefined && outlineOf(scenario).network !== undefined;
  const list = LISTS.find((one) => one === purpose.type);
  const fields = list ? fieldsOf(list, isNetwork) : purpose.type === 'calibrate' ? OBSERVED_FIELDS : [];
  const expected = list
    ? headersOf(list, isNetwork)
    : purpose.type === 'states' && scenario
      ? stateHeaders(scenario)
      : headersFor(fields);
  const table = await DataTable.read(source, expected, {
    ...options,
    likelySheet: isNetwork ? purpose.type : undefined,
  });
  const outcome = attempt(() => imported(table, purpose, scenario));
  return {
    headers: table.headers,
    units: table.units,
    rows: table.rows
      .slice(0, PREVIEW_ROWS)
      .map((row) => ({ line: row.line, cells: table.headers.map((_, k) => table.shown(row, k)) })),
    rowCount: table.rows.length,
    sheets: table.sheets,
    isWide: table.isWide,
    columns: guessColumns(table, fields),
    ...(purpose.type === 'routes' && isMatrix(table) && { matrix: settledReading(table, purpose.reading) }),
    notes: table.notes,
    warnings: [],
    blocks: [],
    ...outcome,
  };
}

type Outcome = Partial<Pick<ImportPreview, 'scenario' | 'uses' | 'blocks' | 'warnings' | 'question' | 'error'>>;

/** A fault in the table leaves its preview and its options on screen. */
function attempt(work: () => Outcome): Outcome {
  try {
    return work();
  } catch (error) {
    if (error instanceof AmbiguousNumber)
      return { question: { place: error.place, written: error.written, readings: error.readings } };
    if (error instanceof InputError || error instanceof NoAnswer) return { error: error.message };
    throw error;
  }
}

function imported(table: DataTable, purpose: ImportPurpose, scenario: Scenario | undefined): Outcome {
  const [game, market] = scenario ? [gameOf(scenario), outlineOf(scenario).market] : [];
  switch (purpose.type) {
    case 'firms':
    case 'markets':
      return { scenario: game && withList(game, purpose.type, table) };
    case 'routes':
      return { scenario: game && withList(game, purpose.type, table, purpose.reading) };
    case 'shock':
      return { scenario: withValue(scenario, ['shocks', purpose.index, 'values'], valuesIn(table)) };
    case 'states': {
      if (!scenario) return {};
      // Choices made for another sheet, or before the pasted header was edited, no longer apply.
      const choices = purpose.choices.filter(([header]) => table.columnsHeaded(header).length === 1);
      const uses = columnUses(table, scenario, choices);
      return { uses, ...attempt(() => ({ scenario: withStatesFrom(scenario, table, uses, purpose.label) })) };
    }
    case 'calibrate':
      return calibrated(table, purpose);
    case 'fit': {
      if (purpose.columns.price === '' || purpose.columns.quantity === '') return {};
      const fit = fitDemand(seriesIn(table, purpose.columns), purpose.form);
      const taken = attempt(() => (market ? { scenario: withFittedDemand(market, fit) } : {}));
      return { ...taken, blocks: fitBlocks(fit), warnings: fit.warnings };
    }
  }
}

function calibrated(table: DataTable, purpose: Extract<ImportPurpose, { type: 'calibrate' }>): Outcome {
  const resolver = new Resolver({});
  const numberIn = (entry: Entry, name: string): number | undefined =>
    entry === '' ? undefined : resolver.number(entry, [name]);
  const firms = observedIn(table, numberIn(purpose.total, 'total output'));
  const [price, elasticity] = [numberIn(purpose.price, 'price'), numberIn(purpose.elasticity, 'elasticity')];
  resolver.finish();
  const hasMargins = firms.some(({ margin, marginal }) => (margin ?? marginal) !== undefined);
  if (price === undefined || (elasticity === undefined && !hasMargins)) return {};
  const calibration = calibrate({ price, elasticity, form: purpose.form, firms });
  return { scenario: calibration.scenario, blocks: calibrationBlocks(calibration), warnings: calibration.warnings };
}
