import { Option, type Command } from 'commander';
import type { FittedForm } from '../../src-core/analysis/estimates';

import { calibrationBlocks, fitBlocks, fitHeadline } from '../../src-core/report/studies/data';
import type { DataTable } from '../../src-core/tables/table';
import { blaming, marketFor, numberFlag, repeated } from './input';
import { loadScenario } from './load';
import { deliver, requireSeparateFiles, saveScenario, studyReport, withOutputFlags, type OutputFlags } from './output';
import { splitSheet, TableReader, withTableFlags, type TableFlags } from './table-flags';
import { complain, EXIT, Stop } from './terminal';

type Flags = TableFlags & OutputFlags & { form: FittedForm; price: string };

interface FitFlags extends Flags {
  quantity: string;
  control?: string[];
  category?: string[];
  instrument?: string[];
  into?: string;
  out?: string;
}

function formOption(): Option {
  return new Option('--form <form>', 'the form of demand').choices(['linear', 'isoelastic']).default('linear');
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

export function addDataCommands(program: Command): void {
  const calibrating = program
    .command('calibrate')
    .description('recover demand and costs from an observed market')
    .argument(
      '<table>',
      'a row for each firm: name, quantity or share, and optionally role, conduct, owner, count, slope, margin',
    )
    .requiredOption('--price <number>', 'the observed price')
    .option(
      '--elasticity <number>',
      'the elasticity of market demand at that price (default: from the margins or marginal costs in the table)',
    )
    .addOption(formOption())
    .option('--quantity <number>', 'total output, if the table has shares (default: 100)')
    .requiredOption('--out <scenario>', 'where to save the calibrated scenario');
  withOutputFlags(withTableFlags(calibrating)).action(
    async (file: string, flags: Flags & { elasticity?: string; quantity?: string; out: string }) => {
      const [{ calibrate }, { observedIn }, { headersFor, OBSERVED_FIELDS }] = await Promise.all([
        import('../../src-core/analysis/calibrate/calibrate'),
        import('../../src-core/tables/observed'),
        import('../../src-core/tables/fields'),
      ]);
      const price = await numberFlag('--price', flags.price);
      const elasticity =
        flags.elasticity === undefined ? undefined : await numberFlag('--elasticity', flags.elasticity);
      const total = flags.quantity === undefined ? undefined : await numberFlag('--quantity', flags.quantity);
      const [firms, reading] = await fromTable(file, headersFor(OBSERVED_FIELDS), flags, (table) =>
        observedIn(table, total),
      );
      await requireSeparateFiles([splitSheet(file).file], [flags.out, flags.csv, flags.pdf]);
      const calibration = await blaming(file, () => calibrate({ price, elasticity, form: flags.form, firms }));
      await saveScenario(flags.out, calibration.scenario);
      warn(flags, calibration.warnings);
      const sections = [{ id: 'equilibrium' as const, title: 'Calibration', blocks: calibrationBlocks(calibration) }];
      await deliver(flags, {
        json: calibration,
        reading,
        report: () =>
          studyReport(
            'Calibrated market',
            'Which demand and costs explain the observed price and outputs?',
            'This demand and these costs make the observed market the equilibrium.',
            sections,
            calibration.warnings,
          ),
      });
    },
  );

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
