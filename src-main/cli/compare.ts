import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { sidesOf, type NamedScenario } from '../../src-core/analysis/compare/sides';
import { compare } from '../../src-core/analysis/compare/compare';
import { TIMING_NAMES, type TimingName } from '../../src-core/market/model';
import { assumptionsSection } from '../../src-core/report/kinds';
import { comparisonBlocks } from '../../src-core/report/studies/compare/comparison';
import { describeRuns } from '../../src-core/report/sections/method';
import { titleOf } from '../../src-core/report/report';
import { resolve } from '../../src-core/scenario/resolve';
import type { ComparisonSpec, Entry } from '../../src-core/scenario/schema';
import { isAnswer } from '../../src-core/solve';
import { listed, quoted } from '../../src-core/support/suggest';
import { blaming, entryAt, namedAmount, repeated } from './input';
import { loadScenario, withScenarioFlags, type Loaded } from './load';
import { deliver, requireSeparateFiles, studyReport, withOutputFlags, type OutputFlags } from './output';
import { routeChangesIn, withRouteFlags, type ChangeIn, type RouteFlags } from './route-flags';
import { tableFilesOf, type ScenarioFlags } from './table-flags';
import { EXIT, showProgress, Stop } from './terminal';

interface ChangeFlags {
  merge?: string[];
  savings?: Entry;
  mergedLeads?: boolean;
  entrant?: string;
  entrantAt?: string;
  entrantFixed?: Entry;
  entrantMayStayOut?: boolean;
  exit?: string;
  tax?: Entry;
  adValorem?: Entry;
  taxIn?: string;
  /** False for --no-leader. */
  leader?: string | false;
  otherTiming?: boolean;
  timing?: TimingName;
  capacityCost?: string[];
}

function changesIn({
  merge,
  savings,
  mergedLeads,
  entrant,
  entrantAt,
  entrantFixed,
  entrantMayStayOut,
  exit,
  tax,
  adValorem,
  taxIn,
  leader,
  otherTiming,
  timing,
  capacityCost,
}: ChangeFlags): ComparisonSpec[] {
  if (savings !== undefined && !merge) throw new Stop(EXIT.badInput, '--savings goes with --merge.');
  if (mergedLeads && !merge) throw new Stop(EXIT.badInput, '--merged-leads goes with --merge.');
  if ((entrantFixed ?? entrantMayStayOut) !== undefined && entrant === undefined)
    throw new Stop(EXIT.badInput, '--entrant-fixed and --entrant-may-stay-out go with --entrant.');
  if (entrantAt !== undefined && entrant === undefined)
    throw new Stop(EXIT.badInput, '--entrant-at goes with --entrant.');
  if (taxIn !== undefined && (tax ?? adValorem) === undefined)
    throw new Stop(EXIT.badInput, '--tax-in goes with --tax or --ad-valorem.');
  const [name, marginal] = entrant === undefined ? [] : namedAmount('--entrant', entrant, 'NAME=MARGINAL_COST');
  const capacityCosts =
    capacityCost && Object.fromEntries(capacityCost.map((pair) => namedAmount('--capacity-cost', pair, 'PLANT=COST')));
  const builds = timing === 'capacity-first' ? 'timing' : leader ? 'leader' : mergedLeads && 'merger';
  if (capacityCosts && !builds)
    throw new Stop(EXIT.badInput, '--capacity-cost goes with --timing capacity-first, --leader or --merged-leads.');
  const retimed: ComparisonSpec | undefined = (timing ?? otherTiming) ? { change: 'timing', timing } : undefined;
  const changes: (ComparisonSpec | false | undefined)[] = [
    merge && { change: 'merger', firms: merge, savings, leads: mergedLeads },
    name !== undefined &&
      marginal !== undefined && {
        change: 'entrant',
        name,
        marginal,
        fixed: entrantFixed,
        mayStayOut: entrantMayStayOut,
        location: entrantAt,
      },
    exit !== undefined && { change: 'exit', firm: exit },
    (tax ?? adValorem) !== undefined && { change: 'tax', perUnit: tax, adValorem, market: taxIn },
    // The lead changes hands while no leader has to build.
    timing !== 'capacity-first' && timing !== undefined && retimed,
    leader !== undefined && { change: 'leader', firm: leader || undefined },
    (timing === 'capacity-first' || timing === undefined) && retimed,
  ];
  return changes
    .filter((change) => !!change)
    .map((change) => (change.change === builds ? { ...change, capacityCosts } : change));
}

/** Several changes are made one after another to the same scenario. */
async function changedSides(
  { scenario, use }: Loaded,
  changes: ChangeIn[],
): Promise<{ title: string; sides: NamedScenario[] }> {
  const titles: string[] = [];
  let after = scenario;
  for (const change of changes) {
    const spec = change(after);
    const { title, sides } = await use(() => sidesOf(after, spec));
    titles.push(title);
    after = sides[1].scenario;
  }
  return {
    title: titles.join('; '),
    sides: [
      { label: 'Before', scenario },
      { label: 'After', scenario: after },
    ],
  };
}

/** By their titles, and by as much of their paths as it takes to tell them apart. */
function namedSides(loaded: Loaded[]): NamedScenario[] {
  const namings: ((one: Loaded) => string)[] = [
    ({ file, scenario }) => (scenario.title?.trim() ? scenario.title : basename(file)),
    ({ file }) => basename(file),
  ];
  const nameOf = namings.find((naming) => new Set(loaded.map(naming)).size === loaded.length);
  return loaded.map((one) => ({ label: nameOf?.(one) ?? one.file, scenario: one.scenario }));
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('set scenarios against the first, or one scenario against a change to it')
    .argument('<scenario...>')
    .option('--merge <firm>', 'merge these firms (give it twice or more)', repeated)
    .option('--savings <fraction>', "the merged firms' saving on variable cost", entryAt('--savings', 'savings'))
    .option('--merged-leads', 'make the merged firm a leader, beside any others')
    .option('--entrant <name=cost>', 'add a follower with this marginal cost')
    .option('--entrant-at <place>', "the entrant's place in a network")
    .option('--entrant-fixed <amount>', "the entrant's fixed cost", entryAt('--entrant-fixed', 'fixed'))
    .option('--entrant-may-stay-out', 'let the entrant stay out unless it makes a profit')
    .option('--exit <firm>', 'remove a firm')
    .option('--tax <amount>', 'set the tax per unit', entryAt('--tax', 'perUnit'))
    .option('--ad-valorem <fraction>', 'set the tax on the price', entryAt('--ad-valorem', 'adValorem'))
    .option('--tax-in <market>', 'set the tax in this market of a network only')
    .option('--leader <firm>', 'make this firm the only leader')
    .option('--no-leader', 'let nobody move first')
    .option('--other-timing', 'swap the timings commit and followers-observe')
    .addOption(new Option('--timing <name>', 'set the order of play').choices(TIMING_NAMES).conflicts('otherTiming'))
    .option(
      '--capacity-cost <plant=cost>',
      'the plant of a leader that starts to build, and its cost per unit',
      repeated,
    );

  withOutputFlags(withScenarioFlags(withRouteFlags(command))).action(
    async (files: string[], flags: ChangeFlags & RouteFlags & ScenarioFlags & OutputFlags) => {
      const changes = [...routeChangesIn(flags), ...changesIn(flags).map((spec) => () => spec)];
      if (files.length > 1 === changes.length > 0)
        throw new Stop(
          EXIT.badInput,
          'Give two or more scenarios, or one scenario and a change such as --merge A --merge B.',
        );
      const loaded: Loaded[] = [];
      for (const file of files) loaded.push(await loadScenario(file, flags));
      for (const { scenario, use } of loaded) await use(() => resolve(scenario));
      await requireSeparateFiles([...files, ...tableFilesOf(flags)], [flags.csv, flags.pdf]);

      const { title, sides } =
        changes.length > 0 ? await changedSides(loaded[0], changes) : { title: undefined, sides: namedSides(loaded) };
      const comparison = await blaming(changes.length > 0 ? `${files[0]}, after the change` : files.join(', '), () =>
        compare(
          sides.map(({ scenario }) => scenario),
          showProgress,
        ),
      );
      const { blocks, finding } = comparisonBlocks(sides, comparison, 'comparison', title);
      const [{ scenario }] = sides;
      const sections = [
        { ...assumptionsSection(scenario), title: 'Assumptions before the change' },
        { id: 'compare' as const, title: 'Comparison', blocks },
      ];
      const [first, ...others] = sides.map(({ label }) => (title ? label : quoted(label)));
      const question = title ? `${title}: what changes?` : `What changes from ${first} to ${listed(others)}?`;
      await deliver(flags, {
        json: comparison,
        reading: [...new Set(loaded.flatMap(({ reading }) => reading))],
        report: () => studyReport(titleOf(scenario), question, finding, sections, [], describeRuns(comparison.results)),
        isShown: ({ id }) => id.startsWith('comparison'),
      });
      const failures = comparison.results.flatMap((result, k) =>
        isAnswer(result) ? [] : [`${title ? sides[k].label : basename(files[k])}: ${result.status}: ${result.message}`],
      );
      if (failures.length > 0) throw new Stop(EXIT.noAnswer, failures.join('\n'));
    },
  );
}
