import { calibrate } from '../analysis/calibrate/calibrate';
import { fitDemand, withFittedDemand } from '../analysis/fit/fit';
import type { FittedForm } from '../analysis/estimates';
import { calibrateLogit, hasNests } from '../analysis/logit/calibrate';
import { lacksOutsideShare } from '../analysis/logit/implied';
import { errorInWords } from '../scenario/place-words';
import { cellOf, rowsOf } from '../scenario/rows';
import { InputError, NoAnswer } from '../support/errors';
import { marked } from '../support/notation';
import { indices } from '../support/numbers';
import { listed, quoted } from '../support/suggest';
import { calibrationBlocks, fitBlocks } from '../report/studies/data';
import { logitCalibrationBlocks } from '../report/studies/logit';
import type { Block } from '../report/model';
import { oligopolyOf, outlineOf } from '../scenario/kinds';
import { namesInFormulas } from '../scenario/coefficients';
import { namesIn } from '../scenario/names';
import { Resolver } from '../scenario/resolver';
import type { Entry, GameScenario, Scenario } from '../scenario/schema';
import { columnsOf, unusedTableName } from '../scenario/table-edits';
import type { RawRow } from '../tables/cells';
import type { FilteredColumn } from '../tables/filter';
import { guessColumns, headersFor, OBSERVED_FIELDS, PRODUCT_FIELDS } from '../tables/fields';
import { present } from '../tables/firm-rows';
import { gameHeaders, guessGameColumns, withGameTable } from '../tables/game-rows';
import { fieldsOf, headersOf, LISTS, withList } from '../tables/lists';
import { observedIn } from '../tables/observed';
import { hasOwnPrices, OWN_PRICES, productsIn } from '../tables/products';
import type { RouteReading } from '../tables/route-figures';
import { settledReading } from '../tables/route-matrix';
import { isMatrix } from '../tables/routes';
import { seriesIn, type SeriesColumns } from '../tables/series';
import { columnUses, sparingRows, stateHeaders, type ColumnChoices, type ColumnUse } from '../tables/state-columns';
import { withStatesFrom } from '../tables/states';
import { AmbiguousNumber, DataTable, type TableOptions } from '../tables/table';
import { columnFor } from '../tables/terms';
import { withValuesFrom } from '../tables/values';

/** What a table is being read for. */
export type ImportPurpose =
  | { type: 'firms' }
  | { type: 'markets' }
  | { type: 'routes'; reading: RouteReading }
  | { type: 'table'; name: string }
  | { type: 'new-table'; label: string }
  | { type: 'shock'; index: number }
  | { type: 'states'; choices: ColumnChoices; label: string }
  | CalibrationPurpose
  | { type: 'fit'; columns: SeriesColumns; form: FittedForm };

/** An empty entry is not given. Without a form, it is logit where the rows have their own prices, and else linear. */
interface CalibrationPurpose extends Record<'price' | 'elasticity' | 'total', Entry> {
  type: 'calibrate';
  form?: FittedForm | 'logit';
  outsideShare?: Entry;
  nesting?: Entry;
}

export interface ImportRequest {
  source: Uint8Array | string;
  options: TableOptions;
  /** Formulas in columns, each of which is shown as one more column. */
  formulas?: string[];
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
  fileHeaders: string[];
  filteredBy: FilteredColumn[];
  /** The header that tells stacked rows apart. */
  stackedBy?: string;
  hasLengths: boolean;
  /** The header that each field is read from. */
  columns: Record<string, string>;
  /** In a table of states, what each column is read as. */
  uses?: ColumnUse[];
  /** How a matrix of routes was read. */
  matrix?: Required<RouteReading>;
  /** In a calibration: the form that was used, and whether shares that add up to 100% leave open who buys nothing. */
  form?: CalibrationPurpose['form'];
  lacksOutsideShare?: boolean;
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

export async function previewImport({
  source,
  options,
  formulas = [],
  purpose,
  scenario,
}: ImportRequest): Promise<ImportPreview> {
  const isNetwork = scenario !== undefined && outlineOf(scenario).network !== undefined;
  const list = LISTS.find((one) => one === purpose.type);
  const calibration = purpose.type === 'calibrate' ? purpose : undefined;
  const target = gameTableFor(purpose, scenario);
  const expected = list
    ? headersOf(list, isNetwork)
    : target
      ? gameHeaders(target.game, target.name)
      : purpose.type === 'states' && scenario
        ? stateHeaders(scenario)
        : headersFor(calibration ? [...OBSERVED_FIELDS, ...PRODUCT_FIELDS] : []);
  const table = await DataTable.read(source, expected, {
    ...options,
    likelySheet: isNetwork ? purpose.type : target?.name,
  });
  const form = calibration && (calibration.form ?? (hasOwnPrices(table) ? 'logit' : 'linear'));
  const observedFields = form === 'logit' ? PRODUCT_FIELDS : form ? OBSERVED_FIELDS : [];
  const fields = list ? fieldsOf(list, isNetwork) : observedFields;
  const names = scenario ? namesForFormulas(purpose, scenario) : [];
  const faults = formulas.map((formula) =>
    attempt(() => {
      columnFor(table, formula, names);
      return {};
    }),
  );
  const columns = indices(table.width);
  const outcome =
    faults.find(({ error }) => error) ??
    attempt(() => imported(table, calibration ? { ...calibration, form } : purpose, scenario));
  // A cell that cannot be computed is reported if it is used.
  const cellIn = (row: RawRow, column: number): string => {
    let text = '';
    attempt(() => {
      const written = table.shown(row, column);
      const isNumber = typeof (table.formulaOf(column) ? table.cell(row, column) : row.cells.at(column)) === 'number';
      text = isNumber ? marked(written) : written;
      return {};
    });
    return text;
  };
  const notes = table.notes;
  return {
    headers: columns.map((k) => table.headerOf(k)),
    units: table.units,
    rows: table.rows
      .slice(0, PREVIEW_ROWS)
      .map((row) => ({ line: row.line, cells: columns.map((k) => cellIn(row, k)) })),
    rowCount: table.rows.length,
    sheets: table.sheets,
    isWide: table.isWide,
    fileHeaders: table.fileHeaders,
    filteredBy: table.filteredBy,
    stackedBy: table.stackedBy,
    hasLengths: table.hasLengths,
    columns: target
      ? Object.fromEntries(guessGameColumns(table, target.game, target.name))
      : guessColumns(table, fields),
    ...(purpose.type === 'routes' &&
      isMatrix(table, purpose.reading) && { matrix: settledReading(table, purpose.reading) }),
    form,
    notes,
    warnings: [],
    blocks: [],
    ...outcome,
  };
}

/** The table of a game that is to be filled, if any. */
function gameTableFor(
  purpose: ImportPurpose,
  game: Scenario | undefined,
): { game: GameScenario; name: string } | undefined {
  if (game?.kind !== 'game') return undefined;
  if (purpose.type === 'new-table') return { game, name: unusedTableName(game, purpose.label) };
  return purpose.type === 'table' ? { game, name: purpose.name } : undefined;
}

/** A shock's values cannot name shocks, and data that are fitted name nothing. */
function namesForFormulas({ type }: ImportPurpose, scenario: Scenario): string[] {
  if (type === 'fit' || type === 'calibrate') return [];
  return namesIn(type === 'shock' || type === 'states' ? { parameters: scenario.parameters } : scenario);
}

type Outcome = Partial<
  Pick<ImportPreview, 'scenario' | 'uses' | 'blocks' | 'warnings' | 'question' | 'error' | 'lacksOutsideShare'>
>;

/** A fault in the table leaves its preview and its options on screen. */
function attempt(work: () => Outcome): Outcome {
  try {
    return work();
  } catch (error) {
    if (error instanceof AmbiguousNumber)
      return { question: { place: error.place, written: error.written, readings: error.readings } };
    if (error instanceof InputError || error instanceof NoAnswer) return { error: errorInWords(error) };
    throw error;
  }
}

function imported(table: DataTable, purpose: ImportPurpose, scenario: Scenario | undefined): Outcome {
  const [oligopoly, market] = scenario ? [oligopolyOf(scenario), outlineOf(scenario).market] : [];
  switch (purpose.type) {
    case 'firms':
    case 'markets':
      return { scenario: oligopoly && withList(oligopoly, purpose.type, table) };
    case 'routes':
      return { scenario: oligopoly && withList(oligopoly, purpose.type, table, purpose.reading) };
    case 'table':
    case 'new-table': {
      const target = gameTableFor(purpose, scenario);
      return target ? filled(target.game, target.name, table) : {};
    }
    case 'shock':
      return { scenario: scenario && withValuesFrom(scenario, purpose.index, table) };
    case 'states': {
      if (!scenario) return {};
      // Choices made for another sheet, or before the pasted header was edited, no longer apply.
      const headers = indices(table.width).map((k) => table.headerOf(k));
      const choices = purpose.choices.filter(([header]) => headers.filter((own) => own === header).length === 1);
      const all = columnUses(table, scenario, choices);
      // Formulas are often written after the import, so a column that the user makes a shock counts as used.
      const chosen = all.flatMap((use, k) =>
        use.role === 'shock' && choices.some(([header]) => header === headers[k]) ? [use.name] : [],
      );
      let uses = all;
      const outcome = attempt(() => {
        uses = sparingRows(table, all, new Set([...namesInFormulas(scenario), ...chosen]));
        return { scenario: withStatesFrom(scenario, table, uses, purpose.label) };
      });
      return { uses, ...outcome };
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

function filled(before: GameScenario, name: string, table: DataTable): Outcome {
  const game = withGameTable(before, name, table);
  const kept = columnsOf(game, name);
  const isFilled = (column: string): boolean => rowsOf(before, name).some((row) => cellOf(row, column) !== '');
  const lost = columnsOf(before, name).filter((column) => !kept.includes(column) && isFilled(column));
  const warning = `The table will no longer have the ${lost.length === 1 ? 'column' : 'columns'} ${listed(lost.map(quoted))}.`;
  return { scenario: game, warnings: lost.length > 0 ? [warning] : [] };
}

function calibrated(table: DataTable, purpose: CalibrationPurpose): Outcome {
  const { form = 'linear' } = purpose;
  const numberIn = (entry: Entry | undefined, name: string): number | undefined => {
    const resolver = new Resolver({});
    const value = resolver.numberOr(undefined, entry === '' ? undefined : entry, ['observed', name]);
    resolver.finish();
    return value;
  };
  if (form === 'logit') {
    const read = productsIn(table);
    const isOpen = lacksOutsideShare(read);
    const outcome = attempt(() => {
      // The dialog shows only the fields that apply, so the others are not read.
      const given = present({
        elasticity: numberIn(purpose.elasticity, 'elasticity'),
        outsideShare: isOpen ? numberIn(purpose.outsideShare, 'share who buy nothing') : undefined,
        nesting: hasNests(read) ? numberIn(purpose.nesting, 'nesting') : undefined,
        total: read.total ?? numberIn(purpose.total, 'total sales'),
      });
      const calibration = calibrateLogit({ ...read, ...given });
      return {
        scenario: calibration.scenario,
        blocks: logitCalibrationBlocks(calibration),
        warnings: calibration.warnings,
      };
    });
    return { ...outcome, lacksOutsideShare: isOpen };
  }
  if (hasOwnPrices(table)) table.note(OWN_PRICES);
  const firms = observedIn(table, numberIn(purpose.total, 'total output'));
  const [price, elasticity] = [numberIn(purpose.price, 'price'), numberIn(purpose.elasticity, 'elasticity')];
  const hasMargins = firms.some(({ margin, marginal }) => (margin ?? marginal) !== undefined);
  if (price === undefined || (elasticity === undefined && !hasMargins)) return {};
  const calibration = calibrate({ price, elasticity, form, firms });
  return { scenario: calibration.scenario, blocks: calibrationBlocks(calibration), warnings: calibration.warnings };
}
