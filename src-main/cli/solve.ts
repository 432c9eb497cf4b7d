import type { Command } from 'commander';
import { findMeasure } from '../../src-core/analysis/measures/measures';
import { exportStates } from '../../src-core/report/export';
import { reportOf } from '../../src-core/report/report';
import { withSavedStudies } from '../../src-core/report/studies/studies';
import { toGame } from '../../src-core/scenario/as-game/to-game';
import { formatScenario } from '../../src-core/scenario/file';
import { toProgram } from '../../src-core/scenario/resolve';
import type { Scenario } from '../../src-core/scenario/schema';
import { isAnswer, solve } from '../../src-core/solve';
import { InputError } from '../../src-core/support/errors';
import { counted } from '../../src-core/support/numerals';
import { writeAtomically } from '../files';
import { blaming } from './input';
import { loadScenario, withScenarioFlags } from './load';
import { deliver, requireSeparateFiles, saveScenario, withOutputFlags, withWarnings, type OutputFlags } from './output';
import { tableFilesOf, type ScenarioFlags } from './table-flags';
import { complain, EXIT, print, printJson, showProgress, Stop } from './terminal';

const PRINTED_BLOCKS = [
  'findings',
  'uncertainty',
  'markets',
  'firms',
  'routes',
  'shipments',
  'welfare',
  'bound',
  'built',
  'forward',
  'availability',
  'entry-plans',
  'candidates',
  'other-equilibria',
  'splits',
  'sampling-error',
  'owner-error',
  'market',
  'market-error',
  'benchmarks',
  'benchmark-notes',
  'caution',
  'states',
  'profit-risk',
  'outcome-risk',
  'no-spread',
  'variables',
  'path',
  'figures',
  'players',
];

type SolveFlags = ScenarioFlags & OutputFlags & { full?: boolean; statesCsv?: string; outcome?: string };

function withRiskOf(scenario: Scenario, outcome: string): Scenario {
  if (scenario.kind !== 'game' || !scenario.shocks?.length)
    throw InputError.at([], 'This is only for a game with shocks, whose risk it picks.');
  return { ...scenario, risk: { outcome: findMeasure(scenario, outcome, []).id } };
}

export function addSolveCommands(program: Command): void {
  const command = program
    .command('solve')
    .description('solve a market, a network, a game or a program')
    .argument('<scenario>', 'a .firstmover or .json file');
  withOutputFlags(
    withScenarioFlags(command.option('--full', "with --json: add risk, and a market's benchmarks and chart data")),
  )
    .option('--states-csv <file>', 'write the equilibrium in every state as CSV, a row for each')
    .option(
      '--outcome <name>',
      "draw the risk of this variable or figure of a game, and put it first among the states' columns",
    )
    .action(async (file: string, flags: SolveFlags) => {
      const { scenario: loaded, reading, use } = await loadScenario(file, flags);
      const { outcome } = flags;
      const scenario =
        outcome === undefined ? loaded : await blaming(`--outcome ${outcome}`, () => withRiskOf(loaded, outcome));
      await requireSeparateFiles([file, ...tableFilesOf(flags)], [flags.csv, flags.pdf, flags.statesCsv]);
      const result = await use(() =>
        solve(scenario, {
          details:
            flags.full === true || !flags.json || (flags.csv ?? flags.pdf ?? flags.statesCsv ?? outcome) !== undefined,
          everyState: flags.statesCsv !== undefined,
          onProgress: showProgress,
          isChecked: true,
        }),
      );
      if (!isAnswer(result)) {
        if (flags.json) printJson(withWarnings(result, reading));
        throw new Stop(EXIT.noAnswer, `${file}: ${result.status}: ${result.message}`);
      }
      const { statesCsv } = flags;
      if (statesCsv !== undefined) {
        const bytes = await use(() => exportStates(scenario, result, flags.semicolon ? 'semicolon' : 'comma'));
        await blaming(statesCsv, () => writeAtomically(statesCsv, bytes));
        const leftOut = result.game?.states?.leftOut;
        if (leftOut)
          complain(
            `${statesCsv}: Note: ${counted(leftOut)} columns did not fit. Name one with --outcome to have it and its fellows first.`,
          );
      }
      await deliver(flags, {
        json: result,
        reading,
        report: () => reportOf(scenario, result),
        exported: (report) => withSavedStudies(report, scenario, showProgress),
        isShown: ({ id }) => PRINTED_BLOCKS.includes(id) || (result.game !== undefined && id.startsWith('by-')),
      });
    });

  addConverter(program, 'game', 'write a market or a network as a game, to add what its keys lack', toGame);
  addConverter(
    program,
    'program',
    'write a market, a network or a game as problem (1.1) of Lin, Xu and Fukushima (2008)',
    toProgram,
  );
}

function addConverter(program: Command, name: string, summary: string, convert: (from: Scenario) => Scenario): void {
  const converter = program.command(name).description(summary).argument('<scenario>');
  withScenarioFlags(converter.option('--out <scenario>', 'save it there, instead of printing it')).action(
    async (file: string, flags: ScenarioFlags & { out?: string }) => {
      const { scenario, use } = await loadScenario(file, flags);
      await requireSeparateFiles([file, ...tableFilesOf(flags)], [flags.out]);
      const converted = await use(() => convert(scenario));
      if (flags.out === undefined) print(formatScenario(converted));
      else await saveScenario(flags.out, converted);
    },
  );
}
