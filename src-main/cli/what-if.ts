import type { Command } from 'commander';
import { studyConvergence } from '../../src-core/analysis/convergence/convergence';
import { findMeasure } from '../../src-core/analysis/measures/measures';
import { searchForBest } from '../../src-core/analysis/optimize/optimize';
import { sweep } from '../../src-core/analysis/sweep/sweep';
import { tornado } from '../../src-core/analysis/tornado/tornado';
import { assumptionsSection } from '../../src-core/report/kinds';
import { describeRuns } from '../../src-core/report/sections/method';
import type { Block, Report } from '../../src-core/report/model';
import { titleOf } from '../../src-core/report/report';
import { convergenceBlocks } from '../../src-core/report/sections/solver';
import { optimumBlocks, optimumHeadline, optimumQuestion } from '../../src-core/report/studies/optimum';
import { sweepBlocks, sweepHeadline, sweepQuestion } from '../../src-core/report/studies/sweep';
import { tornadoBlocks, tornadoHeadline } from '../../src-core/report/studies/tornado';
import type { Entry, Scenario, SweepSpec } from '../../src-core/scenario/schema';
import { isAnswer } from '../../src-core/solve';
import { entryAt, repeated } from './input';
import { loadScenario, withScenarioFlags, type Loaded } from './load';
import { optimizationOf, rangeFlag, withOptimizeFlags, type OptimizeFlags } from './optimize';
import { deliver, requireSeparateFiles, studyReport, withOutputFlags, type Delivery, type OutputFlags } from './output';
import { tableFilesOf, type ScenarioFlags } from './table-flags';
import { EXIT, showProgress, Stop } from './terminal';

type Flags = ScenarioFlags & OutputFlags & OptimizeFlags & { outcome?: string; change?: Entry };

const OUTCOME_HELP =
  'price (default), quantity, objective, entered, hhi, welfare, consumerSurplus, firms.NAME.profit, firms.NAME.capacity, owners.NAME.profit, owners.NAME.forward, markets.NAME.price, routes.FROM>TO.rent, ...; in a game, figures.NAME, variables.NAME, players.NAME.objective, shadowPrices.NAME';

function rangeOf(text: string): SweepSpec['vary'][number] {
  const { points = '', ...range } = rangeFlag(text, 'NAME=FROM:TO:POINTS');
  return { ...range, points };
}

function reportOn(scenario: Scenario, question: string, headline: string, blocks: Block[], method: string): Report {
  return studyReport(
    titleOf(scenario),
    question,
    headline,
    [assumptionsSection(scenario), { id: 'what-if', title: 'What if', blocks }],
    [],
    method,
  );
}

export function addWhatIfCommands(program: Command): void {
  const add = (command: Command, run: (scenario: Scenario, flags: Flags) => Delivery & { failure?: string }): void => {
    withOutputFlags(withScenarioFlags(command.argument('<scenario>'))).action(async (file: string, flags: Flags) => {
      const { scenario, reading, use }: Loaded = await loadScenario(file, flags);
      await requireSeparateFiles([file, ...tableFilesOf(flags)], [flags.csv, flags.pdf]);
      const delivery = await use(() => run(scenario, flags));
      await deliver(flags, { isShown: ({ id }) => id.startsWith(command.name()), ...delivery, reading });
      if (delivery.failure !== undefined) throw new Stop(EXIT.noAnswer, `${file}: ${delivery.failure}`);
    });
  };

  add(
    program
      .command('sweep')
      .description('solve over a range of one or two inputs')
      .requiredOption(
        '--vary <name=from:to:points>',
        'a parameter, or a place such as demand.intercept, routes.FROM>TO.tariff or tables.TABLE.ROW.COLUMN (once or twice)',
        repeated,
      )
      .option('--outcome <name>', `what the chart shows: ${OUTCOME_HELP}`),
    (scenario, flags) => {
      const outcome = findMeasure(scenario, flags.outcome, ['outcome']).id;
      const swept = sweep(scenario, { vary: (flags.vary ?? []).map(rangeOf) }, ({ points }, total) => {
        showProgress({ stage: 'Sweeping', fraction: points.length / total });
      });
      const results = swept.points.map(({ result }) => result);
      const [first] = results;
      return {
        json: { points: swept.points },
        report: () =>
          reportOn(
            scenario,
            sweepQuestion(scenario, swept, outcome),
            sweepHeadline(scenario, swept, outcome),
            sweepBlocks(scenario, swept, outcome, 'sweep'),
            describeRuns(results),
          ),
        failure:
          results.some(isAnswer) || isAnswer(first)
            ? undefined
            : `No point has an answer. The first is ${first.status}: ${first.message}`,
      };
    },
  );

  add(withOptimizeFlags(program.command('optimize'), OUTCOME_HELP.replace(' (default)', '')), (scenario, flags) => {
    const search = searchForBest(scenario, optimizationOf(flags), showProgress);
    const { found, scan } = search;
    const headline = optimumHeadline(scenario, search);
    // The question and its answer head the report, so the first block need not repeat them.
    const blocks = (): Block[] =>
      optimumBlocks(scenario, search, 'optimize').map((block, k) => ({
        ...block,
        ...(k === 0 && block.kind === 'notes' && { title: 'About this answer', items: block.items.slice(1) }),
        ...(block.id !== 'optimize-points' && { summaryRank: k }),
      }));
    return {
      json: found,
      report: () =>
        reportOn(scenario, optimumQuestion(search), headline, blocks(), describeRuns(scan.map(({ result }) => result))),
      isShown: ({ id }) => id.startsWith('optimize') && id !== 'optimize-points',
      failure: 'result' in found ? undefined : `${found.status}: ${found.message}`,
    };
  });

  add(
    program
      .command('tornado')
      .description('rank every input by its effect on an outcome')
      .option('--outcome <name>', OUTCOME_HELP)
      .option('--change <fraction>', 'how far each input moves (default: 0.1)', entryAt('--change', 'change')),
    (scenario, { outcome, change }) => {
      const ranking = tornado(scenario, { outcome, change }, showProgress);
      return {
        json: ranking,
        report: () =>
          reportOn(
            scenario,
            `Which inputs matter most for "${findMeasure(scenario, outcome, ['outcome']).label}"?`,
            tornadoHeadline(ranking),
            tornadoBlocks(scenario, ranking),
            `All variations share the seed ${scenario.solver?.seed ?? 1}.`,
          ),
      };
    },
  );

  add(
    program
      .command('convergence')
      .description('measure sampling error against sample size, for Monte Carlo and quasi-Monte Carlo'),
    (scenario) => {
      const study = studyConvergence(scenario, showProgress);
      return {
        json: study,
        report: () =>
          reportOn(
            scenario,
            'How large a sample does this model need?',
            'How the error of the exact method falls as the sample grows.',
            convergenceBlocks(study),
            `Seed ${scenario.solver?.seed ?? 1}.`,
          ),
      };
    },
  );
}
