import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { sidesOf, type NamedScenario } from '../../src-core/analysis/compare/sides';
import { compareSides } from '../../src-core/analysis/compare/compare';
import { freshRange, savingInput } from '../../src-core/analysis/compare/fresh-comparisons';
import { compareAlong, sidesIn, type Question } from '../../src-core/analysis/compare/range';
import { released, type Compared } from '../../src-core/analysis/compare/study';
import { findInput } from '../../src-core/analysis/inputs/inputs';
import { TIMING_NAMES, type TimingName } from '../../src-core/market/model';
import { assumptionsSection } from '../../src-core/report/kinds';
import type { Report } from '../../src-core/report/model';
import { comparedPart, methodOf, questionAbout } from '../../src-core/report/studies/compare/study';
import { dataSections } from '../../src-core/report/studies/data';
import { titleOf } from '../../src-core/report/report';
import { resolve } from '../../src-core/scenario/resolve';
import type { ComparisonSpec, Entry, RangeSpec, Scenario } from '../../src-core/scenario/schema';
import { isAnswer } from '../../src-core/solve';
import { listed, quoted } from '../../src-core/support/suggest';
import { blaming, entryAt, namedAmount, repeated, splitPair } from './input';
import { loadScenario, withScenarioFlags, type Loaded } from './load';
import { rangeFlag } from './optimize';
import { deliver, requireSeparateFiles, studyReport, withOutputFlags, type OutputFlags } from './output';
import { routeChangesIn, withRouteFlags, type ChangeIn, type RouteFlags } from './route-flags';
import { tableFilesOf, type ScenarioFlags } from './table-flags';
import { EXIT, showProgress, Stop } from './terminal';

interface ChangeFlags {
  merge?: string[];
  savings?: Entry;
  mergedLeads?: boolean;
  divest?: string[];
  breakUp?: string[];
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

interface RangeFlags {
  over?: string[];
  outcome?: string;
}

function changesIn({
  merge,
  savings,
  mergedLeads,
  divest: sales,
  breakUp = [],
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
  const divest = sales?.map((pair) => {
    const [plant, buyer] = splitPair('--divest', pair, 'PLANT=BUYER', 'last');
    return { plant, buyer };
  });
  const retimed: ComparisonSpec | undefined = (timing ?? otherTiming) ? { change: 'timing', timing } : undefined;
  const changes: (ComparisonSpec | false | undefined)[] = [
    merge && { change: 'merger', firms: merge, savings, leads: mergedLeads, remedies: divest && [{ divest }] },
    !merge && divest && { change: 'divestiture', divest },
    ...breakUp.map((owner) => ({ change: 'break-up' as const, owner })),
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

/** A flag names a route as the scenario has it after the changes before. */
function specsIn(scenario: Scenario, changes: ChangeIn[]): ComparisonSpec[] {
  let after = scenario;
  return changes.map((change) => {
    const spec = change(after);
    if (spec.change === 'route' || spec.change === 'new-route') after = sidesOf(after, spec).sides[1].scenario;
    return spec;
  });
}

/** A name alone stands for the range that the window would offer. */
function rangeIn({ over = [], outcome }: RangeFlags, { given, changes }: Question): RangeSpec | undefined {
  if (over.length > 1) throw new Stop(EXIT.badInput, '--over takes one input.');
  if (over.length === 0 && outcome !== undefined) throw new Stop(EXIT.badInput, '--outcome goes with --over.');
  const [text, { scenario }] = [over.at(0), given[0]];
  if (text === undefined) return undefined;
  if (text.includes('=')) {
    const { points = '', ...range } = rangeFlag(text, 'NAME=FROM:TO:POINTS', '--over');
    return { ...range, points, outcome };
  }
  const input = savingInput(scenario, changes).find(({ id }) => id === text) ?? findInput(scenario, text, []);
  return { ...freshRange(scenario, input), outcome };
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

function reportOn(scenario: Scenario, compared: Compared, isChanged: boolean): Report {
  const { sides, comparison } = compared;
  const [before] = comparison.results;
  const { blocks, finding } = comparedPart(compared, 'comparison', !isChanged);
  const sections = [
    { ...assumptionsSection(scenario), title: 'Assumptions before the change' },
    ...(isAnswer(before) ? dataSections(scenario, before) : []),
    { id: 'compare' as const, title: 'Comparison', blocks },
  ];
  const [first, ...others] = sides.map(({ label }) => quoted(label));
  const question = isChanged ? questionAbout(sides) : `What changes from ${first} to ${listed(others)}?`;
  const report = studyReport(titleOf(scenario), question, finding, sections, [], methodOf(compared));
  const { headline, closing } = report;
  return compared.range || sides.length > 2 ? { ...report, asked: { question, headline, closing } } : report;
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('set scenarios against the first, or one scenario against a change to it')
    .argument('<scenario...>')
    .option('--merge <firm>', 'merge these firms (give it twice or more)', repeated)
    .option('--savings <fraction>', "the merged firms' saving on variable cost", entryAt('--savings', 'savings'))
    .option('--merged-leads', 'make the merged firm a leader, beside any others')
    .option('--divest <plant=buyer>', 'sell a plant to another owner, old or new (repeatable)', repeated)
    .option('--break-up <owner>', "make each of an owner's plants a firm, and give the damages", repeated)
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
    )
    .option(
      '--over <name=from:to:points>',
      'repeat the comparison along an input, such as observed.elasticity',
      repeated,
    )
    .option('--outcome <name>', 'whose change --over charts (default: the price)');

  withOutputFlags(withScenarioFlags(withRouteFlags(command))).action(
    async (files: string[], flags: ChangeFlags & RangeFlags & RouteFlags & ScenarioFlags & OutputFlags) => {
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

      const [{ scenario, use }] = loaded;
      const isChanged = changes.length > 0;
      const asked: Question = isChanged
        ? { given: [{ label: 'Before', scenario }], changes: await use(() => specsIn(scenario, changes)) }
        : { given: namedSides(loaded), changes: [] };
      const sides = await blaming(files[0], () => sidesIn(asked));
      const comparison = await blaming(isChanged ? `${files[0]}, after the change` : files.join(', '), () =>
        compareSides(sides, showProgress),
      );
      const range = await blaming('--over', () => {
        const over = rangeIn(flags, asked);
        return over && compareAlong(asked, over, showProgress);
      });
      const compared = { sides, comparison, range };
      await deliver(flags, {
        json: released(asked, compared),
        reading: [...new Set(loaded.flatMap(({ reading }) => reading))],
        report: () => reportOn(scenario, compared, isChanged),
        isShown: ({ id }) => id.startsWith('comparison'),
      });
      const failures = comparison.results.flatMap((result, k) =>
        isAnswer(result)
          ? []
          : [`${isChanged ? sides[k].label : basename(files[k])}: ${result.status}: ${result.message}`],
      );
      if (failures.length > 0) throw new Stop(EXIT.noAnswer, failures.join('\n'));
    },
  );
}
