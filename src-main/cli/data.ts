import { Option, type Command } from 'commander';
import type { FittedForm } from '../../src-core/analysis/estimates';
import type { Block } from '../../src-core/report/model';
import { calibrationBlocks, fitBlocks, fitHeadline } from '../../src-core/report/studies/data';
import { logitCalibrationBlocks } from '../../src-core/report/studies/logit';
import type { Scenario } from '../../src-core/scenario/schema';
import type { DataTable } from '../../src-core/tables/table';
import { blaming, marketFor, numberFlag, repeated } from './input';
import { loadScenario } from './load';
import { deliver, requireSeparateFiles, saveScenario, studyReport, withOutputFlags, type OutputFlags } from './output';
import { splitSheet, TableReader, withTableFlags, type TableFlags } from './table-flags';
import { complain, EXIT, Stop } from './terminal';

type Flags = TableFlags & OutputFlags & { form: FittedForm; price: string };

interface CalibrateFlags extends TableFlags, OutputFlags {
  form: FittedForm | 'logit';
  price?: string;
  elasticity?: string;
  outsideShare?: string;
  nesting?: string;
  quantity?: string;
  out: string;
}

/** A table that has been read, and what will be made of it. */
interface ToCalibrate {
  calibrate: () => [calibration: { scenario: Scenario; warnings: string[] }, blocks: Block[]];
  reading: string[];
  words: [title: string, question: string, headline: string];
}

interface FitFlags extends Flags {
  quantity: string;
  control?: string[];
  category?: string[];
  instrument?: string[];
  into?: string;
  out?: string;
}

function formOption(...others: string[]): Option {
  return new Option('--form <form>', 'the form of demand')
    .choices(['linear', 'isoelastic', ...others])
    .default('linear');
}

/** With --json the warnings are in the result, where a person at the terminal would miss them. */
function warn(flags: OutputFlags, warnings: string[]): void {
  if (flags.json) for (const warning of warnings) complain(`Note: ${warning}`);
}

/** Reads the command's one table. */
async function fromTable<T>(
  source: string,
  expected: string[],
  flags: TableFlags,
  use: (table: DataTable) => T,
): Promise<[T, reading: string[]]> {
  const reader = new TableReader(flags);
  const value = await reader.read(source, expected, {}, (table) => {
    reader.requireFiltersApplied();
    return use(table);
  });
  return [value, reader.notes.map(({ note }) => note)];
}

function numberIfGiven(flag: string, text: string | undefined): Promise<number> | undefined {
  return text === undefined ? undefined : numberFlag(flag, text);
}

async function readFirms(file: string, flags: CalibrateFlags, form: FittedForm): Promise<ToCalibrate> {
  const [{ calibrate }, { observedIn }, { headersFor, OBSERVED_FIELDS }, { hasOwnPrices, OWN_PRICES }] =
    await Promise.all([
      import('../../src-core/analysis/calibrate/calibrate'),
      import('../../src-core/tables/observed'),
      import('../../src-core/tables/fields'),
      import('../../src-core/tables/products'),
    ]);
  if ((flags.outsideShare ?? flags.nesting) !== undefined)
    throw new Stop(EXIT.badInput, '--outside-share and --nesting go with --form logit.');
  const price = await numberIfGiven('--price', flags.price);
  const elasticity = await numberIfGiven('--elasticity', flags.elasticity);
  const total = await numberIfGiven('--quantity', flags.quantity);
  const [observation, reading] = await fromTable(file, headersFor(OBSERVED_FIELDS), flags, (table) => {
    if (hasOwnPrices(table)) table.note(OWN_PRICES);
    if (price !== undefined) return { price, elasticity, form, firms: observedIn(table, total) };
    throw new Stop(
      EXIT.badInput,
      'Give the observed price with --price, or use --form logit for products with their own prices.',
    );
  });
  return {
    calibrate: () => {
      const calibration = calibrate(observation);
      return [calibration, calibrationBlocks(calibration)];
    },
    reading,
    words: [
      'Calibrated market',
      'Which demand and costs explain the observed price and outputs?',
      'This demand and these costs make the observed market the equilibrium.',
    ],
  };
}

async function readProducts(file: string, flags: CalibrateFlags): Promise<ToCalibrate> {
  const [{ calibrateLogit }, { productsIn }, { headersFor, PRODUCT_FIELDS }] = await Promise.all([
    import('../../src-core/analysis/logit/calibrate'),
    import('../../src-core/tables/products'),
    import('../../src-core/tables/fields'),
  ]);
  if (flags.price !== undefined)
    throw new Stop(EXIT.badInput, '--price does not go with --form logit, which reads each price from the table.');
  const given = {
    elasticity: await numberIfGiven('--elasticity', flags.elasticity),
    outsideShare: await numberIfGiven('--outside-share', flags.outsideShare),
    nesting: await numberIfGiven('--nesting', flags.nesting),
    total: await numberIfGiven('--quantity', flags.quantity),
  };
  const [read, reading] = await fromTable(file, headersFor(PRODUCT_FIELDS), flags, productsIn);
  if (read.total !== undefined && given.total !== undefined)
    throw new Stop(EXIT.badInput, `--quantity is for a table of shares, and ${file} has quantities.`);
  return {
    calibrate: () => {
      const calibration = calibrateLogit({ ...given, ...read });
      return [calibration, logitCalibrationBlocks(calibration)];
    },
    reading,
    words: [
      'Calibrated brands',
      'Which demand and costs explain the observed prices and shares?',
      'This demand and these costs make the observed prices and shares the equilibrium.',
    ],
  };
}

export function addDataCommands(program: Command): void {
  const calibrating = program
    .command('calibrate')
    .description('recover demand and costs from an observed market')
    .argument(
      '<table>',
      'a row for each firm: name, quantity or share, and optionally role, conduct, owner, count, slope, margin. For logit, a row for each product: name, owner, price, share, and optionally margin, nest',
    )
    .option('--price <number>', 'the observed price (required, except for logit)')
    .option(
      '--elasticity <number>',
      'the elasticity of market demand at that price (default: from the margins or marginal costs in the table)',
    )
    .addOption(formOption('logit'))
    .option(
      '--outside-share <share>',
      'for logit, where the shares add up to 100%: the share of possible buyers who buy nothing',
    )
    .option('--nesting <number>', 'for logit with a column of nests: from 0 (plain logit) towards 1')
    .option('--quantity <number>', 'total output, if the table has shares (default: 100)')
    .requiredOption('--out <scenario>', 'where to save the calibrated scenario');
  withOutputFlags(withTableFlags(calibrating)).action(async (file: string, flags: CalibrateFlags) => {
    const { form } = flags;
    const { calibrate, reading, words } = await (form === 'logit'
      ? readProducts(file, flags)
      : readFirms(file, flags, form));
    await requireSeparateFiles([splitSheet(file).file], [flags.out, flags.csv, flags.pdf]);
    const [calibration, blocks] = await blaming(file, calibrate);
    await saveScenario(flags.out, calibration.scenario);
    warn(flags, calibration.warnings);
    const sections = [{ id: 'equilibrium' as const, title: 'Calibration', blocks }];
    await deliver(flags, {
      json: calibration,
      reading,
      report: () => studyReport(...words, sections, calibration.warnings),
    });
  });

  const fitting = program
    .command('fit')
    .description('estimate demand from prices and quantities')
    .argument('<table>')
    .requiredOption('--price <column>', 'the column of prices, or a formula in columns such as price/cpi')
    .requiredOption('--quantity <column>', 'the column of quantities, or a formula')
    .addOption(formOption())
    .option('--control <column>', 'a column or formula that shifts demand; text becomes dummies (repeatable)', repeated)
    .option('--category <column>', 'a column with a dummy for each value, numbers too (repeatable)', repeated)
    .option('--instrument <column>', 'a column or formula that shifts only supply (repeatable)', repeated)
    .option('--into <scenario>', 'a market to take the fitted demand and its residuals')
    .option('--out <scenario>', 'where to save that market');
  withOutputFlags(withTableFlags(fitting)).action(async (file: string, flags: FitFlags) => {
    const { price, quantity, into, out } = flags;
    const { control: controls = [], category: categories = [], instrument: instruments = [] } = flags;
    if ((into === undefined) !== (out === undefined))
      throw new Stop(EXIT.badInput, '--into and --out go together: the market to change, and where to save it.');
    const market =
      into === undefined ? undefined : marketFor('--into', into, (await loadScenario(into, {})).scenario, 'demand');
    const [{ fitDemand, withFittedDemand }, { seriesIn }, { headersIn }] = await Promise.all([
      import('../../src-core/analysis/fit/fit'),
      import('../../src-core/tables/series'),
      import('../../src-core/tables/columns'),
    ]);
    const expected = [price, quantity, ...controls, ...categories, ...instruments].flatMap(headersIn);
    const [fit, reading] = await fromTable(file, expected, flags, (table) =>
      fitDemand(seriesIn(table, { price, quantity, controls, categories, instruments }), flags.form),
    );
    await requireSeparateFiles([splitSheet(file).file], [out, flags.csv, flags.pdf]);
    warn(flags, fit.warnings);
    await deliver(flags, {
      json: fit,
      reading,
      report: () =>
        studyReport(
          'Fitted demand',
          'How strongly does demand respond to the price?',
          fitHeadline(fit),
          [{ id: 'equilibrium', title: 'Estimates', blocks: fitBlocks(fit) }],
          fit.warnings,
        ),
    });
    if (!market || out === undefined) return;
    await saveScenario(out, await blaming(file, () => withFittedDemand(market, fit)));
  });
}
