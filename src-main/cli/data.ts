import { Option, type Command } from 'commander';
import type { FittedForm } from '../../src-core/analysis/calibrate';
import { calibrationBlocks, fitBlocks, fitHeadline } from '../../src-core/report/sections/data';
import { blaming, fromTable, loadScenario, numberFlag, repeated, withTableFlags, type TableFlags } from './input';
import { deliver, requireSeparateFiles, saveScenario, studyReport, withOutputFlags, type OutputFlags } from './output';
import { complain, EXIT, Stop } from './terminal';

type Flags = TableFlags & OutputFlags & { form: FittedForm; price: string };

function formOption(): Option {
  return new Option('--form <form>', 'the form of demand').choices(['linear', 'isoelastic']).default('linear');
}

/** With --json the warnings are in the result, where a person at the terminal would miss them. */
function warn(flags: OutputFlags, warnings: string[]): void {
  if (flags.json) for (const warning of warnings) complain(`Note: ${warning}`);
}

export function addDataCommands(program: Command): void {
  const calibrating = program
    .command('calibrate')
    .description('recover demand and costs from an observed market')
    .argument('<table>', 'a row for each firm: name, quantity or share, and optionally role, owner, count, slope')
    .requiredOption('--price <number>', 'the observed price')
    .requiredOption('--elasticity <number>', 'the elasticity of market demand at that price')
    .addOption(formOption())
    .option('--quantity <number>', 'total output, if the table has shares (default: 100)')
    .requiredOption('--out <scenario>', 'where to save the calibrated scenario');
  withOutputFlags(withTableFlags(calibrating)).action(
    async (file: string, flags: Flags & { elasticity: string; quantity?: string; out: string }) => {
      const [{ calibrate }, { observedIn }, { headersFor, OBSERVED_FIELDS }] = await Promise.all([
        import('../../src-core/analysis/calibrate'),
        import('../../src-core/tables/firms'),
        import('../../src-core/tables/fields'),
      ]);
      const [price, elasticity] = [
        await numberFlag('--price', flags.price),
        await numberFlag('--elasticity', flags.elasticity),
      ];
      const total = flags.quantity === undefined ? undefined : await numberFlag('--quantity', flags.quantity);
      const firms = await fromTable(file, headersFor(OBSERVED_FIELDS), flags, (table) => observedIn(table, total));
      await requireSeparateFiles([file], [flags.out, flags.csv, flags.pdf]);
      const calibration = await blaming(file, () => calibrate({ price, elasticity, form: flags.form, firms }));
      await saveScenario(flags.out, calibration.scenario);
      warn(flags, calibration.warnings);
      const sections = [{ id: 'equilibrium' as const, title: 'Calibration', blocks: calibrationBlocks(calibration) }];
      await deliver(flags, {
        json: calibration,
        report: () =>
          studyReport(
            'Calibrated market',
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
    .requiredOption('--price <column>', 'the column of prices')
    .requiredOption('--quantity <column>', 'the column of quantities')
    .addOption(formOption())
    .option('--control <column>', 'a column that shifts demand; text becomes dummies (repeatable)', repeated)
    .option('--instrument <column>', 'a column that shifts only supply (repeatable)', repeated)
    .option('--into <scenario>', 'a market to take the fitted demand and its residuals')
    .option('--out <scenario>', 'where to save that market');
  withOutputFlags(withTableFlags(fitting)).action(
    async (
      file: string,
      flags: Flags & { quantity: string; control?: string[]; instrument?: string[]; into?: string; out?: string },
    ) => {
      const { price, quantity, control: controls = [], instrument: instruments = [], into, out } = flags;
      if ((into === undefined) !== (out === undefined))
        throw new Stop(EXIT.badInput, '--into and --out go together: the market to change, and where to save it.');
      const [{ fitDemand, withFittedDemand }, { seriesIn }] = await Promise.all([
        import('../../src-core/analysis/fit'),
        import('../../src-core/tables/series'),
      ]);
      const fit = await fromTable(file, [price, quantity, ...controls, ...instruments], flags, (table) =>
        fitDemand(seriesIn(table, { price, quantity, controls, instruments }), flags.form),
      );
      await requireSeparateFiles([file], [out, flags.csv, flags.pdf]);
      warn(flags, fit.warnings);
      await deliver(flags, {
        json: fit,
        report: () =>
          studyReport(
            'Fitted demand',
            fitHeadline(fit),
            [{ id: 'equilibrium', title: 'Estimates', blocks: fitBlocks(fit) }],
            fit.warnings,
          ),
      });
      if (into === undefined || out === undefined) return;
      const { scenario } = await loadScenario(into, {});
      if (scenario.kind !== 'market')
        throw new Stop(EXIT.badInput, `--into: ${into} is a program, which has no demand.`);
      await saveScenario(out, await blaming(file, () => withFittedDemand(scenario, fit)));
    },
  );
}
